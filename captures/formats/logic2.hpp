#pragma once

#include <map>

#include "captures/stream/analog_source.hpp"
#include "captures/stream/lattice.hpp"

namespace lcdscope {

inline constexpr const char* logic2_binary_format = "Saleae Logic 2 binary export";

/// None if it is no time that a capture can have.
std::optional<Picoseconds> logic2_time(double seconds);

// Each takes the files of one export by channel number. `name` is for messages.
std::unique_ptr<Source> open_logic2_digital(std::string name, std::map<std::size_t, Input>& inputs,
                                            const ReadOptions& options);
Traces logic2_traces(std::string name, const std::map<std::size_t, File>& files, const ReadOptions& options);

}  // namespace lcdscope
