// Runs one command line of lcdscope on the user's files, which are read piece by piece and never held whole.
/* global createEngine */

const PIECE_BYTES = 1 << 20;
const PIECES_KEPT = 24;
const BALLAST_BYTES = 16 * PIECE_BYTES;

/**
 * Chromium frees what a read has used only when it collects garbage, which it seldom does in a worker that never rests.
 * An allocation that is never touched takes no memory, but counts towards the next collection.
 */
function readPiece(reader, blob, number) {
  new ArrayBuffer(BALLAST_BYTES);
  return new Uint8Array(reader.readAsArrayBuffer(blob.slice(number * PIECE_BYTES, (number + 1) * PIECE_BYTES)));
}

/** Asking the browser for bytes is slow, so reads are served from large pieces. Those also measure the progress. */
function readInPieces(WORKERFS, files) {
  const total = files.reduce((sum, { data }) => sum + Math.ceil(data.size / PIECE_BYTES), 0);
  const kept = new Map();
  const seen = new Set();
  const piece = (node, number) => {
    const key = `${node.id}:${number}`;
    const bytes = kept.get(key) ?? readPiece(WORKERFS.reader, node.contents, number);
    kept.delete(key);
    kept.set(key, bytes);
    if (kept.size > PIECES_KEPT) kept.delete(kept.keys().next().value);
    if (!seen.has(key)) postMessage({ share: seen.add(key).size / total });
    return bytes;
  };
  WORKERFS.stream_ops.read = ({ node }, buffer, offset, length, position) => {
    let done = 0;
    while (done < length && position + done < node.size) {
      const start = (position + done) % PIECE_BYTES;
      const bytes = piece(node, Math.floor((position + done) / PIECE_BYTES)).subarray(start, start + length - done);
      if (bytes.length === 0) break;
      buffer.set(bytes, offset + done);
      done += bytes.length;
    }
    return done;
  };
}

/** The text of every file below `folder`, by its path from there. */
function filesBelow(FS, folder, prefix = "") {
  return FS.readdir(folder).filter((name) => !name.startsWith(".")).flatMap((name) => {
    const path = `${folder}/${name}`;
    if (FS.isDir(FS.stat(path).mode)) return filesBelow(FS, path, `${prefix}${name}/`);
    return [[prefix + name, new TextDecoder().decode(FS.readFile(path))]];
  });
}

async function run({ wasm, files, texts, args }) {
  const complaints = [];
  const module = await WebAssembly.compile(wasm);
  const { FS, WORKERFS, callMain } = await createEngine({
    instantiateWasm: (imports, receive) => receive(new WebAssembly.Instance(module, imports)),
    print: () => {},
    printErr: (line) => complaints.push(line),
  });
  for (const folder of ["/captures", "/texts", "/out"]) FS.mkdir(folder);
  readInPieces(WORKERFS, files);
  FS.mount(WORKERFS, { blobs: files }, "/captures");
  for (const [name, text] of Object.entries(texts)) FS.writeFile(`/texts/${name}`, text);
  FS.chdir("/captures");
  const code = callMain(args);
  return { code, complaint: complaints.join("\n"), written: new Map(filesBelow(FS, "/out")) };
}

onmessage = ({ data }) => run(data).then(postMessage, (error) => postMessage({ failure: String(error) }));
