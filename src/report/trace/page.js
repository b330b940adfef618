"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
// The position after the last step shows how the run has ended.
const last = data.steps.length;
let current = 0;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Scrolls `pane`, and not the page, until `target` is in view.
function reveal(pane, target) {
  if (!target) return;
  const [outer, inner] = [pane, target].map((own) => own.getBoundingClientRect());
  if (inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - outer.height / 3;
  if (inner.left < outer.left || inner.left > outer.right - 60) pane.scrollLeft += inner.left - outer.left - 60;
}

const lines = data.text.replace(/\n$/, "").split("\n").map((text, index) => {
  const line = element("div", text, "line");
  line.dataset.line = index + 1;
  byId("source").append(line);
  return line;
});
let markedLines = [];

// Lines and columns start at 1, and columns count characters.
function showSource(span) {
  markedLines.forEach((line) => line.replaceChildren(line.textContent));
  const [firstLine, firstColumn, lastLine, lastColumn] = span ?? [1, 1, 0, 1];
  markedLines = lines.slice(firstLine - 1, lastLine);
  markedLines.forEach((line, index) => {
    const characters = [...line.textContent];
    const start = index === 0 ? firstColumn - 1 : 0;
    const end = firstLine + index === lastLine ? lastColumn - 1 : characters.length;
    const piece = (...range) => characters.slice(...range).join("");
    line.replaceChildren(piece(0, start), element("mark", piece(start, end)), piece(end));
  });
  reveal(byId("source"), byId("source").querySelector("mark"));
}

function showVariables(step, before) {
  const rows = (step?.variables ?? []).map((binding) => {
    const isChanged = !before?.variables.includes(binding);
    return element("div", data.bindings[binding].join(" = "), isChanged ? "binding changed" : "binding");
  });
  byId("variables").replaceChildren(...rows);
}

function showNode(place) {
  const pane = byId("graph");
  pane.querySelector(".lit")?.classList.remove("lit");
  if (!place) return;
  const [graph, node] = place.map(String);
  if (pane.dataset.graph !== graph) {
    pane.dataset.graph = graph;
    pane.replaceChildren(byId(`graph-${graph}`).content.cloneNode(true));
  }
  const lit = pane.querySelector(`[data-node="${node}"]`);
  lit?.classList.add("lit");
  reveal(pane, lit);
}

function show(position) {
  current = Math.max(0, Math.min(last, position));
  const step = data.steps[current];
  const [before, part, after] = step?.term ?? [data.end.text];
  byId("count").textContent = step ? `Step ${current + 1} of ${last}` : `After ${last} steps`;
  byId("slider").value = current;
  byId("first").disabled = byId("back").disabled = current === 0;
  byId("last").disabled = byId("forward").disabled = current === last;
  byId("name").textContent = step?.rule ?? "";
  byId("rule").textContent = step ? data.rules[step.rule] : "";
  byId("term").replaceChildren(before, ...(step ? [element("mark", part), after] : []));
  byId("result").textContent = step?.result ?? "";
  byId("source").classList.toggle("failed", !step);
  showSource((step ?? data.end).span);
  showVariables(step ?? data.steps[last - 1], data.steps[current - 1]);
  showNode((step ?? data.steps[last - 1])?.node);
  const sofar = [...data.steps, data.end].slice(0, current + 1);
  byId("output").textContent = sofar.map((own) => own.printed).join("");
  byId("output").scrollTop = byId("output").scrollHeight;
}

const moves = {
  first: ["Home", () => 0],
  back: ["ArrowLeft", () => current - 1],
  forward: ["ArrowRight", () => current + 1],
  last: ["End", () => last],
};
for (const [id, [key, target]] of Object.entries(moves)) {
  byId(id).addEventListener("click", () => show(target()));
  addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(target());
  });
}
byId("slider").max = last;
byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
byId("path").textContent = data.path;
show(0);
