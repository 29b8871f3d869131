#pragma once

#include "conformance/detect/fit.hpp"
#include "conformance/modules/profile.hpp"

namespace lcdscope {

struct ModuleGuess {
    std::shared_ptr<const Profile> profile;
    std::string timing;
    /// For the report; empty for the default module.
    std::string why;
};

/// The controller that the first stretch of a capture is addressed to: an HD44780 unless something says
/// otherwise.
ModuleGuess infer_module(Fit fit, std::span<const Edge> stretch, const Timebase& timebase);

}  // namespace lcdscope
