function showReport(report) {
  const replay = new Replay(report.recording);
  showFindings(replay, report.findings);
  showPlayer(replay, report);
  showComparisons(replay, report.comparisons);
  showMemory(replay);
  new OperationList(replay);
  showMargins(replay, report.margins);
  byId("facts").append(...definitions(report.facts));
}

showReport(JSON.parse(byId("data").textContent));
