// Links the source and the graph. A span is [start, end], as offsets into the file's text.
// Text from a file reaches the page only as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const [sourcePane, graphPane, detailsPane] = ["source", "graph", "details"].map(byId);
const files = [...document.querySelectorAll("template")].map(({ content }) => ({
  ...JSON.parse(content.querySelector("script").textContent),
  drawings: content.querySelectorAll("svg"),
}));

let file; // The file that is shown, and its function.
let shown;
let isExact = false; // Whether its exact graph is shown, or its outline.
let callers = []; // The functions that were left by following a call.
let rows = []; // The lines of the source, and its pieces: no span starts or ends inside one.
let pieces = [];
let boxes = []; // The elements of the nodes.
let lit = [];
let pinned = null; // What a click chose. It is lit whenever the pointer is on nothing else.
let scale = 1;

const shownNodes = () => (isExact ? shown?.nodes : shown?.outline) ?? [];
const length = ([start, end]) => end - start;
const holds = ([start, end], offset) => start <= offset && offset < end;
const shortest = (items, spanOf) =>
  items.reduce((best, item) => (best && length(spanOf(best)) < length(spanOf(item)) ? best : item), null);

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

// The index of the last of `items` that starts at or before `offset`.
function indexAt(items, offset) {
  let [low, high] = [0, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (items[middle].start <= offset) low = middle;
    else high = middle;
  }
  return low;
}

function piecesIn([start, end]) {
  const range = pieces.slice(indexAt(pieces, start), indexAt(pieces, end) + 1);
  return range.filter((piece) => holds([start, end], piece.start));
}

// The source

function showFile(index) {
  if (file === files[index]) return;
  file = files[index];
  byId("file").value = index;
  const option = ({ name, span }, index) => new Option(`${name} (line ${indexAt(rows, span[0]) + 1})`, index);
  cutSource();
  markSource();
  fill(sourcePane, rows.map((row) => row.element));
  sourcePane.scrollTo(0, 0);
  fill(byId("function"), file.functions.map(option));
  // A top level that only defines functions says little.
  goToFunction(firstRemarkable(file) ?? file.functions[1] ?? file.functions[0]);
}

// The one that comes first in the source. The top level comes last.
function firstRemarkable({ functions }) {
  const inner = functions.slice(1).sort((a, b) => a.span[0] - b.span[0]);
  return [...inner, ...functions.slice(0, 1)].find((own) => own.remarkable);
}

function cutSource() {
  const marked = [...file.facts, ...file.messages.flatMap((own) => [own, ...own.labels])];
  const places = [...marked, ...file.functions.flatMap((own) => [own, ...own.calls])];
  const nodes = file.functions.flatMap((own) => [...own.nodes, ...own.outline]);
  const cuts = new Set([...places.flatMap((own) => own.span ?? []), ...nodes.flatMap((own) => own.spans.flat())]);
  [rows, pieces] = [[], []];
  let offset = 0;
  for (const line of file.text.split("\n")) {
    const row = { start: offset, element: element("div", "row"), remarks: new Set() };
    row.element.dataset.line = rows.push(row);
    const [indented, end] = [offset + line.length - line.trimStart().length, offset + line.length];
    row.element.append(file.text.slice(offset, indented));
    for (let start = indented, next = start + 1; next <= end; next++) {
      if (next < end && !cuts.has(next)) continue;
      const piece = { start, element: element("span", "piece", file.text.slice(start, next)) };
      piece.element.dataset.start = start;
      pieces.push(piece);
      row.element.append(piece.element);
      start = next;
    }
    offset = end + 1;
  }
}

function markSource() {
  const mark = (span, kind, remark) => {
    for (const piece of piecesIn(span)) piece.element.classList.add(kind);
    const row = rows[indexAt(rows, span[0])];
    if (!remark || row.remarks.has(remark)) return;
    row.remarks.add(remark);
    row.element.append(element("span", `remark ${kind}`, remark));
  };
  for (const { span, kind, rule } of file.messages) if (span) mark(span, kind, rule ?? kind);
  for (const { span, text, routine } of file.facts) mark(span, "fact", routine ? null : text);
}

// The graph

// Also scrolls the source to it.
function goToFunction(chosen, from = []) {
  showFunction(chosen, from);
  const top = rows[indexAt(rows, chosen?.span[0] ?? 0)].element.offsetTop - rows[0].element.offsetTop;
  sourcePane.scrollTo(0, top);
}

const followCall = (callee) => goToFunction(file.functions[callee], [...callers, shown]);

