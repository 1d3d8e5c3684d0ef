// Remakes the picture in the README.

import { readFileSync } from "node:fs";

import { Harness } from "./harness.js";

const name = "wasteful.while";
const program = readFileSync(`../../docs/${name}`, "utf8").trimEnd();

const harness = await Harness.start();
const page = await harness.open(program, { name, viewport: { width: 1576, height: 620 } });
await page.locator("#source .gutter").nth(4).click();
await page.mouse.move(0, 0);
await page.screenshot({ path: "../../docs/report.png" });
await harness.stop();
