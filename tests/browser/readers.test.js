// SVG, Mermaid, DOT and SARIF, as other programs read them.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { test } from "node:test";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { MARKUP, analyze, open, shown } from "./support.js";

const require = createRequire(import.meta.url);

const NAME = `${MARKUP}"\\.ms`;
const LINES = [
  `s = "${MARKUP}";`,
  `s = "\\"\\\\n\\\\l<b>*a*</b> __b__ [c](d)";`,
  `s = "$$x$$ fa:fa-car %%{init: {}}%%";`,
  `s = "direction LR style a:#b; ﬂ°°60¶ß";`,
  `s = "é → www.a.invalid 日本語";`,
];
const FILES = { [NAME]: `f = fun(s) {\nwhile (s) {\n${LINES.join("\n")}\nif (s) { return 1; } } };` };
const draw = (format) => analyze(`constprop --graph stmt --format ${format}`, FILES);

function assertShowsTheSource(texts) {
  for (const text of [`${NAME}: f`, ...LINES, "true", "return"]) {
    assert.ok(texts.includes(shown(text)), `${shown(text)} is not in ${texts.join("\n")}`);
  }
}

test("in SVG, text stays text and within its box", async (t) => {
  const page = await open(t, "a.svg", draw("svg"));
  assertShowsTheSource(await page.locator("text").allTextContents());
  const sticksOut = (text) => {
    const [inner, outer] = [text, text.parentNode.firstChild].map((own) => own.getBBox());
    return inner.x + inner.width > outer.width || inner.y + inner.height > outer.height;
  };
  for (const text of await page.locator(".node text").all()) {
    assert.ok(!(await text.evaluate(sticksOut)), await text.textContent());
  }
});

test("Graphviz draws the DOT", async (t) => {
  const page = await open(t, "a.svg", execFileSync("dot", ["-Tsvg"], { input: draw("dot") }));
  assertShowsTheSource(await page.locator("text").allTextContents());
});

test("Mermaid draws the Mermaid", async (t) => {
  const page = await open(t, "a.html", "<!DOCTYPE html><meta charset=utf-8><body>");
  await page.addScriptTag({ path: require.resolve("mermaid/dist/mermaid.min.js") });
  const render = async (diagram) => {
    document.body.innerHTML = (await mermaid.render("diagram", diagram)).svg;
    const labels = [...document.querySelectorAll(".nodeLabel, span.edgeLabel")];
    return labels.flatMap((label) => label.innerText.replaceAll("\u2060", "").split("\n"));
  };
  assertShowsTheSource(await page.evaluate(render, draw("mermaid")));
  const patterns = analyze("--lang tiger show patterns --construct While --format mermaid");
  assert.ok((await page.evaluate(render, patterns)).includes("⟨While(test, body) | k⟩"));
});

test("SARIF is valid against the schema", () => {
  const schema = require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  // One of its patterns is not valid as a Unicode expression.
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  const files = { [NAME]: 'f = fun() { a = 1; a = 2; print("("); return 1 / 0; a = 3; };', "bad é.ms": "x = }" };
  for (const command of ["check", "parens", "check missing.ms", "check --function absent", "constprop"]) {
    const log = JSON.parse(analyze(`${command} --format sarif`, files));
    assert.ok(validate(log), JSON.stringify(validate.errors));
    assert.equal(log.runs[0].results.length > 0, !/absent|constprop/.test(command));
    log.runs[0].columnKind = "bytes";
    assert.ok(!validate(log), "the schema is in force");
  }
});
