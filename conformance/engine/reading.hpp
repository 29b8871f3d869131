#pragma once

#include "conformance/engine/result.hpp"

namespace lcdscope {

Reading describe_setup(const Setup& setup, const Header& header);

/// "sampled at 24 MHz (stated in the file)".
std::string describe_resolution(const Timebase& timebase);

}  // namespace lcdscope
