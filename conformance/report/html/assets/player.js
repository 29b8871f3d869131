// The display, its slider and its buttons.

const PLAY_TICK_MS = 60;
const MOST_PLAY_TICKS = 400;
const BLINK_MS = 400;

function showGlass(replay, finalText) {
  const canvas = byId("glass");
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const shows = (shade) => replay.picture.tiles.some((tile) => tile.includes(shade));
  let phase = still ? undefined : false;
  const draw = () => drawGlass(canvas, replay.picture, { phase });
  replay.watch(() => {
    draw();
    canvas.setAttribute("aria-label", replay.position === replay.last ? finalText : `The display at ${formatTime(replay.frame.time)}`);
    byId("display-status").textContent = replay.status;
    byId("unknown-dots").hidden = !shows(SHADE.unknown);
  });
  if (still) return;
  setInterval(() => {
    phase = !phase;
    if (shows(SHADE.blinkingOff) || shows(SHADE.blinkingOn)) draw();
  }, BLINK_MS);
}

function showSlider(replay, findings) {
  const slider = byId("slider");
  slider.max = replay.last;
  slider.addEventListener("input", () => replay.seek(Number(slider.value)));
  replay.watch(() => {
    const { time, text } = replay.frame;
    slider.value = replay.position;
    slider.setAttribute("aria-valuetext", `${formatTime(time)}: ${text}`);
    byId("moment").replaceChildren(html("span", { class: "quiet" }, formatTime(time)), ` ${text}`);
  });
  for (const { severity, time } of findings.filter(isFault).reverse()) {
    byId("marks").append(html("i", { class: severity, style: `left: ${(100 * replay.positionAt(time)) / (replay.last || 1)}%` }));
  }
}

/** A bus fills a screen in milliseconds, so playing goes from one visible change to the next. */
function showButtons(replay) {
  const stops = range(replay.last).filter((position) => replay.changesGlass(replay.frames[position]));
  const stopAfter = (count) => stops[firstIndex(stops.length, (i) => stops[i] > replay.position) + count - 1] ?? replay.last;
  const stopBefore = () => stops[firstIndex(stops.length, (i) => stops[i] >= replay.position) - 1] ?? 0;
  const button = byId("play");
  let timer = null;
  let playedTo = null;
  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const playTo = (position) => replay.seek((playedTo = position));
  button.addEventListener("click", () => {
    if (timer !== null) return pause();
    if (replay.position === replay.last) playTo(0);
    timer = setInterval(() => playTo(stopAfter(Math.ceil(stops.length / MOST_PLAY_TICKS) || 1)), PLAY_TICK_MS);
    button.textContent = "Pause";
  });
  replay.watch(() => {
    if (replay.position !== playedTo || replay.position === replay.last) pause();
  });
  byId("back").addEventListener("click", () => replay.seek(stopBefore()));
  byId("forward").addEventListener("click", () => replay.seek(stopAfter(1)));
}

function showPlayer(replay, report) {
  showGlass(replay, report.screenText);
  showSlider(replay, report.findings);
  showButtons(replay);
  const { leftOut } = replay.recording;
  byId("left-out").hidden = leftOut === 0;
  byId("left-out").textContent =
    `To keep this page small, the replay leaves out ${grouped(leftOut)} of ${grouped(report.operations)} operations. ` +
    "The verdict, the findings and the final screen cover them all.";
}
