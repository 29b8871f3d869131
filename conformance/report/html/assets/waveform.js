// The lines around a finding, with the measured interval and the limit. Time 0 is the interval's start.

const WAVE = { top: 56, lane: 22, swing: 13, axis: 20, right: 10, character: 6.7 };

function laneLabel({ pin, channel }) {
  const name = pin.toUpperCase().replace(/^D(?=\d)/, "DB").replace("RW", "R/W");
  const label = [pin, name.toLowerCase()].includes(channel.toLowerCase()) ? name : `${name} ${channel}`;
  return label.length > 13 ? `${label.slice(0, 12)}…` : label;
}

/** `known` is the time up to which the last level is known to hold. */
function laneShapes(times, levels, known, x, top) {
  let trace = "";
  let floating = "";
  times.forEach((time, i) => {
    const [from, to] = [x(time), x(times[i + 1] ?? known)];
    if (levels[i] === "x") floating += `M${from} ${top}H${to}v${WAVE.swing}H${from}z`;
    else if (to > from) trace += `${trace && levels[i - 1] !== "x" ? "L" : "M"}${from} ${levels[i] === "1" ? top : top + WAVE.swing}H${to}`;
  });
  return [svg("path", { class: "floating", d: floating }), svg("path", { class: "trace", d: trace })];
}

function axisShapes(view, x, bottom, count) {
  const rough = (view.to - view.from) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((size) => size >= rough);
  const first = Math.ceil(view.from / step);
  return range(Math.floor(view.to / step) - first + 1).flatMap((i) => {
    const time = (first + i) * step;
    const nearEdge = time > view.to - rough / 2;
    return [
      svg("path", { class: "grid", d: `M${x(time)} ${WAVE.top - 4}V${bottom}` }),
      svg("text", { x: x(time), y: bottom + 13, "text-anchor": nearEdge ? "end" : "middle" }, time === 0 ? "0" : formatDuration(time)),
    ];
  });
}

/** A bracket from 0 to `length`, under its text. */
function bracket(kind, length, text, x, y, width) {
  const [from, to] = [x(Math.min(0, length)), x(Math.max(0, length))];
  const room = text.length * WAVE.character + 8;
  const place = { x: clamp((from + to - room) / 2 + 4, 4, Math.max(4, width - room)), y: y - 6 };
  return svg("g", { class: kind }, svg("path", { d: `M${from} ${y - 3}v6m0 -3H${to}m0 -3v6` }), svg("text", place, text));
}

function waveformShapes(finding, view, width) {
  const { waveform: { times, lanes }, length, measured, limit } = finding;
  const left = Math.max(...lanes.map((lane) => laneLabel(lane).length), 2) * WAVE.character + 16;
  const bottom = WAVE.top + lanes.length * WAVE.lane;
  const x = (time) => left + clamp((time - view.from) / (view.to - view.from), 0, 1) * (width - left - WAVE.right);
  const known = Math.max(times.at(-1), length) + (view.to - view.from) / 100;
  const [bandFrom, bandTo] = [x(Math.min(0, length)), x(Math.max(0, length))];
  const shapes = [
    ...axisShapes(view, x, bottom, Math.max(2, (width - left) / 90)),
    svg("rect", { class: "band", x: bandFrom - 1, width: bandTo - bandFrom + 2, y: WAVE.top - 4, height: bottom - WAVE.top + 4 }),
    ...lanes.flatMap((lane, i) => {
      const top = WAVE.top + i * WAVE.lane + 2;
      return [svg("text", { x: 8, y: top + 11 }, laneLabel(lane)), ...laneShapes(times, lane.levels, known, x, top)];
    }),
  ];
  if (measured) shapes.push(bracket("measured", length, `measured ${measured.text}`, x, 21, width));
  if (limit) {
    const reach = svg("path", { class: "reach", d: `M${x(limit.seconds)} 44V${bottom}` });
    shapes.push(fill(bracket("limit", limit.seconds, limit.text, x, 44, width), {}, [reach]));
  }
  return { shapes, height: bottom + WAVE.axis };
}

/** The interval and its limit with a little on each side; for a finding at one instant, the edges near it. */
function firstView({ waveform: { times }, length, limit }) {
  let [from, to] = [Math.min(0, length), Math.max(0, length, limit?.seconds ?? 0)];
  if (!limit || from === to) {
    from = Math.min(from, times[Math.max(0, firstIndex(times.length, (i) => times[i] >= from) - 3)]);
    to = Math.max(to, times[Math.min(times.length - 1, firstIndex(times.length, (i) => times[i] > to) + 2)]);
  }
  const padding = (to - from || 1e-6) * (limit ? 0.35 : 0.08);
  return { from: from - padding, to: to + padding };
}

function waveformFigure(finding) {
  const picture = svg("svg", { role: "img", "aria-label": `The waveform at ${formatTime(finding.from)}` });
  let view = firstView(finding);
  const draw = () => {
    if (picture.clientWidth === 0) return;
    const { shapes, height } = waveformShapes(finding, view, picture.clientWidth);
    picture.setAttribute("height", height);
    picture.replaceChildren(...shapes);
  };
  // Zooming keeps the end of the measured interval in place while it is in view.
  const zoomed = (factor) => {
    const span = view.to - view.from;
    const pivot = finding.length > view.from && finding.length < view.to ? finding.length : view.from + span / 2;
    const scale = clamp(span * factor, 1e-9, 1e4) / span;
    return { from: pivot + (view.from - pivot) * scale, to: pivot + (view.to - pivot) * scale };
  };
  const moved = (share) => ({ from: view.from + share * (view.to - view.from), to: view.to + share * (view.to - view.from) });
  const tool = (text, title, next) => {
    const click = () => {
      view = next();
      draw();
    };
    return html("button", { type: "button", title, "aria-label": title, click }, text);
  };
  const tools = html("div", { class: "tools" },
    html("span", { class: "quiet" }, `0 is at ${formatTime(finding.from)}`),
    tool("‹", "Earlier", () => moved(-0.3)), tool("›", "Later", () => moved(0.3)),
    tool("−", "Zoom out", () => zoomed(2.5)), tool("+", "Zoom in", () => zoomed(0.4)),
    tool("Fit", "Fit the interval", () => firstView(finding)));
  // The row of tools is as wide as the picture, and drawing does not resize it.
  new ResizeObserver(draw).observe(tools);
  return html("div", { class: "waveform" }, picture, tools);
}
