// Puts the page, its scripts, the compiler and the examples into one file.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const OUTPUT = "target/playground.html";

function bundle(entry, define = {}) {
  const options = { bundle: true, minify: true, write: false, format: "iife", legalComments: "eof" };
  return buildSync({ ...options, entryPoints: [entry], define }).outputFiles[0].text;
}

const examples = readdirSync("../examples")
  .sort()
  .map((name) => [name.replace(/\.while$/, ""), readFileSync(`../examples/${name}`, "utf8")]);
const wasm = readFileSync("target/bindings/whilec_playground_bg.wasm");
const parts = {
  STYLE: bundle("page/page.css"),
  SCRIPT: bundle("page/page.js", {
    EXAMPLES: JSON.stringify(Object.fromEntries(examples)),
    WORKER_SCRIPT: JSON.stringify(bundle("page/worker.js")),
  }),
  COMPILER: gzipSync(wasm, { level: 9 }).toString("base64"),
};
const page = readFileSync("page/page.html", "utf8").replace(/\/\* ([A-Z]+) \*\//g, (_, name) => parts[name]);
writeFileSync(OUTPUT, page);
console.log(`playground/${OUTPUT}: ${(page.length / 2 ** 20).toFixed(1)} MiB`);
