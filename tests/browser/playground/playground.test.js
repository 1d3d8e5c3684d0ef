// Drives the built playground, and compares what it shows with what the command line prints.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";

import { Harness } from "../harness.js";

const ROOT = new URL("../../../", import.meta.url);
const PAGE = new URL("playground/target/playground.html", ROOT).href;

let harness;
before(async () => (harness = await Harness.start()));
after(() => harness.stop());
afterEach(() => assert.deepEqual(harness.incidents.splice(0), []));

const open = (settings, options) => harness.visit(`${PAGE}#${new URLSearchParams(settings)}`, options);
const text = (page, selector) => page.locator(selector).textContent();
const linked = (page) => new URLSearchParams(new URL(page.url()).hash.slice(1));
const finished = (page) => page.waitForSelector('#results[aria-busy="false"]', { timeout: 120_000 });

/** Presses the button of an action, and gives what is shown when it is done. */
async function act(page, action) {
  await page.click(`#${action}`);
  await finished(page);
  return { stdout: await text(page, "#stdout"), stderr: await text(page, "#stderr") };
}

async function type(page, program) {
  await page.click(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.type(program);
}

test("underlines an error in place, and takes it away when it is mended", async () => {
  const page = await open({});
  await type(page, 'write "😀"; x := 1 +* 2');
  await page.waitForSelector(".cm-lintRange-error");
  assert.equal(await text(page, ".cm-lintRange-error"), "*");
  assert.match(await text(page, "#problem"), /^Line 1: /);

  await type(page, "while x < 3 do x := x + 1 // up");
  await page.waitForSelector(".cm-lintRange-error", { state: "detached" });
  assert.deepEqual(await page.locator(".cm-content .word").allTextContents(), ["while", "do"]);
  assert.equal(await text(page, ".cm-content .comment"), "// up");
});

test("optimises, proves and verifies what is typed", async () => {
  const page = await open({});
  await type(page, "read a; b := 2 * 3; assert a != 77 * b; write a + b");
  assert.match((await act(page, "optimise")).stdout, /write a \+ 6/);
  assert.match((await act(page, "prove")).stderr, /^proved for all inputs/);
  assert.match((await act(page, "verify")).stdout, /refuted[^]*462/);
  assert.match(await text(page, "#status"), /status 5$/);
});

test("steps a solver in the report's view", async () => {
  const page = await open({ program: "x := 1; while x < n do x := x + 1" });
  await act(page, "passes");
  const report = page.frameLocator("#report");
  await report.getByRole("button", { name: "Dataflow" }).click();
  await report.locator("#first").click();
  const atStart = await report.locator("#status").textContent();
  await report.locator("#forward").click();
  assert.equal(await report.locator("#position").inputValue(), "1");
  assert.notEqual(await report.locator("#status").textContent(), atStart);
});

test("stops an endless run, and goes on working", async () => {
  const page = await open({ program: "while true do x := 1 - x" });
  await page.click("#run");
  await type(page, "write 6 * 7");
  assert.equal(await page.getAttribute("#results", "aria-busy"), "true");
  await page.click("#stop");
  assert.equal(await text(page, "#status"), "Stopped.");
  assert.equal((await act(page, "run")).stdout, "42\n");
});

test("ends a run that writes or recurses without end", async () => {
  const writing = await open({ program: 'while true do write "a line that is written again and again"' });
  const { stdout, stderr } = await act(writing, "run");
  assert.match(stdout, /too long to show$/);
  assert.match(stderr, /16 MiB/);
  const recursing = await open({ program: "fun f(n) { return 1 + f(n + 1) }; write f(0)" });
  assert.match((await act(recursing, "run")).stderr, /calls/);
});

test("opens from its link, in which text stays text", async () => {
  const program = 'read n; write "</script><img src=x onerror=alert(1)> & # % + é"; write n + x';
  const page = await open({});
  await type(page, program);
  await page.fill("[name=start]", "x = 2");
  await page.fill("[name=input]", "-5");
  await page.click("#share");

  const again = await harness.visit(page.url());
  assert.equal(await text(again, ".cm-content"), program);
  assert.equal((await act(again, "run")).stdout, "</script><img src=x onerror=alert(1)> & # % + é\n-3\n");
  await act(again, "passes");
  await again.frameLocator("#report").locator("#source-lines").getByText("onerror").waitFor();
  assert.equal(await again.frameLocator("#report").locator("img").count(), 0);
});

test("ignores a setting that it does not have", async () => {
  const page = await open({ program: "x := 1", analysis: "--help", language: "<b>", elements: "1" });
  assert.match((await act(page, "tables")).stdout, /RD_entry/);
});

test("works by keyboard alone", async () => {
  const page = await open({ program: "write 1 + 1" });
  await page.focus(".cm-content");
  await page.keyboard.press("Control+Enter");
  await finished(page);
  assert.equal(await text(page, "#stdout"), "2\n");
  for (const _ of ["start", "input", "language", "run", "tables"]) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await finished(page);
  assert.equal(await text(page, "#status"), "whilec analyze rd -");
  assert.equal(linked(page).get("program"), "write 1 + 1");
});

test("fits a phone, and follows dark mode", async () => {
  const page = await open({}, { viewport: { width: 360, height: 740 }, colorScheme: "dark", hasTouch: true });
  for (const action of ["tables", "passes"]) {
    await act(page, action);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  }
  assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme), "dark");
});

/** The search hashes in words of the machine, so it may find other invariants for the same verdicts. */
const withoutInvariants = (output) => output.replace(/^(<stdin>:\d+:\d+: invariant) .*/gm, "$1");

test("gives the command line's results on every example", async () => {
  const page = await open({});
  for (const name of readdirSync(new URL("examples", ROOT))) {
    await page.selectOption("#example", name.replace(/\.while$/, ""));
    for (const action of ["run", "tables", "optimise", "passes", "prove", "verify"]) {
      const shown = await act(page, action);
      if (action === "passes") shown.stdout = await page.getAttribute("#report", "srcdoc");
      const [command, status = "0"] = (await text(page, "#status")).split(" ended with status ");
      const input = linked(page).get("program");
      const real = spawnSync(process.env.WHILEC, command.split(" ").slice(1), { input, encoding: "utf8", maxBuffer: 2 ** 28 });
      const what = `${name}: ${command}`;
      assert.ok(withoutInvariants(shown.stdout) === withoutInvariants(real.stdout), `${what} prints something else`);
      assert.deepEqual([shown.stderr, Number(status)], [real.stderr, real.status], what);
      if (action !== "verify") assert.equal(real.status, 0, what);
    }
  }
});
