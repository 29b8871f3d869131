// The command line, in a worker of its own for each run, so that cancelling is just ending that worker.

/** The bytes of gzipped Base64. */
function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

class Engine {
  constructor({ engine, worker }) {
    this.packed = engine;
    this.script = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
    this.cancel = () => {};
  }

  /**
   * Runs `args` in a folder of `files`, with `texts` in /texts, and ends any run before it. Gives the exit
   * code, what it said on standard error, and the files that it wrote in /out; or null if it was cancelled.
   */
  run({ files, texts, args }, onProgress) {
    this.cancel();
    return new Promise((resolve, reject) => {
      const worker = new Worker(this.script);
      const end = (settle, value) => {
        worker.terminate();
        settle(value);
      };
      this.cancel = () => end(resolve, null);
      worker.onerror = (event) => end(reject, new Error(event.message));
      worker.onmessage = ({ data }) => {
        if ("share" in data) onProgress(data.share);
        else if ("failure" in data) end(reject, new Error(data.failure));
        else end(resolve, data);
      };
      this.wasm ??= unpacked(this.packed);
      this.wasm.then((wasm) => worker.postMessage({ wasm, files, texts, args })).catch((error) => end(reject, error));
    });
  }
}
