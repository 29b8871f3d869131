// Two screens side by side, with the cells in which they differ marked.

const MOST_CELLS_LISTED = 12;

function pictureFigure(picture, marked) {
  const canvas = html("canvas", { class: "glass", role: "img", "aria-label": picture.text });
  drawGlass(canvas, picture, { marked });
  return html("figure", {}, html("figcaption", {}, picture.caption), canvas);
}

function writerLink(writer, replay) {
  if (!writer) return "never, in this capture";
  const text = `${formatTime(writer.time)}: ${writer.text}`;
  if (!replay.frames.some((frame) => frame.index === writer.index)) return text;
  return link(text, () => {
    replay.seekOperation(writer.index);
    byId("list").focus();
  });
}

function differenceTable(cells, replay) {
  const row = (tag, values) => html("tr", {}, values.map((value) => html(tag, {}, value)));
  const cellRow = (cell) =>
    row("td", [`${cell.row + 1}`, `${cell.column + 1}`, cell.expected, cell.actual, cell.address, writerLink(cell.writer, replay)]);
  const body = html("tbody", {}, cells.slice(0, MOST_CELLS_LISTED).map(cellRow));
  const more = link(`Show all ${cells.length} cells`, () => {
    body.replaceChildren(...cells.map(cellRow));
    more.remove();
  });
  const head = html("thead", {}, row("th", ["Row", "Column", "Expected", "Actual", "DDRAM", "Last written"]));
  return html("div", { class: "scrolls" }, html("table", {}, head, body), cells.length > MOST_CELLS_LISTED && more);
}

function differingTiles([first, second]) {
  if (first.tiles.length !== second.tiles.length) return [];
  return range(first.tiles.length).filter((cell) => first.tiles[cell] !== second.tiles[cell]);
}

function showComparisons(replay, comparisons) {
  byId("comparisons").hidden = comparisons.length === 0;
  for (const { title, pictures, marked = differingTiles(pictures), cells = [] } of comparisons) {
    byId("comparisons").append(html("section", { class: "card" },
      html("h2", {}, title),
      html("div", { class: "pair" }, pictures.map((picture) => pictureFigure(picture, marked))),
      cells.length > 0 && differenceTable(cells, replay)));
  }
}
