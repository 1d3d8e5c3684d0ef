// The graphs, their facts and the solver's replay.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CALLS, CALLS_IR, FACTORIAL, harness, openDataflow, press, texts } from "./common.js";

const ODD_SHAPES = [
  "a:\n if x > 0 goto b else c",
  "b:\n x = x - 1\n if x > 5 goto b else c",
  "c:\n if x > 2 goto b else d",
  "lost:\n goto c",
  "d:\n return x\n",
].join("\n");

const status = (page) => page.locator("#status").textContent();

/** The facts that the picture shows, from the first block to the last. */
const facts = (page) => texts(page, ".members:not(.ghost)");

test("shows on the graph the facts that whilec analyze prints", async () => {
  const page = await openDataflow(FACTORIAL);
  assert.deepEqual([await page.locator(".node").count(), await page.locator(".edge").count()], [6, 6]);
  const spelt = (fact) => {
    const members = Array.isArray(fact) ? fact : Object.entries(fact).map((pair) => pair.join("="));
    return members.sort().join(", ") || "∅";
  };
  for (const analysis of ["rd", "lv", "ae", "vb", "cp"]) {
    await page.getByLabel("Analysis").selectOption(analysis);
    const { rows } = JSON.parse(harness.whilec(["analyze", "--format=json", analysis], "f.while", FACTORIAL));
    const shown = (await facts(page)).map((fact) => spelt(fact.split(", ")));
    assert.deepEqual(shown, rows.flatMap(({ entry, exit }) => [spelt(entry), spelt(exit)]), analysis);
  }
});

test("steps the solver forward and back, by keys and by buttons", async () => {
  const page = await openDataflow(FACTORIAL);
  const solution = await facts(page);
  await page.keyboard.press("Home");
  const start = await facts(page);
  assert.deepEqual(start.slice(0, 4), ["(x,?), (y,?), (z,?)", "", "∅", ""]);

  await page.keyboard.press("ArrowRight");
  assert.match(await status(page), /^Step 1 of \d+\. Along \(1,2\), the entry of 2 grows/);
  assert.deepEqual(await texts(page, ".changed mark"), ["(x,?)", "(y,1)", "(z,?)"]);
  assert.equal(await page.locator(".edge.followed").count(), 1);
  await press(page, "Step →");
  assert.match(await status(page), /^Step 2 /);
  await page.keyboard.press("ArrowLeft");
  await press(page, "← Back");
  assert.deepEqual(await facts(page), start);

  await page.keyboard.press("End");
  assert.deepEqual(await facts(page), solution);
  assert.equal(await page.locator(".changed").count(), 0);
});

const REPLAYED = [
  ["empty.while", ""],
  ["one.while", "write 1"],
  ["two.while", "x := 1; y := 2"],
  ["endless.while", "while true do skip"],
  ["dead.while", "x := 0; while false do x := x + 1; if x > 0 then write 1 / x"],
  ["factorial.while", FACTORIAL],
  ["nest.while", "read n; while n > 0 do (i := 0; while i < n and i < 9 do i := i + 1; write i * n; n := n - 1)"],
  ["odd.tac", ODD_SHAPES],
  ["calls.tac", CALLS_IR],
  // The replay of source with procedures goes from graph to graph, and has a test of its own.
  ["calls.while", CALLS, ["Lowered", "Optimised"]],
  ["arrays.while", "int A[n]; for i := 0 to n - 1 do (if i = 5 then break; A[i] := i); repeat n-- until n < 0"],
];

/** Runs in the page. Steps from the start to the solution, and gives what was shown on the way. */
function replay() {
  const text = (id) => document.getElementById(id).textContent;
  const facts = () => [...document.querySelectorAll(".members:not(.ghost)")].map((it) => it.textContent);
  const [solution, steps] = [facts(), []];
  document.getElementById("first").click();
  for (let left = document.getElementById("position").max; left > 0; left--) {
    steps.push({ status: text("status"), worklist: text("worklist"), facts: facts() });
    document.getElementById("forward").click();
  }
  return { solution, steps, end: text("status") };
}

function assertReachesSolution({ solution, steps, end }, where) {
  steps.forEach(({ status }, at) => assert.ok(status.startsWith(at > 0 ? `Step ${at} of` : "Start."), where));
  assert.match(end, /^The solution/, where);
  const { worklist, facts: reached } = steps.at(-1);
  assert.equal(worklist, "Worklist: empty", where);
  // The solver keeps only the facts that flow into statements. The others are blank.
  assert.ok(reached.filter(Boolean).length >= reached.length / 2, where);
  assert.deepEqual(reached, solution.map((fact, index) => reached[index] && fact), where);
}

for (const [name, program, stages] of REPLAYED) {
  test(`steps to the solution of every analysis on every graph of ${name}`, async () => {
    const page = await openDataflow(program, { name });
    const values = (menu) => page.locator(`${menu} option`).evaluateAll((all) => all.map((it) => it.value));
    const analyses = (await values("#analysis")).filter(Boolean);
    assert.ok(analyses.includes("range"));
    for (const stage of stages ?? (await texts(page, "#stages button"))) {
      await press(page, stage);
      for (const body of await values("#body")) {
        if (await page.getByLabel("Body").isVisible()) await page.getByLabel("Body").selectOption(body);
        for (const analysis of analyses) {
          await page.getByLabel("Analysis").selectOption(analysis);
          assertReachesSolution(await page.evaluate(replay), `${stage} ${body} ${analysis}`);
        }
      }
    }
  });
}

test("says when a step first reaches a statement", async () => {
  const page = await openDataflow("x := 1; y := 2");
  await page.getByLabel("Analysis").selectOption("range");
  await press(page, "Start");
  await press(page, "Step →");
  assert.match(await status(page), /the entry of 2 becomes reachable/);
  assert.equal(await page.locator(".changed mark").count(), 2);
});

test("gives the source the graph's labels, and the graph the source's lines", async () => {
  const page = await openDataflow("// A comment.\nx := 1; y := x * x\n  + 2;\n\nwrite y");
  const labelled = page.locator("#source [data-labels]");
  const labels = () => labelled.evaluateAll((all) => all.map((it) => [it.textContent.trim(), it.dataset.labels]));
  assert.deepEqual(await labels(), [["x := 1", "1"], ["+ 2", "2"], ["write y", "3"]]);
  assert.deepEqual(await texts(page, ".source-line"), ["line 2", "line 2", "line 5"]);
  await press(page, "Lowered");
  assert.deepEqual(await labels(), [["x := 1", "1"], ["+ 2", "2–3"], ["write y", "4"]]);
  await press(page, "Pipeline");
  assert.deepEqual(await labels(), []);
});

test("draws self-loops, irreducible loops and unreachable blocks", async () => {
  const page = await openDataflow(ODD_SHAPES, { name: "odd.tac" });
  const shafts = page.locator(".shaft");
  const lengths = await shafts.evaluateAll((paths) => paths.map((path) => path.getTotalLength()));
  assert.equal(lengths.filter((length) => length > 20).length, 7);
  assert.ok((await facts(page)).includes("unreachable"));
});
