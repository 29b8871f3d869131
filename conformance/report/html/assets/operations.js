// The list of operations. Only the rows in view exist as elements.

const ROW_HEIGHT = 24;
const ACCESS_LABELS = ["cmd ", "data", "stat", "read", "res "]; // In the order of lcdscope::Access.
const DATA_WRITE = 1;

const byteLabel = ({ index, access, value }) => (index === undefined ? "" : `${ACCESS_LABELS[access]} ${hex(value)}`);
const flagLabel = ({ busy, uncertain }) => (busy ? "busy" : uncertain ? "uncertain" : "");

/** The data writes that spell `query`, since each is a row of its own. */
function spelling(frames, query) {
  const writes = range(frames.length).filter((position) => frames[position].access === DATA_WRITE);
  const written = writes.map((position) => String.fromCharCode(frames[position].value)).join("").toLowerCase();
  const found = new Set();
  for (let at = written.indexOf(query); at >= 0; at = written.indexOf(query, at + 1)) {
    for (const position of writes.slice(at, at + query.length)) found.add(position);
  }
  return found;
}

function matchingPositions(frames, query) {
  if (query.trim() === "") return range(frames.length);
  const spelt = spelling(frames, query);
  return range(frames.length).filter((position) => {
    const frame = frames[position];
    const line = `${formatTime(frame.time)} ${byteLabel(frame)} 0x${hex(frame.value ?? 0x100)} ${frame.text} ${flagLabel(frame)}`;
    return spelt.has(position) || line.toLowerCase().includes(query);
  });
}

class OperationList {
  constructor(replay) {
    this.replay = replay;
    this.list = byId("list");
    this.shown = range(replay.frames.length);
    this.list.addEventListener("scroll", () => this.draw());
    this.list.addEventListener("keydown", (event) => this.move(event));
    byId("search").addEventListener("input", () => this.search());
    new ResizeObserver(() => this.draw()).observe(this.list);
    this.search();
    replay.watch(() => this.reveal());
  }

  search() {
    const query = byId("search").value.toLowerCase();
    const operations = (positions) => positions.filter((position) => this.replay.frames[position].index !== undefined).length;
    const all = grouped(operations(range(this.replay.frames.length)));
    this.shown = matchingPositions(this.replay.frames, query);
    byId("match-count").textContent = query ? `${grouped(operations(this.shown))} of ${all}` : all;
    byId("rows").style.height = `${this.shown.length * ROW_HEIGHT}px`;
    this.list.scrollTop = 0;
    if (query) this.draw();
    else this.reveal();
  }

  /** The row of the current frame, or of the first match after it. */
  currentRow() {
    return firstIndex(this.shown.length, (row) => this.shown[row] >= this.replay.position);
  }

  reveal() {
    const top = this.currentRow() * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.list;
    if (top < scrollTop || top + ROW_HEIGHT > scrollTop + clientHeight) this.list.scrollTop = top - clientHeight / 2;
    this.draw();
  }

  move(event) {
    const page = Math.floor(this.list.clientHeight / ROW_HEIGHT);
    const down = this.shown[this.currentRow()] === this.replay.position ? 1 : 0;
    const rows = { ArrowUp: -1, ArrowDown: down, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity }[event.key];
    if (rows === undefined || this.shown.length === 0) return;
    event.preventDefault();
    this.replay.seek(this.shown[clamp(this.currentRow() + rows, 0, this.shown.length - 1)]);
  }

  draw() {
    const first = Math.max(0, Math.floor(this.list.scrollTop / ROW_HEIGHT) - 4);
    const positions = this.shown.slice(first, first + Math.ceil(this.list.clientHeight / ROW_HEIGHT) + 8);
    byId("rows").replaceChildren(...positions.map((position, i) => this.row(position, first + i)));
    this.list.setAttribute("aria-activedescendant", `operation-${this.replay.position}`);
  }

  row(position, row) {
    const frame = this.replay.frames[position];
    const attributes = {
      id: `operation-${position}`,
      class: frame.index === undefined ? "operation quiet" : "operation",
      role: "option",
      title: frame.text,
      "aria-selected": position === this.replay.position,
      style: `top: ${row * ROW_HEIGHT}px`,
      click: () => this.replay.seek(position),
    };
    return html("div", attributes,
      html("span", { class: "time" }, formatTime(frame.time)),
      html("span", { class: "byte" }, byteLabel(frame)),
      html("span", { class: "text" }, frame.text),
      flagLabel(frame) && html("span", { class: frame.busy ? "toned violation" : "quiet" }, flagLabel(frame)));
  }
}
