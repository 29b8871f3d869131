#pragma once

#include <bitset>

#include "conformance/engine/result.hpp"

namespace lcdscope {

// A capture that was drawn from decoded packets has edges, and perhaps times, that nobody recorded.

bool is_drawn(const Header& header);
/// As describe_resolution() of its timebase, unless it is drawn.
std::string describe_resolution(const Header& header);
/// By Quantity: the intervals between such edges.
std::bitset<quantity_count> drawn_quantities(const Header& header);
/// Says in `result` what was not measured, and takes out of it and of `findings` all that rests on made-up
/// times.
void discount_drawn_times(Result& result, std::vector<Finding>& findings);

}  // namespace lcdscope
