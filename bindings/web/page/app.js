const bundle = JSON.parse(byId("data").textContent);
const engine = new Engine(bundle);
const settings = new Settings(byId("settings"), bundle, () => check());

/** The files in hand, and the path among them that is being looked at. */
let capture = null;
/** What is on show: `page` and `json` as text, `results` from that JSON, and all the `written` files. */
let shown = null;
/** While one capture of several is on show: the path of them all, and their index. */
let batch = null;
let runs = 0;

function showProblem(title, message) {
  byId("problem").hidden = !title;
  byId("problem-title").textContent = title;
  byId("message").textContent = message;
  byId("flags-hint").hidden = !/--(samplerate|pins|bus|module|size|vdd)/.test(message);
  if (/--(samplerate|bus|vdd)/.test(message)) byId("more").open = true;
}

/** Runs a subcommand on the capture, with progress. Null if it was cancelled or could not run. */
async function work(doing, command) {
  const run = ++runs;
  const { args, texts } = settings.command();
  const progress = byId("progress");
  const showShare = (share) => (share < 1 ? progress.setAttribute("value", share) : progress.removeAttribute("value"));
  showShare(1);
  showProblem("", "");
  byId("working-on").textContent = byId("status").textContent = `${doing} ${capture.path}…`;
  byId("working").hidden = false;
  byId("result").classList.add("stale");
  try {
    return await engine.run({ files: capture.files, texts, args: [...command, ...args, "--", capture.path] }, showShare);
  } catch (error) {
    showProblem("The check could not run", `${error.message}\nIf the file has changed or moved, choose it again. The page needs a browser of 2023 or later.`);
    return null;
  } finally {
    if (run === runs) {
      byId("working").hidden = true;
      byId("result").classList.remove("stale");
    }
  }
}

function show(view) {
  shown = view;
  const result = view && !view.isIndex ? view.results[0] : undefined;
  settings.show(result);
  showReadings(result, (reading) => {
    settings.choose(reading);
    check();
  });
  byId("result").hidden = !view && !batch;
  byId("back").hidden = !batch;
  for (const button of document.querySelectorAll("[id^=save-]")) button.hidden = !view;
  if (view) showPage(view.page, openFromIndex);
  else byId("viewer").replaceChildren();
}

async function check() {
  const done = await work("Checking", ["check", "--format=json", "--output=/out/report.json", "--html=/out/report.html"]);
  if (!done) return;
  const [page, json] = [done.written.get("report.html"), done.written.get("report.json")];
  const results = json ? JSON.parse(json).results : [];
  show(page ? { page, json, results, written: done.written, isIndex: results.length !== 1 || results[0].file !== capture.path } : null);
  if (!page) showProblem(`${capture.path} could not be checked`, done.complaint);
  byId("status").textContent = page ? `Checked ${capture.path}: ${["pass", "fail", "error", "inconclusive"][done.code]}` : `Could not check ${capture.path}`;
}

function openFromIndex(href, name) {
  const { results, written, json } = shown;
  const result = results.find(({ file }) => file === name);
  if (!result) return showPage(written.get(href), openFromIndex);
  engine.cancel();
  batch = { path: capture.path, view: shown, given: new Map(settings.given) };
  capture.path = result.file;
  show({ page: written.get(href), json: JSON.stringify({ ...JSON.parse(json), results: [result] }), results: [result] });
  return byId("back").focus();
}

function backToIndex() {
  const { path, view, given } = batch;
  engine.cancel();
  batch = null;
  capture.path = path;
  settings.forget();
  given.forEach((value, name) => settings.set(name, value));
  showProblem("", "");
  show(view);
  byId("save-report").focus();
}

/** On a small screen the controls fill the view, and the answer would come unseen. */
function revealAnswer() {
  const answer = document.querySelector(":is(#problem, #readings, #result):not([hidden])");
  if (answer && answer.getBoundingClientRect().top > innerHeight * 0.6) answer.scrollIntoView();
}

function begin(files) {
  if (files.length === 0) return;
  capture = asCapture(files);
  batch = null;
  settings.forget();
  show(null);
  document.body.classList.add("started");
  byId("settings").hidden = false;
  check().then(revealAnswer);
}

function acceptDrops(page) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  page.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  page.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  page.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    droppedFiles(event.dataTransfer).then(begin, (error) => showProblem("The files could not be opened", error.message));
  });
}

const savedName = (ending) => `${capture.path.split("/").pop().replace(/(?!^)\.[^.]*(\.gz)?$/, "")}${ending}`;

async function saveCertificate() {
  const done = await work("Certifying", ["certify", "--html=/out/certificate.html"]);
  if (!done) return;
  const page = done.written.get("certificate.html");
  if (page) saveText(savedName("-certificate.html"), page, "text/html");
  else showProblem("No certificate could be made", done.complaint);
  byId("status").textContent = page ? "The certificate is saved." : "";
}

function cancel() {
  engine.cancel();
  showProblem("The check was cancelled", `To start it again on ${capture.path}, click "Check again".`);
  byId("pick").focus();
}

const actions = {
  "pick": () => byId("files").click(),
  "pick-folder": () => byId("folder").click(),
  "cancel": cancel,
  "back": backToIndex,
  "save-report": () => saveText(savedName(".html"), shown.isIndex ? withPagesInside(shown.page, shown.written) : shown.page, "text/html"),
  "save-certificate": saveCertificate,
  "save-json": () => saveText(savedName(".json"), shown.json, "application/json"),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
for (const input of [byId("files"), byId("folder")]) {
  input.addEventListener("change", () => {
    begin(pickedFiles(input.files));
    // So that choosing the same file again, after it was recorded anew, counts as a change.
    input.value = "";
  });
}
byId("examples").append(...bundle.examples.map(({ name, title, bytes }) =>
  html("button", { type: "button", click: async () => begin([{ name, data: new Blob([await unpacked(bytes)]) }]) }, title)));
acceptDrops(document);
