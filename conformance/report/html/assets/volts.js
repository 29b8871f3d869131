// An analog trace around the worst case of a limit, with the levels that it is held to. Time 0 is where the
// judged stretch begins.

const TRACE = { top: 56, height: 130, left: 44, right: 92 };

function traceShapes({ plot: { times, volts, levels }, length, seen, limit, longest }, width) {
  const view = { from: times[0], to: Math.max(times.at(-1), longest ?? 0, times[0] + 1e-12) };
  const values = [0, ...volts, ...levels.map(([, level]) => level)];
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const bottom = TRACE.top + TRACE.height;
  const x = (time) => TRACE.left + clamp((time - view.from) / (view.to - view.from), 0, 1) * (width - TRACE.left - TRACE.right);
  const y = (level) => bottom - 6 - ((level - least) / (most - least || 1)) * (TRACE.height - 12);
  const step = Math.ceil((most - least) / 6) || 1;
  const scale = range(Math.floor(most / step) + 1).map((i) =>
    svg("text", { x: TRACE.left - 6, y: y(i * step) + 4, "text-anchor": "end" }, `${i * step} V`));
  const limits = levels.map(([name, level]) => svg("g", { class: "limit" },
    svg("path", { class: "reach", d: `M${TRACE.left} ${y(level)}H${width - TRACE.right}` }),
    svg("text", { x: width - TRACE.right + 4, y: y(level) + 4 }, `${name} ${Number(level.toFixed(2))} V`)));
  const shapes = [
    ...axisShapes(view, x, bottom, Math.max(2, (width - TRACE.left - TRACE.right) / 90)),
    svg("rect", { class: "band", x: x(0) - 1, width: x(length) - x(0) + 2, y: TRACE.top - 4, height: TRACE.height + 4 }),
    ...scale,
    svg("path", { class: "trace", d: times.map((time, i) => `${i ? "L" : "M"}${x(time).toFixed(1)} ${y(volts[i]).toFixed(1)}`).join("") }),
    ...limits,
    bracket("measured", length, `measured ${seen}`, x, longest ? 21 : 44, width),
  ];
  if (longest) shapes.push(bracket("limit", longest, limit, x, 44, width));
  return { shapes, height: bottom + WAVE.axis };
}

function traceFigure(margin) {
  const label = `${margin.line} at ${formatTime(margin.from)}`;
  const picture = svg("svg", { role: "img", "aria-label": `The analog trace of ${label}, with its limits` });
  const caption = html("div", { class: "tools" }, html("span", { class: "quiet" }, `0 is ${label}`));
  new ResizeObserver(() => {
    if (picture.clientWidth === 0) return;
    const { shapes, height } = traceShapes(margin, picture.clientWidth);
    picture.setAttribute("height", height);
    picture.replaceChildren(...shapes);
  }).observe(caption);
  return html("div", { class: "waveform" }, picture, caption);
}

function showVolts(margins) {
  const section = byId("volts");
  section.hidden = margins.length === 0;
  section.lastElementChild.append(...margins.map((margin) => html("div", { class: margin.outcome },
    html("p", {}, html("span", { class: "toned" }, margin.outcome), ` ${margin.title}: ${margin.seen}`,
      html("span", { class: "quiet", title: margin.source }, ` (${margin.limit}; judged on ${margin.lines.join(", ")})`)),
    margin.plot && traceFigure(margin))));
}
