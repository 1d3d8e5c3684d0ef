// Programs with several bodies.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CALLS, CALLS_IR, harness, isInSight, openDataflow, press, texts } from "./common.js";

const IR = { name: "calls.tac", flags: ["--passes", "fold"] };

const chosenBody = (page) => page.locator("#body option:checked").textContent();
const drawn = (page) => texts(page, ".node .statement");

test("draws the chosen body, at each stage", async () => {
  const page = await openDataflow(CALLS_IR, IR);
  assert.deepEqual(await texts(page, "#body option"), ["Main body", "proc fill", "proc six"]);
  await page.getByLabel("Body").selectOption("proc six");
  assert.deepEqual(await drawn(page), ["k = 2 * 3", "return k"]);
  await press(page, "Optimised");
  assert.deepEqual(await drawn(page), ["k = 6", "return k"]);
});

test("offers no choice of body if there is only one", async () => {
  const page = await openDataflow("write 1");
  assert.equal(await page.getByLabel("Body").isVisible(), false);
});

test("goes to the graph of a clicked statement or procedure", async () => {
  const page = await openDataflow(CALLS_IR, IR);
  await page.locator("#canvas .procedure").click();
  assert.equal(await chosenBody(page), "proc fill");
  await page.locator("#source .gutter").nth(20).click();
  assert.equal(await chosenBody(page), "proc six");
  assert.deepEqual(await texts(page, "#canvas .lit .statement"), ["k = 2 * 3"]);
});

test("lights a local in its own body, and a global in all", async () => {
  const page = await harness.open(CALLS_IR, IR);
  const litLines = () => texts(page, "#source .line:has(.lit) .gutter");
  await page.locator("#source .var", { hasText: "n" }).first().click();
  assert.deepEqual(await litLines(), ["3", "4", "5"]);
  await page.locator(".result .header .var").click();
  assert.deepEqual(await litLines(), ["7", "9", "11", "12", "14"]);
  await page.locator("#source .var", { hasText: "@A" }).first().click();
  assert.deepEqual(await litLines(), ["2", "5", "11"]);
});

test("scrolls the columns to a clicked procedure, and tells which one a change is in", async () => {
  const long = (text) => `${text}\n`.repeat(80);
  const program = `b:\ncall far()\n${long("write 1")}return\nproc far():\nb:\nwrite 2\n${long("write 3")}x = 2 * 3\nreturn`;
  const page = await harness.open(program, IR);
  assert.ok(await isInSight(page.locator(".pass .added")));
  assert.ok(await isInSight(page.locator(".pass .header")));
  await page.locator("#source .procedure").first().click();
  for (const column of [".pass", ".result"]) {
    assert.ok(await isInSight(page.locator(`${column} .line`, { hasText: "write 2" })), column);
  }
});

test("draws the source of a procedure, with its facts", async () => {
  const page = await openDataflow(CALLS);
  await page.getByLabel("Body").selectOption("proc show");
  assert.deepEqual(await drawn(page), ["is", 'write "<img src=x onerror=alert(1)>", n', "end"]);
  assert.equal(await page.locator("img").count(), 0);
  assert.match(await page.locator("#status").textContent(), /^The solution/);
  await press(page, "Lowered");
  assert.equal(await chosenBody(page), "proc show");
  assert.match(await page.locator("#status").textContent(), /^The solution/);
});

const TWO_CALLS = "proc id(val a, res b) is b := a end; call id(1, x); call id(2, y)";
const facts = (page) => texts(page, ".members:not(.ghost)");

test("shows the facts of a procedure in each context, and their join", async () => {
  const page = await openDataflow(TWO_CALLS);
  await page.getByLabel("Analysis").selectOption("cp");
  assert.equal(await page.getByLabel("Context").isVisible(), false);
  assert.equal((await facts(page)).at(-1), "x=1, y=2");
  await page.getByLabel("Body").selectOption("proc id");
  assert.deepEqual(await texts(page, "#context option"), ["All contexts", "Context [4]", "Context [6]"]);
  assert.equal((await facts(page)).at(-1), "a=NAC, b=NAC, x=1, y=UNDEF");
  await page.getByLabel("Context").selectOption("[6]");
  assert.equal((await facts(page)).at(-1), "a=2, b=2, x=1, y=UNDEF");
});

test("follows the solver into a procedure, and back", async () => {
  const page = await openDataflow(TWO_CALLS);
  for (const analysis of ["rd", "lv", "ae", "vb", "cp", "sign", "range"]) {
    await page.getByLabel("Analysis").selectOption(analysis);
    await press(page, "Start");
    const visited = new Set();
    for (let left = Number(await page.locator("#position").getAttribute("max")) - 1; left > 0; left--) {
      await press(page, "Step →");
      const [, context = ""] = (await page.locator("#status").textContent()).match(/ of \d+(\[\d+\])? /);
      assert.equal(await page.locator("#context").inputValue(), context, analysis);
      visited.add(`${await chosenBody(page)}${context}`);
    }
    assert.deepEqual([...visited].sort(), ["Main body", "proc id[4]", "proc id[6]"], analysis);
    assert.equal(await page.locator("#worklist").textContent(), "Worklist: empty");
  }
});

test("follows a name and a statement from the source into the IR of each body", async () => {
  const page = await harness.open(CALLS, { flags: ["--passes", "fold"] });
  const lit = async () => [...new Set(await texts(page, ".result .lit"))].sort();
  await page.locator("#source .var", { hasText: "total" }).first().click();
  assert.ok((await lit()).includes("@total"));
  await page.locator("#source .var", { hasText: /^n$/ }).first().click();
  assert.deepEqual(await texts(page, "#source .line:has(.lit) .gutter"), ["2", "3", "4"]);
  await page.locator("#source .gutter").nth(3).click();
  assert.match((await lit()).join("\n"), /= n \* 2\n@total = /);
});

test("says how many procedures it leaves out", async () => {
  const procedures = Array.from({ length: 1200 }, (_, n) => `proc p${n}():\nb:\nreturn\n`);
  const page = await openDataflow(`b:\nreturn\n${procedures.join("")}`, { ...IR, flags: ["-O0"] });
  assert.deepEqual((await texts(page, "#body option")).slice(-2), ["proc p99", "and 1,100 more: too many to draw"]);
});
