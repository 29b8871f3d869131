#include "conformance/engine/reading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "captures/support/text.hpp"
#include "conformance/detect/names.hpp"

namespace lcdscope {
namespace {

std::string shell_word(const std::string& text) {
    const auto plain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("_-=,./+:").find(static_cast<char>(c)) != std::string_view::npos;
    };
    if (std::ranges::all_of(text, plain)) return text;
    std::string quoted = "'";
    for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
    return quoted + "'";
}

/// "D2-D5" for names that count up, else all of them.
std::string name_range(const std::vector<std::string>& names) {
    for (std::size_t i = 1; i < names.size(); ++i) {
        std::string next = names[i - 1];
        const std::size_t digit = next.find_last_of("012345678");
        if (digit != std::string::npos) ++next[digit];
        if (digit == std::string::npos || next != names[i]) return fmt::to_string(fmt::join(names, ","));
    }
    return names.front() + "-" + names.back();
}

}  // namespace

Reading describe_setup(const Setup& setup, const Header& header) {
    Reading reading{setup};
    std::vector<std::string> parts;
    std::vector<std::string> data;
    std::vector<std::string> assignments;
    // The data lines are given as a range, unless it has a gap.
    const bool data_missing =
        std::ranges::any_of(setup.missing, [](Pin pin) { return pin >= Pin::d0 && pin <= Pin::d7; });
    const bool whole_top = data_missing && setup.missing[0] == Pin::d0;
    for (const Pin pin : all_pins()) {
        if (!setup.pins.has(pin)) continue;
        const std::string label = channel_label(header.channels, setup.pins.bit(pin));
        const std::string name = printable(label);
        reading.pins.emplace_back(pin_name(pin), label);
        assignments.push_back(fmt::format("{}={}", pin_name(pin), name));
        if (pin < Pin::d0 || pin > Pin::d7 || (data_missing && !whole_top)) {
            parts.push_back(pin_title(pin) + "=" + name);
            continue;
        }
        data.push_back(name);
        if (pin == Pin::d7) parts.push_back(fmt::format("DB{}-7={}", 8 - data.size(), name_range(data)));
    }
    reading.summary = fmt::to_string(fmt::join(parts, " "));
    reading.flags = fmt::format("--bus {} --pins {}", bus_info(setup.bus).id,
                                shell_word(fmt::to_string(fmt::join(assignments, ","))));
    if (setup.inverted != 0) reading.flags += " --invert " + inverted_pins(setup);
    if (setup.address) {
        reading.summary += fmt::format(" at 0x{:02X}", *setup.address);
        reading.flags += fmt::format(" --address 0x{:02X}", *setup.address);
    }
    if (setup.wiring) {
        const std::string wiring =
            setup.wiring->name.empty() ? wiring_pins(*setup.wiring) : setup.wiring->name;
        reading.summary += ", wiring " + wiring;
        reading.flags += " --wiring " + shell_word(wiring);
    }
    return reading;
}

std::string describe_resolution(const Timebase& timebase) {
    if (!timebase.known) return "no sample rate";
    if (timebase.exact()) return "exact times, as from a simulator";
    const std::string what = "sampled at " + format_rate(timebase.samplerate());
    return timebase.why.empty() ? what : fmt::format("{} ({})", what, timebase.why);
}

}  // namespace lcdscope
