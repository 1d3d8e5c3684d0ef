// The `whilec` command, in a worker that can be stopped.

async function compile(base64) {
  const gzipped = new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))]);
  const bytes = new Response(gzipped.stream().pipeThrough(new DecompressionStream("gzip")));
  return WebAssembly.compile(await bytes.arrayBuffer());
}

const compiled = compile(document.getElementById("compiler").textContent);
const workerUrl = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));

/** Runs one command at a time. Each has a new worker, as it would have a new process. */
export class Runner {
  #finish = () => {};

  /** Gives `{ status, stdout, stderr }`, or null if the command is stopped or another takes its place. */
  run(args, stdin) {
    this.stop();
    return new Promise((resolve, reject) => {
      const worker = new Worker(workerUrl);
      const finish = (outcome) => {
        worker.terminate();
        resolve(outcome);
      };
      this.#finish = finish;
      worker.onmessage = ({ data }) => finish(data);
      worker.onerror = reject;
      compiled.then((module) => worker.postMessage({ module, args, stdin }), reject);
    });
  }

  stop() {
    this.#finish(null);
  }
}
