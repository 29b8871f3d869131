function showReport(report) {
  const replay = new Replay(report.recording);
  showFindings(replay, report);
  showPlayer(replay, report);
  showComparisons(replay, report.comparisons);
  showMemory(replay);
  new OperationList(replay);
  showVolts(report.volts);
  showMargins(replay, report.margins);
  byId("facts").append(...definitions(report.facts));
}

showReport(JSON.parse(byId("data").textContent));
