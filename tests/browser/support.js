// Runs `analyze` in a scratch folder, and opens what it prints in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const scratch = mkdtempSync(join(tmpdir(), "semflow-"));
let browser;
after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

// Text that some format would read as its own, and how it is shown.
export const MARKUP = "</script><!--]]>'`#quot;&lt;\x1b[31m";
export const shown = (text) => text.replaceAll("\x1b", "␛");

function folderWith(files) {
  const folder = mkdtempSync(join(scratch, "test-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

// What `analyze ARGS` prints for `files`, which maps names to their text.
export function analyze(args, files = {}) {
  const options = { cwd: folderWith(files), encoding: "utf8", maxBuffer: 1 << 28 };
  const run = spawnSync(process.env.ANALYZE, [...args.split(" "), ...Object.keys(files)], options);
  assert.ok(run.stdout, run.stderr);
  return run.stdout;
}

// Opens `text` as the file `name`. The test fails if the page throws or asks for anything else.
export async function open(test, name, text) {
  const args = ["--disable-gpu", "--disable-quic"];
  browser ??= await chromium.launch({ executablePath: process.env.CHROMIUM, args });
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const url = pathToFileURL(join(folderWith({ [name]: text }), name)).href;
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  test.after(() => assert.deepEqual(problems, []));
  await page.goto(url);
  return page;
}
