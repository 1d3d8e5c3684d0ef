// Runs one command, away from the page's thread.

import { initSync, whilec } from "../target/bindings/whilec_playground.js";

/** The status of a command that was stopped at a limit. */
const AT_LIMIT = 4;

self.onmessage = ({ data: { module, args, stdin } }) => {
  try {
    initSync({ module });
    const { status, stdout, stderr } = whilec(args, stdin);
    postMessage({ status, stdout, stderr });
  } catch (error) {
    const stderr = `error: the browser stopped whilec, most likely for lack of memory or stack (${error.message})\n`;
    postMessage({ status: AT_LIMIT, stdout: "", stderr });
  }
};
