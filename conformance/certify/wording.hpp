#pragma once

// The words that every form of the certificate shares. All are safe for a terminal.

#include "conformance/certify/certificate.hpp"

namespace lcdscope {

std::string limit_words(const Requirement& requirement);
std::string worst_words(const Requirement& requirement);
std::string margin_words(const Requirement& requirement);
/// "violated", "unresolved (advisory)", "violated (ignored)".
std::string status_words(const Requirement& requirement);
/// "boot.sr at 94.114 ms", with the detail if there is one.
std::string evidence_words(const Requirement& requirement);
/// The fix, or the sample rate that would settle it.
std::string advice_words(const Requirement& requirement);

/// "MOP-AL242A (S6A0069), sheet timing".
std::string module_words(const ModuleCertificate& module);
/// "pass", or "not applicable".
std::string_view verdict_words(const ModuleCertificate& module);
/// "1 violated, 18 met, 7 not exercised, 3 not observable; 9 of 14 scenarios".
std::string tally_words(const ModuleCertificate& module);
/// What its rows rest on, each once.
std::vector<std::string> assumptions_of(const ModuleCertificate& module);
/// "4-bit bus, RS=D0 E=D1 DB4-7=D2-D5".
std::string bus_words(const Result& result);
/// One for each capture that could be judged, for its bus and its final screen.
std::vector<const Result*> shown_results(const Certificate& certificate);
/// The titles of the requirements with that status.
std::vector<std::string> titles_with(const ModuleCertificate& module, Status status);
/// The tally of one module, or how many of several pass.
std::string outcome_words(const Certificate& certificate);
/// The options that it rests on; empty if there are none.
std::string condition_words(const Certificate& certificate);

/// Each module's profile and those that it inherits, as a digest and a label.
std::vector<std::pair<std::string, std::string>> profile_digests(const Certificate& certificate);

/// A requirement that some module does not meet, with its row in each module, if it has one there.
struct MatrixRow {
    std::string title;
    std::vector<const Requirement*> cells;
};
std::vector<MatrixRow> matrix_of(const Certificate& certificate);

}  // namespace lcdscope
