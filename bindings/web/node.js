// Goes into lcdscope.js ahead of Emscripten's runtime, and gives the program what a native process has.
/* global Module, ENV, FS, ERRNO_CODES */

/** Node's own handle on a pipe may have made it non-blocking. */
function waitingWhenFull(transfer) {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  return (...args) => {
    for (;;) {
      try {
        return transfer(...args);
      } catch (error) {
        // A native program would die silently of SIGPIPE.
        if (error.errno === ERRNO_CODES.EPIPE) process.exit(128 + 13);
        if (error.errno !== ERRNO_CODES.EAGAIN) throw error;
        Atomics.wait(pause, 0, 0, 2);
      }
    }
  };
}

Module.preRun = [() => Object.assign(ENV, process.env, { TMPDIR: require("os").tmpdir() })];

Module.onRuntimeInitialized = () => {
  for (const descriptor of [0, 1, 2]) FS.getStream(descriptor).tty = require("tty").isatty(descriptor);
  FS.read = waitingWhenFull(FS.read);
  FS.write = waitingWhenFull(FS.write);
};
