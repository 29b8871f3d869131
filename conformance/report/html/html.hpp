#pragma once

#include <string>

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// One self-contained page. The replay, the operations and the waveforms need CheckOptions::record.
std::string render_html(const Result& result);

}  // namespace lcdscope
