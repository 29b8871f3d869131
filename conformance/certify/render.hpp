#pragma once

#include "conformance/certify/certificate.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope {

/// Every requirement of one module or, for several, their matrix and what would mend each.
std::string certificate_text(const Certificate& certificate, const Style& style = {});
/// The report of `check`, with "certificate" beside "results".
std::string certificate_json(const Certificate& certificate);
/// One test for each module and requirement.
std::string certificate_junit(const Certificate& certificate);
/// One self-contained, printable page.
std::string certificate_html(const Certificate& certificate);

}  // namespace lcdscope
