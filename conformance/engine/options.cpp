#include "conformance/engine/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/rules/ledger/registry.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

std::uint8_t parse_address(const std::string& text) {
    const std::string lower = lower_case(trim(text));
    const char* const begin = lower.data() + (lower.starts_with("0x") ? 2 : 0);
    const char* const end = lower.data() + lower.size();
    unsigned address = 0x80;
    if (std::from_chars(begin, end, address, 16).ptr != end || address > 0x7F) {
        throw Error(fmt::format("--address: '{}' is not a 7-bit I²C address in hexadecimal, such as 0x27",
                                printable(text)));
    }
    return static_cast<std::uint8_t>(address);
}

double parse_supply(const std::string& text) {
    try {
        return parse_volts(text);
    } catch (const Error& error) {
        throw Error(fmt::format("--vdd: {}", error.what()));
    }
}

std::vector<std::pair<Pin, std::string>> parse_pins(const std::string& text) {
    std::vector<std::pair<Pin, std::string>> pins;
    for (const std::string_view item : split_list(text)) {
        const std::size_t equals = item.find('=');
        const auto pin = find_pin(trim(item.substr(0, equals)));
        if (equals == std::string_view::npos || trim(item.substr(equals + 1)).empty()) {
            throw Error(
                fmt::format("--pins: '{}' is not a pin and a channel, such as rs=D0", printable(item)));
        }
        if (!pin) {
            std::vector<std::string_view> names;
            for (const Pin known : all_pins()) names.push_back(pin_name(known));
            throw Error(fmt::format("--pins: no pin is called '{}'; the pins are {}",
                                    printable(item.substr(0, equals)), fmt::join(names, " ")));
        }
        if (std::ranges::count(pins, *pin, &std::pair<Pin, std::string>::first) > 0)
            throw Error(fmt::format("--pins: {} is given twice", pin_name(*pin)));
        pins.emplace_back(*pin, trim(item.substr(equals + 1)));
    }
    return pins;
}

/// Behind a backpack the display's pins in --pins are expander outputs: takes them out, as a wiring.
std::string take_wiring(std::vector<std::pair<Pin, std::string>>& pins, const std::optional<Bus>& bus) {
    const bool serial =
        std::ranges::any_of(pins, [](const auto& p) { return p.first == Pin::sda || p.first == Pin::latch; });
    std::string wiring;
    if (bus ? !bus_info(*bus).backpack : !serial) return wiring;
    std::erase_if(pins, [&](const auto& pin) {
        if (is_expander_output(pin.first)) wiring += fmt::format("{}={},", pin_name(pin.first), pin.second);
        return is_expander_output(pin.first);
    });
    return wiring;
}

Duration parse_glitch(const std::string& text) {
    if (lower_case(trim(text)) == "off") return {};
    const Duration width = parse_duration(text);
    // A bare number would be seconds.
    if (width < Duration{} || width > std::chrono::milliseconds{1})
        throw Error(
            fmt::format("--glitch: '{}' is not the length of a spike; give a time such as 100ns, or off",
                        printable(text)));
    return width;
}

std::vector<Pin> parse_inverted(const std::string& text) {
    const std::string word = lower_case(trim(text));
    constexpr auto every_pin = all_pins();
    if (word == "all") return {every_pin.begin(), every_pin.end()};
    std::vector<Pin> pins;
    for (const std::string_view name : split_list(word == "none" ? "" : std::string_view(word))) {
        const std::optional<Pin> pin = find_pin(name);
        if (!pin)
            throw Error(fmt::format("--invert: no pin is called '{}'; give pins such as rs,e, or all or none",
                                    printable(name)));
        if (std::ranges::count(pins, *pin) == 0) pins.push_back(*pin);
    }
    return pins;
}

void require_known_rules(const std::vector<std::string>& patterns) {
    for (const std::string& pattern : patterns) {
        const auto matches = [&](const RuleInfo& rule) { return rule_matches(pattern, rule.id); };
        if (std::ranges::none_of(all_rules(), matches)) rule_info(pattern);
    }
}

void require_pins_of_bus(const Plan& plan) {
    if (!plan.hints.bus) return;
    const BusInfo& bus = bus_info(*plan.hints.bus);
    for (const auto& [pin, channel] : plan.pins) {
        const bool spare_line = bus.parallel() && pin >= Pin::d0 && pin <= Pin::d3;
        if (!bus.has(pin) && !spare_line)
            throw Error(fmt::format("--pins: the bus {} has no pin {}", bus.id, pin_name(pin)));
    }
    if (plan.hints.wiring && !bus.backpack)
        throw Error(fmt::format("--wiring: the bus {} is no backpack", bus.id));
}

}  // namespace

Plan::Plan(const CheckOptions& options)
    : timing(options.timing),
      pins(parse_pins(options.pins)),
      expectation(options.expectation),
      strict(options.strict),
      record(options.record) {
    if (!options.module.empty()) profile = load_profile(options.module);
    if (profile) {
        timing_table(*profile, timing);
        hints.dialect = dialect_of(profile->chip.family);
        hints.family = profile->chip.family;
        size = profile->geometry;
    }
    if (!options.size.empty()) size = parse_geometry(options.size);
    if (size && size->chips() == 1) hints.absent.push_back(Pin::e2);
    if (!options.bus.empty()) hints.bus = parse_bus(options.bus);
    for (const Bus own : profile ? profile->buses : std::vector<Bus>{}) {
        if (hints.bus && descriptor_of(own).kind_of == hints.bus) hints.bus = own;
    }
    if (!options.glitch.empty()) hints.glitch = parse_glitch(options.glitch);
    if (!options.invert.empty()) hints.inverted = parse_inverted(options.invert);
    if (!options.address.empty()) hints.address = parse_address(options.address);
    std::erase_if(pins, [&](const auto& pin) {
        const bool none = lower_case(pin.second) == "none";
        if (none) hints.absent.push_back(pin.first);
        return none;
    });
    const std::string wiring = take_wiring(pins, hints.bus) + options.wiring;
    if (!wiring.empty()) hints.wiring = parse_wiring(wiring, hints.bus.value_or(Bus::pcf8574));
    require_pins_of_bus(*this);
    if (!options.samplerate.empty()) read.sample_period = parse_samplerate(options.samplerate);
    read.format = options.input_format;
    read.threads = options.threads;
    if (!options.power_on.empty()) power_on = parse_duration(options.power_on);
    if (!options.vdd.empty()) vdd = parse_supply(options.vdd);
    if (!options.expect.empty())
        expectation = std::make_shared<Expectation>(load_expectation(options.expect));
    for (const std::string& list : options.ignore) {
        for (const std::string_view pattern : split_list(list)) ignore.emplace_back(pattern);
    }
    require_known_rules(ignore);
}

}  // namespace lcdscope