function showFunction(chosen, from = []) {
  [shown, callers] = [chosen, from];
  Object.assign(byId("back"), { hidden: callers.length === 0, textContent: `← ${callers.at(-1)?.name}` });
  byId("view-outline").ariaPressed = !isExact;
  byId("view-exact").ariaPressed = isExact;
  const index = file.functions.indexOf(chosen);
  byId("function").value = index;
  fill(graphPane, chosen ? [file.drawings[2 * index + isExact].cloneNode(true)] : []);
  boxes = [...graphPane.querySelectorAll(".node")];
  const [first, last] = (chosen?.span ?? [0, Infinity]).map((offset) => indexAt(rows, offset));
  rows.forEach((row, line) => row.element.classList.toggle("current", first <= line && line <= last));
  // Below this size text is hard to read, and scrolling is better.
  zoom(Math.max(0.9, Math.min(1, fittingScales()[0])));
  graphPane.scrollTo(0, 0);
  reveal(graphPane, boxes.slice(0, 1));
  pin(null);
}

function fittingScales() {
  const size = graphPane.firstChild?.viewBox.baseVal;
  return size ? [(graphPane.clientWidth - 20) / size.width, graphPane.clientHeight / size.height] : [1, 1];
}

// Keeps the middle of the pane where it is.
function zoom(wanted) {
  const svg = graphPane.firstChild;
  if (!svg) return;
  const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } = graphPane;
  scale = Math.max(0.02, Math.min(3, wanted));
  svg.setAttribute("width", svg.viewBox.baseVal.width * scale);
  svg.setAttribute("height", svg.viewBox.baseVal.height * scale);
  graphPane.scrollTo(
    ((scrollLeft + clientWidth / 2) / scrollWidth) * graphPane.scrollWidth - clientWidth / 2,
    ((scrollTop + clientHeight / 2) / scrollHeight) * graphPane.scrollHeight - clientHeight / 2,
  );
}

// Scrolls `pane` to the first of `elements`, along each axis on which it is out of view.
function reveal(pane, elements) {
  if (elements.length === 0) return;
  const [inner, outer] = [elements[0].getBoundingClientRect(), pane.getBoundingClientRect()];
  const distance = (start, size, room) =>
    start >= 0 && start + Math.min(size, room) <= room ? 0 : start - Math.max(0, (room - size) / 2);
  pane.scrollBy(
    distance(inner.left - outer.left, inner.width, pane.clientWidth),
    distance(inner.top - outer.top, inner.height, pane.clientHeight),
  );
}

// Linking. A focus is what is lit: { nodes, spans }, and perhaps the `offset` that is pointed at.

const functionAt = (offset) => shortest(file.functions.filter((own) => holds(own.span, offset)), (own) => own.span);
const focusOnNode = (box) => ({ nodes: [+box.dataset.node], spans: shownNodes()[box.dataset.node].spans });

// The nodes of the smallest piece of code that holds all of `span`.
function focusOnCode([start, end]) {
  const nodes = shownNodes();
  const around = nodes.flatMap((node) => node.spans.filter((span) => holds(span, start) && end <= span[1]));
  const best = shortest(around, (span) => span);
  const isBest = (span) => span[0] === best?.[0] && span[1] === best?.[1];
  const indices = [...nodes.keys()].filter((index) => nodes[index].spans.some(isBest));
  return { nodes: indices, spans: best ? [best] : [], offset: start };
}

function focusOnPiece(piece) {
  const offset = +piece.dataset.start;
  const owner = functionAt(offset);
  return owner && owner !== shown ? { nodes: [], spans: [], offset, owner } : focusOnCode([offset, offset]);
}

// Lights `focus`, and scrolls each of `panes` to it.
function light(focus, ...panes) {
  for (const old of lit) old.classList.remove("lit");
  const code = (focus?.spans ?? []).flatMap(piecesIn).map((piece) => piece.element);
  const nodes = (focus?.nodes ?? []).map((index) => boxes[index]);
  lit = [...code, ...nodes];
  for (const next of lit) next.classList.add("lit");
  // A place with no text, such as the end of the file, still has a line.
  const line = focus?.spans.length ? [rows[indexAt(rows, focus.spans[0][0])].element] : [];
  for (const pane of panes) reveal(pane, pane === graphPane ? nodes : code.length ? code : line);
  fill(detailsPane, details(focus));
}

function pin(focus, ...panes) {
  pinned = focus;
  document.querySelector("#messages .chosen")?.classList.remove("chosen");
  light(focus, ...panes);
}

const headingOf = (box) => box.querySelector(".heading").textContent.replace(/^\d+$/, "line $&");

// A button for each function that the innermost call at the pointer runs, or any call in the lit code.
function calleeButtons({ offset, spans }) {
  const calls = shown?.calls ?? [];
  const pointed = shortest(calls.filter((call) => holds(call.span, offset)), (call) => call.span);
  const isMeant = ({ span }) =>
    pointed ? `${span}` === `${pointed.span}` : spans.some((own) => holds(own, span[0]));
  return [...new Set(calls.filter(isMeant).map((call) => call.callee))].slice(0, 20).map((callee) => {
    const button = element("button", "", file.functions[callee].name);
    button.onclick = () => followCall(callee);
    return element("div", "", element("span", "term", "calls"), button);
  });
}

