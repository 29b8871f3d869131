// Draws the dots that picture/dots.cpp worked out. A tile has one digit a dot: its Shade.

const SHADE = { off: 0, on: 1, unknown: 2, blinkingOff: 3, blinkingOn: 4, background: 5 };
const DOT_PITCH = 10;
const GLASS_MARGIN = 3;
const LARGEST_PITCH_ON_PAGE = 7;

/** The top left of a cell, in dot pitches. */
function cellOrigin({ columns, tileWidth, tileHeight, gap }, cell) {
  return [
    GLASS_MARGIN + (cell % columns) * (tileWidth + gap),
    GLASS_MARGIN + Math.floor(cell / columns) * (tileHeight + gap),
  ];
}

/** Without a `phase`, blinking dots are drawn between off and on. */
function shadeInPhase(shade, phase) {
  if (phase === undefined || shade < SHADE.blinkingOff) return shade;
  return (shade === SHADE.blinkingOn) !== phase ? SHADE.on : SHADE.off;
}

function drawGlass(canvas, { layout, tiles }, { marked = [], phase } = {}) {
  const { tileWidth, tileHeight, palette } = layout;
  const [lastLeft, lastTop] = cellOrigin(layout, tiles.length - 1);
  const width = lastLeft + tileWidth + GLASS_MARGIN;
  canvas.width = width * DOT_PITCH;
  canvas.height = (lastTop + tileHeight + GLASS_MARGIN) * DOT_PITCH;
  canvas.style.maxWidth = `${width * LARGEST_PITCH_ON_PAGE}px`;

  const context = canvas.getContext("2d");
  context.fillStyle = palette[SHADE.background];
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(DOT_PITCH, DOT_PITCH);
  tiles.forEach((tile, cell) => {
    const [left, top] = cellOrigin(layout, cell);
    for (let dot = 0; dot < tile.length; dot++) {
      context.fillStyle = palette[shadeInPhase(Number(tile[dot]), phase)];
      context.fillRect(left + (dot % tileWidth), top + Math.floor(dot / tileWidth), 0.9, 0.9);
    }
  });
  context.strokeStyle = "#e5202e";
  context.lineWidth = 0.5;
  for (const cell of marked) {
    const [left, top] = cellOrigin(layout, cell);
    context.strokeRect(left - 0.55, top - 0.55, tileWidth + 1, tileHeight + 1);
  }
}

/** The cell under a click, or -1. */
function cellUnder(event, { layout, tiles }) {
  const scale = event.target.width / DOT_PITCH / event.target.clientWidth;
  return tiles.findIndex((_, cell) => {
    const [left, top] = cellOrigin(layout, cell);
    const [x, y] = [event.offsetX * scale - left, event.offsetY * scale - top];
    return x >= 0 && x < layout.tileWidth + layout.gap && y >= 0 && y < layout.tileHeight + layout.gap;
  });
}
