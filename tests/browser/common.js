// What the test files share.

import assert from "node:assert/strict";
import { after, afterEach } from "node:test";

import { Harness } from "./harness.js";

export const harness = await Harness.start();
after(() => harness.stop());
// Whatever a test is about, it fails on a script error or any other message on the console.
afterEach(async () => {
  await Promise.all(harness.browser.contexts().map((context) => context.close()));
  assert.deepEqual(harness.incidents.splice(0), []);
});

export const DESK = { viewport: { width: 1440, height: 810 } };
export const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true };

export const FACTORIAL = `y := x;
z := 1;
while y > 1 do (
  z := z * y;
  y := y - 1
);
y := 0
`;

export const CALLS_IR = `b0:
  @A = array 10
  n = call fill(9)
  assert n > 0
  return n, @A[]

proc fill(n):
b0:
  if n < 0 goto b2 else b1
b1:
  @A[n] = n
  $0 = n - 1
  r = call fill($0)
  r = r + n
  goto b2
b2:
  return r

proc six():
b0:
  k = 2 * 3
  return k
`;

export const CALLS = `int A[2];
fun twice(n) {
  A[0] += n;
  total := n * (1 + 1);
  return total
}
proc show(val n) is
  write "<img src=x onerror=alert(1)>", n
end;
n := twice(3);
call show(total);
assert A[0] = 3`;

export const texts = (page, selector) => page.locator(selector).allTextContents();
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** Whether all of `locator` can be seen, in its panes and in the window. */
export const isInSight = (locator) =>
  locator.evaluate(
    (target) =>
      new Promise((resolve) => {
        new IntersectionObserver(([seen]) => resolve(seen.intersectionRatio > 0.98)).observe(target);
      }),
  );

export async function openDataflow(program, options) {
  const page = await harness.open(program, options);
  await press(page, "Dataflow");
  return page;
}
