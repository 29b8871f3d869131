const isFault = ({ severity }) => severity === "violation" || severity === "warning";

function findingElement(finding, replay, volts) {
  const { rule, severity, count, time, message, follows, consequences } = finding;
  const when = count > 1 ? `${grouped(count)} times, ${finding.when}` : finding.when;
  const summary = html("summary", {},
    html("span", { class: "tags" },
      html("span", { class: "toned" }, severity), html("code", {}, rule), html("span", { class: "quiet" }, when),
      follows && html("span", { class: "quiet" }, `follows from ${follows}`)),
    html("span", { class: "message" }, message));
  const traced = volts.find((margin) => margin.rule === rule);
  const body = html("div", { class: "body" },
    html("dl", {}, definitions([
      ["Seen", finding.detail],
      ["Holds", finding.holds],
      ["Fix", finding.fix],
      ["Settle", finding.settleRate && `capture at ${finding.settleRate} or faster`],
      ["Source", finding.source],
    ])),
    traced ? traced.plot && traceFigure(traced) : finding.waveform && waveformFigure(finding));
  const details = html("details", { class: `finding ${severity}` }, summary, body);
  summary.addEventListener("click", () => {
    if (!details.open) replay.seek(replay.positionAt(time));
  });
  const following = consequences.map((consequence) => findingElement(consequence, replay, volts));
  return html("div", {}, details, following.length > 0 && html("div", { class: "consequences" }, following));
}

function showFindings(replay, { findings, volts }) {
  const section = byId("findings");
  if (!findings.some(isFault)) section.append(html("p", { class: "pass toned" }, "No violations and no warnings."));
  section.append(...findings.map((finding) => findingElement(finding, replay, volts)));
  if (findings.length > 0 && isFault(findings[0])) section.querySelector("details").open = true;
}
