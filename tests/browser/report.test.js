// What a reader can do with a report, by real clicks and keys. Run these with .ci/browser.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";

import { Harness } from "./harness.js";

const REDUNDANT = `read a, b;
k := 6 * 7;
x := a * b + k;
y := a * b;
write x, y
`;

const FACTORIAL = `y := x;
z := 1;
while y > 1 do (
  z := z * y;
  y := y - 1
);
y := 0
`;

const texts = (page, selector) => page.locator(selector).allTextContents();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const status = (page) => page.locator("#status").textContent();

/** The facts that the picture shows, from the first block to the last. */
const facts = (page) => texts(page, ".members:not(.ghost)");

describe("a report", () => {
  let harness;
  before(async () => (harness = await Harness.start()));
  after(() => harness.stop());
  afterEach(async () => {
    await Promise.all(harness.browser.contexts().map((context) => context.close()));
    assert.deepEqual(harness.incidents.splice(0), []);
  });

  async function openDataflow(program, options) {
    const page = await harness.open(program, options);
    await press(page, "Dataflow");
    return page;
  }

  test("marks each change, with its remark, and ends with what whilec prints", async () => {
    const flags = ["--passes", "fold,cse"];
    const page = await harness.open(REDUNDANT, { flags });
    const fold = page.locator(".pass").first();
    assert.deepEqual(await texts(fold, "del"), ["k = 6 * 7", "x = $0 + k"]);
    assert.deepEqual(await texts(fold, "ins"), ["k = 42", "x = $0 + 42"]);
    assert.ok((await texts(fold, ".note")).includes("6 * 7 is 42"));
    const printed = harness.whilec(flags, "test.while", REDUNDANT).trim().split(/\n */);
    assert.deepEqual(await texts(page, ".result .line"), printed);
    assert.match(await page.locator("#summary").textContent(), /✓ \d+ runs agreed.*Operations run\d+ → \d+/);
  });

  test("folds away passes that changed nothing, and opens them on a click", async () => {
    const page = await harness.open(REDUNDANT, { flags: ["--passes", "dce,simplify-cfg,fold"] });
    assert.equal(await page.locator(".idle .code").isVisible(), false);
    await page.locator(".idle button").click();
    assert.deepEqual(await texts(page, ".idle h3:visible"), ["dce", "simplify-cfg"]);

    await page.locator(".pass h2 button").click();
    assert.equal(await page.locator(".pass .code").isVisible(), false);
    await page.locator("#pass-index").getByText("fold").click();
    assert.equal(await page.locator(".pass .code").isVisible(), true);
  });

  test("lights a source line or an instruction in every column", async () => {
    const page = await harness.open(REDUNDANT, { flags: ["--passes", "fold"] });
    await page.locator("#source .gutter").nth(1).click();
    assert.deepEqual(await texts(page, "#columns .line.lit"), ["k = 6 * 7", "k = 6 * 7", "k = 42", "k = 42"]);

    await page.locator(".result .line", { hasText: "$0 = a * b" }).click({ position: { x: 5, y: 5 } });
    assert.deepEqual(await texts(page, "#source .lit"), ["x := a * b + k"]);
    await page.keyboard.press("Escape");
    assert.equal(await page.locator(".lit").count(), 0);
  });

  test("lights a variable everywhere, until it is clicked again", async () => {
    const page = await harness.open(REDUNDANT, { flags: ["--passes", "fold"] });
    const variable = page.locator("#source .var", { hasText: "y" }).first();
    await variable.click();
    // It is assigned and written in the source and in each of three columns.
    assert.deepEqual(await texts(page, ".lit"), Array(8).fill("y"));
    await press(page, "Dataflow");
    assert.deepEqual(await texts(page, "#canvas .lit"), ["y", "y"]);
    await variable.click();
    assert.equal(await page.locator(".lit").count(), 0);
  });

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

  test("reaches the solution at the last step, for every analysis of every graph", async () => {
    const page = await openDataflow(FACTORIAL);
    for (const graph of ["Source", "Lowered", "Optimised"]) {
      await press(page, graph);
      for (const analysis of ["rd", "lv", "ae", "vb", "cp", "range"]) {
        await page.getByLabel("Analysis").selectOption(analysis);
        const solution = await facts(page);
        await page.keyboard.press("ArrowLeft");
        assert.equal(await page.locator("#worklist").textContent(), "Worklist: empty");
        // The solver keeps only the facts that flow into statements. The others are blank.
        const reached = await facts(page);
        assert.ok(reached.filter(Boolean).length >= reached.length / 2);
        assert.deepEqual(reached, solution.map((fact, index) => reached[index] && fact), `${graph} ${analysis}`);
      }
    }
  });

  test("draws self-loops, irreducible loops and unreachable blocks", async () => {
    const blocks = [
      "a:\n if x > 0 goto b else c",
      "b:\n x = x - 1\n if x > 5 goto b else c",
      "c:\n if x > 2 goto b else d",
      "lost:\n goto c",
      "d:\n return x\n",
    ];
    const page = await openDataflow(blocks.join("\n"), { name: "odd.tac" });
    const shafts = page.locator(".shaft");
    const lengths = await shafts.evaluateAll((paths) => paths.map((path) => path.getTotalLength()));
    assert.equal(lengths.filter((length) => length > 20).length, 7);
    assert.ok((await facts(page)).includes("unreachable"));
  });

  test("keeps a program's text as text", async () => {
    const markup = "</script><script>alert(1)</script><img src=x onerror=alert(2)><!-- &lt; /* DATA */";
    const program = `// ${markup}\nif a <b then write "${markup}", 1 + 2`;
    const name = "<img src=x onerror=alert(3)>.while";
    const page = await harness.open(program, { name });
    assert.equal(await page.title(), `${name} · whilec report`);
    assert.deepEqual(await texts(page, "#source .line > :last-child"), program.split("\n"));
    assert.deepEqual(await texts(page, ".result .text"), [`"${markup}"`]);
    await press(page, "Dataflow");
    assert.deepEqual(await texts(page, ".node .text"), [`"${markup}"`]);
    assert.deepEqual([await page.locator("img").count(), await page.locator("script").count()], [0, 2]);
  });

  test("follows the system's light or dark, and has a switch", async () => {
    const page = await harness.open(FACTORIAL, { colorScheme: "dark" });
    const red = async () => {
      const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      return Number(colour.match(/\d+/)[0]);
    };
    assert.ok((await red()) < 50);
    await page.locator("#theme").click();
    assert.ok((await red()) > 200);
  });

  test("says what is too large to show", async () => {
    const page = await harness.open(`${"x := x + 1 + 0;\n".repeat(2000)} write x`);
    assert.match(await page.locator(".overview").textContent(), /too large to list.*fold/);
    await press(page, "Dataflow");
    await page.keyboard.press("ArrowRight");
    assert.match(await page.locator("#canvas").textContent(), /too large to draw/);
  });

  test("shows an empty program without passes", async () => {
    const page = await harness.open("", { flags: ["-O0"] });
    assert.deepEqual(await texts(page, "#columns .line"), ["b0:", "return"]);
    await press(page, "Dataflow");
    assert.deepEqual(await texts(page, ".node .word"), ["skip"]);
  });
});
