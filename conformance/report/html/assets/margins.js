// A bar for each limit. The scale puts the limit at a third of the width and flattens beyond it,
// so that a margin of 5 % and one of a thousandfold both show.

function barPercent(seconds, limit) {
  return seconds <= 0 ? 0 : (100 * seconds) / (seconds + 2 * limit);
}

function marginBar({ worst, limit }) {
  const [shortest, longest, line] = [worst.shortest, worst.longest, limit.seconds].map((value) => barPercent(value, limit.seconds));
  return html("div", { class: "bar", "aria-hidden": true },
    html("i", { class: "certain", style: `left: 0; width: ${shortest}%` }),
    html("i", { class: "doubt", style: `left: ${shortest}%; width: ${longest - shortest}%` }),
    html("i", { class: "line", style: `left: ${line}%` }));
}

/** What is certain about the distance from the limit. */
function marginWords({ worst, limit, outcome }) {
  const spare = limit.maximum ? limit.seconds - worst.longest : worst.shortest - limit.seconds;
  const missed = limit.maximum ? worst.shortest - limit.seconds : limit.seconds - worst.longest;
  if (outcome === "met") return spare > 0 ? `, ${formatDuration(spare)} to spare` : "";
  return outcome === "violated" && missed > 0 ? `, missed by ${formatDuration(missed)}` : "";
}

function marginRow(margin, replay) {
  const { title, symbol, source, advisory, limit, worst, outcome } = margin;
  const tone = advisory && outcome === "violated" ? "warning" : outcome;
  const goToWorst = () => {
    replay.seek(replay.positionAt(margin.time));
    byId("list").focus();
  };
  return html("div", { class: `margin ${tone}` },
    html("span", { title: source }, title, html("span", { class: "quiet" }, symbol && ` ${symbol}`)),
    worst ? marginBar(margin) : html("span", { class: "quiet figures" }, "the busy flag ended every wait"),
    html("span", { class: "figures" },
      worst && link(worst.text, goToWorst),
      html("span", { class: "quiet" }, worst ? ` (${limit.text}${marginWords(margin)})` : limit.text)),
    html("span", { class: "toned" }, tone));
}

function showMargins(replay, margins) {
  const section = byId("margins");
  const idle = margins.filter(({ count }) => count === 0).map(({ title }) => title);
  section.hidden = margins.length === 0;
  section.append(...margins.filter(({ count }) => count > 0).map((margin) => marginRow(margin, replay)));
  if (idle.length > 0) section.append(html("p", { class: "quiet" }, `Not exercised by this capture: ${idle.join("; ")}.`));
}
