// Makes reports with the binary in $WHILEC, and opens them in the browser in $CHROMIUM.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export class Harness {
  folder = mkdtempSync(join(tmpdir(), "whilec-browser-"));
  /** Script errors, dialogs and requests for anything but the page. There should be none. */
  incidents = [];

  static async start() {
    const browser = await chromium.launch({
      executablePath: process.env.CHROMIUM,
      // Chromium refuses to run as root with its sandbox on.
      chromiumSandbox: process.getuid?.() !== 0,
      args: ["--disable-gpu", "--disable-quic"],
    });
    return Object.assign(new Harness(), { browser });
  }

  async stop() {
    await this.browser.close();
    rmSync(this.folder, { recursive: true });
  }

  /** Runs whilec on a file called `name` that holds `program`, and gives what it prints. */
  whilec(args, name, program) {
    writeFileSync(join(this.folder, name), program);
    return execFileSync(process.env.WHILEC, [...args, name], { cwd: this.folder, encoding: "utf8" });
  }

  /** A page with the report on `program`. The remaining options are Playwright's. */
  async open(program, { name = "test.while", flags = [], ...options } = {}) {
    this.whilec(["report", "-o", "report.html", ...flags], name, program);
    return this.visit(pathToFileURL(join(this.folder, "report.html")).href, options);
  }

  /** A page that shows the file at `url`, with no network. */
  async visit(url, options = {}) {
    const page = await this.browser.newPage({ viewport: { width: 1440, height: 810 }, offline: true, ...options });
    const isOwn = (other) => other.split("#")[0] === url.split("#")[0] || /^(blob|data):/.test(other);
    page.on("pageerror", (error) => this.incidents.push(error.stack));
    page.on("console", (message) => this.incidents.push(message.text()));
    page.on("request", (request) => isOwn(request.url()) || this.incidents.push(request.url()));
    page.on("dialog", (dialog) => {
      this.incidents.push(dialog.message());
      dialog.dismiss();
    });
    await page.goto(url);
    return page;
  }
}
