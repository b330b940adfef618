// The linking in `--format html`.

import assert from "node:assert/strict";
import { test } from "node:test";
import { MARKUP, analyze, open, shown } from "./support.js";

// The comment puts bytes, characters and UTF-16 units out of step for all that follows.
const PROGRAM = `// é → 😀😀
twice = fun(n) {
  step = 2;
  unused = 1;
  unused = n;
  while (n < 9) {
    n = n + step;
  }
  return unused;
  print(n);
};
print(twice(3));
`;

const outlined = (t, args, files) => open(t, "a.html", analyze(`${args} --format html`, files));
async function report(t, args, files) {
  const page = await outlined(t, args, files);
  await page.click("#view-exact");
  return page;
}
const litCode = async (page) => (await page.locator("#source .lit").allTextContents()).join("");
const litNodes = (page) => page.locator(".node.lit .heading").allTextContents();
const details = (page) => page.locator("#details").textContent();
const chosen = (page, id) => page.locator(`${id} :checked`).textContent();
const piece = (page, line, text) => page.locator(`[data-line="${line}"] .piece`, { hasText: text }).first();
const isInView = (page, pane) =>
  page.locator(pane).evaluate((pane) => {
    const [outer, inner] = [pane, pane.querySelector(".lit")].map((own) => own.getBoundingClientRect());
    return outer.top <= inner.top && inner.bottom <= outer.bottom && outer.left <= inner.left;
  });

test("the page opens on the outline of the first function with a fact or a finding", async (t) => {
  const files = { "a.ms": "print(fun(x) { return x; });", "b.ms": `print(fun(x) { return x; });\n${PROGRAM}` };
  for (const [pass, kind, remark] of [
    ["constprop", "fact", /^step = 2$/],
    ["check", "finding", /^dead-store: /],
  ]) {
    const page = await outlined(t, pass, files);
    assert.deepEqual([await chosen(page, "#file"), await chosen(page, "#function")], ["b.ms", "twice (line 3)"]);
    assert.ok((await page.locator(`.node .${kind}`).allTextContents()).some((text) => remark.test(text)));
    assert.equal(await page.locator(".node .effect").count(), 0);
    await page.click("#view-exact");
    assert.ok((await page.locator(".node .effect").count()) > 0);
  }
});

test("an outline is linked to the source, and has the states", async (t) => {
  const page = await outlined(t, "constprop", { "a.ms": PROGRAM });
  await piece(page, 7, "step").hover();
  assert.deepEqual([await litCode(page), await litNodes(page)], ["n = n + step;", ["7"]]);
  assert.match(await details(page), /before line 7\{step = 2, unused = 3\}/);
});

test("a call leads to its callee, and back", async (t) => {
  const page = await outlined(t, "cfg", { "a.ms": PROGRAM });
  await page.selectOption("#function", "0");
  await page.locator(".node .call", { hasText: "twice" }).click();
  assert.equal(await chosen(page, "#function"), "twice (line 2)");
  await page.click("#back");
  assert.match(await chosen(page, "#function"), /^<main>/);
  await page.click("#view-exact");
  await piece(page, 12, "twice").click();
  await page.click("#details button");
  assert.equal(await chosen(page, "#function"), "twice (line 2)");
});

test("pointing at code lights its nodes, until the pointer leaves", async (t) => {
  const page = await report(t, "constprop", { "a.ms": PROGRAM });
  await page.selectOption("#function", { label: "twice (line 2)" });
  await piece(page, 7, "step").hover();
  assert.deepEqual(await litNodes(page), ["enter Var", "exit Var"]);
  assert.equal(await litCode(page), "step");
  assert.ok(await isInView(page, "#graph"));
  await piece(page, 7, "+").hover();
  assert.deepEqual(await litNodes(page), ["enter Add", "exit Add"]);
  await page.hover("#command");
  assert.deepEqual(await litNodes(page), []);
});

for (const graph of ["stmt", "block"]) {
  test(`pointing at a ${graph} node lights its code and shows the state`, async (t) => {
    const page = await report(t, `constprop --graph ${graph} --function twice`, { "a.ms": PROGRAM });
    await page.locator(".node", { hasText: "while" }).hover();
    assert.equal(await litCode(page), "while (n < 9)");
    assert.match(await details(page), /\{step = 2, unused = 3\}/);
  });
}

test("a block lights all of its statements", async (t) => {
  const page = await report(t, "cfg --graph block --function twice", { "a.ms": PROGRAM });
  await page.hover(".node.entry");
  assert.equal(await litCode(page), "step = 2;unused = 1;unused = n;");
});

test("a click on another function shows it, and stays lit until Escape", async (t) => {
  const page = await report(t, "cfg --graph stmt", { "a.ms": PROGRAM });
  await page.selectOption("#function", "0");
  await piece(page, 3, "step").click();
  await page.hover("#command");
  assert.equal(await chosen(page, "#function"), "twice (line 2)");
  assert.equal(await litCode(page), "step = 2;");
  await page.keyboard.press("Escape");
  assert.equal(await litCode(page), "");
});

test("facts show on the source", async (t) => {
  const page = await report(t, "constprop", { "a.ms": PROGRAM });
  assert.deepEqual(await page.locator('[data-line="7"] .fact').allTextContents(), ["step", "step = 2"]);
});

test("a finding leads to its file, function, code and nodes", async (t) => {
  const page = await report(t, "check --graph stmt", { "a.ms": "print(1);", "b.ms": "\n".repeat(200) + PROGRAM });
  await page.locator("#messages .message", { hasText: "dead-store" }).click();
  assert.deepEqual([await chosen(page, "#file"), await chosen(page, "#function")], ["b.ms", "twice (line 202)"]);
  assert.equal(await litCode(page), "unused");
  assert.deepEqual(await page.locator(".node.lit .code").allTextContents(), ["unused = 1;"]);
  assert.ok(await isInView(page, "#source"));
  await page.locator("#messages .label", { hasText: "overwritten" }).click();
  assert.deepEqual(await page.locator(".node.lit .code").allTextContents(), ["unused = n;"]);
  await page.locator("#messages .message", { hasText: "unreachable-code" }).click();
  assert.deepEqual([await litCode(page), await litNodes(page)], ["print(n);", []]);
});

test("files with errors, and empty files, are shown", async (t) => {
  const page = await report(t, "check missing.ms", { "empty.ms": "", "end.ms": "x =", "bad.ms": "x = );" });
  assert.equal(await page.locator("#messages .error").count(), 3);
  await page.selectOption("#file", { label: "empty.ms" });
  await page.hover(".node.entry");
  for (const error of await page.locator("#messages .message").all()) await error.click();
  assert.equal(await litCode(page), ")");
  assert.equal(await page.locator(".node").count(), 0);
});

test("the graph zooms", async (t) => {
  const page = await report(t, "cfg --function twice", { "a.ms": PROGRAM });
  const overflows = () => page.locator("#graph").evaluate((pane) => pane.scrollHeight > pane.clientHeight);
  assert.ok(await overflows());
  await page.click("#zoom-fit");
  assert.ok(!(await overflows()));
  await page.click("#zoom-in");
  assert.ok(await overflows());
});

test("source text stays text", async (t) => {
  const [name, line] = [`${MARKUP}.ms`, `s = "${MARKUP}\\"";`];
  const page = await report(t, "constprop --graph stmt", { [name]: `${line}\nprint(s);` });
  assert.equal(await chosen(page, "#file"), shown(name));
  await page.hover('[data-node="1"]');
  assert.equal(await litCode(page), shown(line));
  assert.equal(await page.locator(".node.lit .code").textContent(), shown(line));
});
