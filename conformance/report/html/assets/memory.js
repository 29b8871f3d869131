// DDRAM and CGRAM as they were at the slider's time.

const DDRAM_COLUMNS = 16;
const GLYPH_ROWS = 8;
const GLYPH_COLUMNS = 5;

function cellName({ ddramCells, memoryCells }, cell) {
  const address = cell % memoryCells;
  return address < ddramCells ? `DDRAM 0x${hex(address)}` : `CGRAM 0x${hex(address - ddramCells)}`;
}

function goToWriter(replay, cell) {
  const name = cellName(replay.recording, cell);
  const writer = replay.writerOf(cell);
  let note = replay.byte(cell) === NONE ? `${name} is unknown: nothing has set it so far.` : `${name} was set before this part of the replay.`;
  if (writer) {
    const shown = replay.seekOperation(writer.index);
    note = `${name} was last written at ${formatTime(writer.time)}: ${writer.text}${shown ? "" : " (left out of the replay)"}`;
  }
  byId("cell-note").textContent = note;
}

/** Makes a map one stop for the Tab key, with the arrow keys moving inside it. */
function arrowKeys(map, columns) {
  const buttons = [...map.querySelectorAll("button")];
  const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
  const makeStop = (stop) => buttons.forEach((button) => (button.tabIndex = button === stop ? 0 : -1));
  makeStop(buttons[0]);
  map.addEventListener("focusin", (event) => makeStop(event.target));
  map.addEventListener("keydown", (event) => {
    if (!(event.key in moves)) return;
    event.preventDefault();
    buttons[buttons.indexOf(event.target) + moves[event.key]]?.focus();
  });
  return map;
}

function chipMaps(replay, chip, buttons) {
  const { ddramCells, memoryCells, chips } = replay.recording;
  const button = (offset) => {
    const cell = chip * memoryCells + offset;
    buttons[cell] = html("button", { type: "button", "data-cell": cell, click: () => goToWriter(replay, cell) });
    return buttons[cell];
  };
  const label = (text) => html("span", { "aria-hidden": true }, text);
  const glyphs = range((memoryCells - ddramCells) / GLYPH_ROWS);
  const ddram = html("div", { class: "map ddram" },
    label(""), range(DDRAM_COLUMNS).map((column) => label(hex(column)[1])),
    range(ddramCells).flatMap((address) => [address % DDRAM_COLUMNS === 0 && label(hex(address)), button(address)]));
  const cgram = html("div", { class: "map cgram" },
    glyphs.map((glyph) => label(`${glyph}`)),
    range(GLYPH_ROWS).flatMap((row) => glyphs.map((glyph) => button(ddramCells + glyph * GLYPH_ROWS + row))));
  const which = chips > 1 ? `, controller ${chip + 1}` : "";
  return [html("h3", {}, `DDRAM${which}`), arrowKeys(ddram, DDRAM_COLUMNS), html("h3", {}, `CGRAM${which}`), arrowKeys(cgram, glyphs.length)];
}

function cellContent(replay, cell, asHex) {
  const byte = replay.byte(cell);
  if (byte === NONE) return [];
  if (asHex) return [hex(byte)];
  if (cell % replay.recording.memoryCells < replay.recording.ddramCells) return [replay.label(byte)];
  return range(GLYPH_COLUMNS).map((x) => html("i", { class: (byte >> (GLYPH_COLUMNS - 1 - x)) & 1 ? "lit" : "" }));
}

function updateCells(replay, buttons) {
  const visible = new Set(replay.picture.cells);
  const { firstCell, cells } = replay.frame;
  const asHex = byId("hex").checked;
  buttons.forEach((button, cell) => {
    const byte = replay.byte(cell);
    button.title = `${cellName(replay.recording, cell)}: ${byte === NONE ? "unknown" : `0x${hex(byte)}`}`;
    button.setAttribute("aria-label", button.title);
    button.replaceChildren(...cellContent(replay, cell, asHex));
    button.classList.toggle("unset", byte === NONE);
    button.classList.toggle("code", !asHex && button.textContent.length > 1);
    button.classList.toggle("visible", visible.has(cell));
    button.classList.toggle("written", cells === 1 && cell === firstCell);
    button.classList.toggle("counter", cell === replay.counter(Math.floor(cell / replay.recording.memoryCells)));
  });
}

function showMemory(replay) {
  const buttons = [];
  byId("memory").append(...range(replay.recording.chips).flatMap((chip) => chipMaps(replay, chip, buttons)));
  replay.watch(() => updateCells(replay, buttons));
  byId("hex").addEventListener("change", () => updateCells(replay, buttons));
  byId("glass").addEventListener("click", (event) => {
    const cell = replay.picture.cells[cellUnder(event, replay.picture)] ?? NONE;
    if (cell !== NONE) goToWriter(replay, cell);
  });
}
