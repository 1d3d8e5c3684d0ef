// Fitting and zooming the graph.

import assert from "node:assert/strict";
import { test } from "node:test";

import { DESK, PHONE, isInSight, openDataflow, press } from "./common.js";

const CASES = Array.from({ length: 6 }, (_, n) => `if x = ${n} then write ${n} else `);
/** Its graph is wider and taller than any pane, and has nothing in its top left corner. */
const WIDE = `read x;\n${CASES.join("\n")}write x;\n${"x := x + 1;\n".repeat(30)}write x`;

const start = (page) => page.locator(".node").first();
const width = async (page) => (await start(page).boundingBox()).width;
const overflow = (page) =>
  page.locator("#canvas").evaluate((it) => [it.scrollWidth - it.clientWidth, it.scrollHeight - it.clientHeight]);

for (const [screen, options] of Object.entries({ desk: DESK, phone: PHONE })) {
  test(`opens on the start at full width, and fits the whole graph, on a ${screen}`, async () => {
    const page = await openDataflow(WIDE, options);
    assert.ok(await isInSight(start(page)));
    const [sideways, downward] = await overflow(page);
    assert.ok(sideways === 0 && downward > 0, `${sideways} ${downward}`);
    await press(page, "Fit");
    assert.deepEqual(await overflow(page), [0, 0]);
    assert.ok(await isInSight(page.locator(".node").last()));
  });
}

test("zooms by buttons and by keys", async () => {
  const page = await openDataflow(WIDE);
  const opened = await width(page);
  await press(page, "Zoom in");
  await page.keyboard.press("+");
  assert.ok((await width(page)) > 1.5 * opened);
  await press(page, "Zoom out");
  await page.keyboard.press("-");
  assert.ok(Math.abs((await width(page)) - opened) < 1);
  await page.keyboard.press("0");
  assert.deepEqual(await overflow(page), [0, 0]);
});

test("zooms round the pointer with Ctrl and the wheel", async () => {
  const page = await openDataflow(WIDE);
  const before = await start(page).boundingBox();
  await page.mouse.move(before.x, before.y);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.waitForFunction((old) => document.querySelector(".node").getBoundingClientRect().width > old, before.width);
  const after = await start(page).boundingBox();
  assert.ok(Math.hypot(after.x - before.x, after.y - before.y) < 2);
});

test("zooms by a pinch", async () => {
  const page = await openDataflow(WIDE, PHONE);
  const [opened, { x, y }] = [await width(page), await page.locator("#canvas").boundingBox()];
  const screen = await page.context().newCDPSession(page);
  const fingers = (spread) => [-1, 1].map((side, id) => ({ id, x: x + 180 + side * spread, y: y + 100 }));
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(120) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  assert.ok(Math.abs((await width(page)) / opened - 3) < 0.1);
});

test("follows the solver through a zoomed graph", async () => {
  const page = await openDataflow(WIDE);
  for (const key of ["+", "+", "+", "Home", ...Array(8).fill("ArrowRight")]) await page.keyboard.press(key);
  assert.ok(await isInSight(page.locator(".fact.changed")));
});
