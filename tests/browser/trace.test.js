// The page of `run --trace --format html`.

import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { MARKUP, analyze, open, shown } from "./support.js";

const LOX = fileURLToPath(new URL("../../examples/lox/lox.sem", import.meta.url));

// The string puts bytes, characters and UTF-16 units out of step for the rest of its line.
const PROGRAM = `class Box { init(size) { this.size = size; } }
fun half(n) {
  return n / 2;
}
var s = "é😀"; var box = Box(half(7));
{ var inner = 1; print inner; }
print box.size + nil;
`;

const trace = (t, program) =>
  open(t, "a.html", analyze(`--semantics ${LOX} run --trace --format html`, { "a.lox": program }));
const text = (page, selector) => page.locator(selector).textContent();
const all = (page, selector) => page.locator(selector).allTextContents();

async function forwardTo(page, rule) {
  do {
    assert.ok(await page.isEnabled("#forward"), `no step uses ${rule}`);
    await page.keyboard.press("ArrowRight");
  } while ((await text(page, "#name")) !== rule);
}

test("a step shows its rule, its term, its source, the variables and its node", async (t) => {
  const page = await trace(t, PROGRAM);
  await forwardTo(page, "call");
  assert.equal(await text(page, "#source mark"), "half(7)");
  await forwardTo(page, "divide");
  assert.equal(await text(page, "#rule"), "Divide(v1, v2) ~> let v = divide(v1, v2) in v");
  assert.equal(await text(page, "#term mark"), "7 / 2");
  assert.match(await text(page, "#term"), /var box = Box\([{ ]+return 7 \/ 2;[} ]+\);/);
  assert.equal(await text(page, "#result"), "3.5");
  assert.equal(await text(page, "#source mark"), "n / 2");
  assert.deepEqual(await all(page, ".binding"), ["n = 7", "Box = Box", "half = <fn half>", 's = "é😀"']);
  assert.match(await text(page, "#graph .title"), /half$/);
  assert.match(await text(page, ".node.lit"), /return n \/ 2/);
  await forwardTo(page, "let");
  assert.deepEqual(await all(page, ".binding.changed"), ["box = Box instance {size: 3.5}"]);
  assert.match(await text(page, ".node.lit"), /var box/);
});

test("going back undoes a step, with what it has printed", async (t) => {
  const page = await trace(t, PROGRAM);
  assert.ok(await page.isDisabled("#back"));
  await forwardTo(page, "print");
  const after = await text(page, "body");
  assert.equal(await text(page, "#output"), "1\n");
  assert.ok((await all(page, ".binding")).includes("inner = 1"));
  await page.click("#back");
  assert.deepEqual([await text(page, "#name"), await text(page, "#output")], ["var", ""]);
  await page.click("#forward");
  assert.equal(await text(page, "body"), after);
  await page.locator("#slider").fill("2");
  assert.match(await text(page, "#count"), /^Step 3 of/);
  await page.keyboard.press("Home");
  assert.equal(await text(page, "#name"), "program");
});

test("the end says why the run has failed, and where", async (t) => {
  const page = await trace(t, PROGRAM);
  await page.click("#last");
  assert.match(await text(page, "#term"), /failed: Operands must be two numbers/);
  assert.equal(await text(page, "#source mark"), "box.size + nil");
  assert.ok(!(await all(page, ".binding")).includes("inner = 1"));
  assert.ok(await page.isDisabled("#forward"));
});

test("the current line and node are scrolled into view", async (t) => {
  const page = await trace(t, "print 1;\n".repeat(120) + "nil();");
  await page.click("#last");
  for (const [pane, target] of [["#source", "mark"], ["#graph", ".lit"]]) {
    const [outer, inner] = [await page.locator(pane).boundingBox(), await page.locator(`${pane} ${target}`).boundingBox()];
    assert.ok(outer.y <= inner.y && inner.y + inner.height <= outer.y + outer.height, pane);
  }
});

test("markup in a program stays text, and an empty program has a page", async (t) => {
  const page = await trace(t, `print "${MARKUP}";`);
  await page.click("#last");
  assert.equal(await text(page, "#output"), `${shown(MARKUP)}\n`);
  const empty = await trace(t, "");
  await empty.click("#last");
  assert.equal(await text(empty, "#term"), "The run has finished.");
});
