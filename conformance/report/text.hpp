#pragma once

#include "conformance/engine/result.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope {

/// The whole report of `check`: screen, findings, verdict.
std::string text_report(const Result& result, const Style& style = {});

/// Its parts, for those who arrange them otherwise.
std::string finding_text(const Finding& finding, const Timebase& timebase, const Style& style = {});
std::string mismatch_text(const ScreenMismatch& mismatch, const Timebase& timebase, const Style& style = {});
/// "1 violation, 2 warnings", or "no findings".
std::string findings_summary(const Result& result);
/// "PASS", in its colour.
std::string verdict_text(Verdict verdict, const Style& style);

/// The registry for `lcdscope rules`: every rule on a line, or those that `pattern` matches in full. Throws
/// Error.
std::string rules_text(const std::string& pattern, const Style& style = {});

/// "  code:   send (lcd.c:40) ← main (main.c:7)", folded; empty if there are no lines.
std::string code_lines_text(std::string_view label, const std::vector<CodeLine>& lines);

}  // namespace lcdscope
