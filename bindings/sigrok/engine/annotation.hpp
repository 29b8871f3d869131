#pragma once

// What each thing is called on the screen. The kinds are the annotation classes of lcdscope/common.py.

#include "conformance/engine/result.hpp"

namespace lcdscope::sigrok {

struct Annotation {
    std::string_view kind;
    Ticks from = 0;
    Ticks to = 0;
    /// Longest first. A viewer shows the longest that fits.
    std::vector<std::string> labels;
};

Annotation transaction_annotation(const Transaction& transaction, const Setup& setup);
Annotation operation_annotation(const Step& step);
Annotation busy_annotation(const Step& step, const Timebase& timebase);
/// `so_far` marks a finding that the rest of the capture might withdraw.
Annotation finding_annotation(const Finding& finding, bool so_far);
Annotation setup_annotation(const Setup& setup, const Profile& profile, Ticks from, Ticks to);
/// None while no cell is known.
std::vector<std::string> screen_labels(const Screen& screen);

}  // namespace lcdscope::sigrok
