// Files on their way in and out. One on its way in is { name, data }: its path, and a Blob.

const pickedFiles = (list) => [...list].map((file) => ({ name: file.webkitRelativePath || file.name, data: file }));

async function entryFiles(entry) {
  if (entry.isFile) return [{ name: entry.fullPath.slice(1), data: await new Promise((ok, fail) => entry.file(ok, fail)) }];
  const reader = entry.createReader();
  const files = [];
  for (;;) {
    const batch = await new Promise((ok, fail) => reader.readEntries(ok, fail));
    if (batch.length === 0) return files;
    files.push(...(await Promise.all(batch.map(entryFiles))).flat());
  }
}

async function droppedFiles(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry());
  if (!entries.some((entry) => entry?.isDirectory)) return pickedFiles(transfer.files);
  return (await Promise.all(entries.filter(Boolean).map(entryFiles))).flat();
}

/**
 * The one path to check, and the files as they have to lie for it. Several files become a folder, in which
 * lcdscope itself tells a Logic 2 export from a batch, and finds the expectations beside the captures.
 */
function asCapture(files) {
  const tops = new Set(files.map(({ name }) => name.split("/")[0]));
  if (tops.size === 1) return { path: [...tops][0], files };
  return { path: "captures", files: files.map(({ name, data }) => ({ name: `captures/${name}`, data })) };
}

function saveText(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