function details(focus) {
  const line = (term, kind, text) => element("div", "", element("span", "term", term), element("span", kind, text));
  if (!focus) return shown ? [line("Point at code or at a node. Click to keep it lit.", "", "")] : [];
  const here = (own) => own.span && holds(own.span, focus.offset);
  const states = focus.nodes.slice(0, 20).map((index) => {
    const [heading, { state }] = [headingOf(boxes[index]), shownNodes()[index]];
    return state === null ? line(`node ${index}`, "", heading) : line(`before ${heading}`, "state", `{${state}}`);
  });
  return [
    ...file.messages.filter(here).map((own) => line(own.rule ?? own.kind, "", own.text)),
    ...file.facts.filter(here).map((own) => line("fact", "state", own.text)),
    ...calleeButtons(focus),
    ...(focus.owner ? [line("Click to show", "", focus.owner.name)] : states),
  ];
}

// Findings and errors

// A statement with a body has nodes only for its head. Dead code has none: the nearest are those of
// the function as a whole, such as its exit.
function nodesOfFinding(span) {
  const [around, head] = [focusOnCode(span), focusOnCode([span[0], span[0]])];
  const isOwn = ({ nodes }) => nodes.length > 0 && !nodes.some((index) => boxes[index].matches(".exit"));
  return [around, head].find(isOwn)?.nodes ?? [];
}

function goTo(fileIndex, span, item) {
  showFile(fileIndex);
  if (span) {
    const owner = functionAt(span[0]);
    if (owner && owner !== shown) showFunction(owner);
    pin({ nodes: nodesOfFinding(span), spans: [span], offset: span[0] }, sourcePane, graphPane);
  }
  item.classList.add("chosen");
}

function listMessage({ kind, rule, span, line, text, help, labels }, fileIndex) {
  const item = element("li", "");
  const link = (className, span, ...content) => {
    const button = element("button", className, ...content);
    button.onclick = () => goTo(fileIndex, span, item);
    item.append(button);
  };
  const place = element("span", "place", files[fileIndex].path + (line ? `:${line}` : ""));
  link("message", span, element("span", `remark ${kind}`, rule ?? kind), place, text);
  for (const label of labels) link("label", label.span, `↳ ${label.text}`);
  if (help) item.append(element("div", "help", `help: ${help}`));
  return item;
}

// Events

sourcePane.onmouseover = ({ target }) => {
  if (target.matches(".piece")) light(focusOnPiece(target), graphPane);
  else light(pinned);
};
sourcePane.onclick = ({ target }) => {
  if (!target.matches(".piece")) return pin(null);
  const { owner } = focusOnPiece(target);
  if (owner) showFunction(owner);
  pin(focusOnPiece(target), graphPane);
};
graphPane.onmouseover = ({ target }) => {
  const box = target.closest(".node");
  if (box) light(focusOnNode(box), sourcePane);
  else light(pinned);
};
sourcePane.onmouseleave = graphPane.onmouseleave = () => light(pinned);

let dragged = 0; // How far the graph has been dragged since the button went down.
graphPane.onmousedown = () => (dragged = 0);
graphPane.onmousemove = ({ buttons, movementX, movementY }) => {
  if (buttons !== 1) return;
  dragged += Math.abs(movementX) + Math.abs(movementY);
  graphPane.scrollBy(-movementX, -movementY);
};
graphPane.onclick = ({ target }) => {
  const box = target.closest(".node");
  const link = [...graphPane.querySelectorAll(".call")].indexOf(target);
  if (dragged >= 5) return;
  if (link >= 0) followCall(shown.links[link]);
  else pin(box && focusOnNode(box), sourcePane);
};
graphPane.onwheel = (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(scale * (event.deltaY < 0 ? 1.1 : 1 / 1.1));
};
document.onkeydown = ({ key }) => {
  if (key === "Escape") pin(null);
};
byId("zoom-in").onclick = () => zoom(scale * 1.25);
byId("zoom-out").onclick = () => zoom(scale / 1.25);
byId("zoom-fit").onclick = () => zoom(Math.min(1, ...fittingScales()));
byId("zoom-reset").onclick = () => zoom(1);
byId("file").onchange = ({ target }) => showFile(+target.value);
byId("function").onchange = ({ target }) => goToFunction(file.functions[target.value]);
byId("back").onclick = () => goToFunction(callers.at(-1), callers.slice(0, -1));
byId("view").onclick = ({ target }) => {
  if (!target.matches("button")) return;
  isExact = target.id === "view-exact";
  showFunction(shown, callers);
};

byId("command").textContent = document.title;
fill(byId("file"), files.map(({ path }, index) => new Option(path, index)));
fill(byId("messages"), files.flatMap(({ messages }, index) => messages.map((own) => listMessage(own, index))));
if (files.length > 0) showFile(Math.max(0, files.findIndex(firstRemarkable)));
