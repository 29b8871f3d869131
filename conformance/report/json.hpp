#pragma once

#include <span>
#include <string>

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// One element of a report's "results", as compact JSON.
std::string result_json(const Result& result);
/// The whole report, from the JSON of each result.
std::string report_json(std::span<const std::string> results);

std::string screen_json(const Screen& screen);
std::string rules_json(const std::string& pattern);

}  // namespace lcdscope
