// The head of the page and the pipeline, by real clicks and keys. Run these with .ci/browser.

import assert from "node:assert/strict";
import { test } from "node:test";

import { DESK, FACTORIAL, PHONE, harness, isInSight, press, texts } from "./common.js";

const REDUNDANT = `read a, b;
k := 6 * 7;
x := a * b + k;
y := a * b;
write x, y
`;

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

for (const [screen, options] of Object.entries({ desk: DESK, phone: PHONE })) {
  test(`goes to the first change of a pass, on a ${screen}`, async () => {
    const program = `${"write a;\n".repeat(70)}x := 6 * 7;\n${"write b;\n".repeat(70)}`;
    const page = await harness.open(program, { flags: ["--passes", "fold,dce"], ...options });
    for (const [index, pass] of ["fold", "dce"].entries()) {
      const column = page.locator(".pass").nth(index);
      await column.scrollIntoViewIfNeeded();
      assert.ok(await isInSight(column.locator(".removed")), `${pass} opens at its change`);
      await column.locator(".code").evaluate((pane) => pane.scrollTo(0, 0));
      await press(page, pass);
      assert.ok(await isInSight(column.locator(".removed")), `${pass} goes to its change`);
    }
  });
}

test("tells what a renumbered block was, and marks no jump to it", async () => {
  const program = "if 1 > 2 then write 0;\nwhile n > 0 do n := n - 1;\nwrite 1";
  const page = await harness.open(program, { flags: ["--passes", "fold,simplify-cfg"] });
  const column = page.locator(".pass").last();
  assert.equal(await column.locator('[data-was="b3"]').textContent(), "b1:");
  assert.deepEqual((await texts(column, "ins, del")).filter((line) => line.includes("n > 0")), []);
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
