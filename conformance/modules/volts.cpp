#include "conformance/modules/volts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "captures/formats/csv_cells.hpp"
#include "captures/support/text.hpp"
#include "conformance/modules/limits.hpp"
#include "conformance/modules/volts_reader.hpp"

namespace lcdscope {
namespace {

InputLevel parse_input_level(const std::string& text) {
    const std::string word = squeezed(text);
    if (!word.ends_with("vdd")) return {.volts = parse_volts(text)};
    const auto share = parse_real_cell(word.substr(0, word.size() - 3));
    if (!share || *share <= 0 || *share >= 1)
        throw Error(fmt::format("{} is not a share of the supply such as \"0.7 VDD\"", excerpt(text)));
    return {.of_supply = *share};
}

std::string level_words(const InputLevel& level) {
    return level.of_supply > 0 ? fmt::format("{:g} VDD", level.of_supply) : format_volts(level.volts);
}

std::string pair_words(const VoltLimits::Inputs::Pair& pair) {
    return fmt::format("high from {}, low up to {}", level_words(pair.high), level_words(pair.low));
}

VoltLimits::Inputs::Pair read_level_pair(const TomlValue& table) {
    return {table.require("high").parsed(parse_input_level), table.require("low").parsed(parse_input_level)};
}

Unobservable read_supply(const TomlValue& table, VoltLimits::Supply& supply) {
    table.allow({"lowest", "nominal", "highest", "source"});
    const auto volts = [&](std::string_view key) { return table.require(key).parsed(parse_volts); };
    supply = {volts("lowest"), table.find("nominal") ? volts("nominal") : 0, volts("highest"),
              read_prose(table.require("source"))};
    if (supply.lowest > supply.highest) table.require("lowest").fail("must not be above highest");
    if (supply.nominal > 0 && (supply.nominal < supply.lowest || supply.nominal > supply.highest))
        table.require("nominal").fail("must lie between lowest and highest");
    const auto figure = [](double value) {
        return fmt::format("{:.{}f}", value, std::lround(value * 100) % 10 == 0 ? 1 : 2);
    };
    return {VoltLimits::Supply::name,
            fmt::format("{} to {} V", figure(supply.lowest), figure(supply.highest)), supply.source};
}

Unobservable read_inputs(const TomlValue& table, VoltLimits::Inputs& inputs) {
    table.allow({"high", "low", "below", "note", "source"});
    inputs = {.usual = read_level_pair(table), .source = read_prose(table.require("source"))};
    std::string words = pair_words(inputs.usual);
    if (const auto below = table.find("below")) {
        below->allow({"supply", "high", "low"});
        inputs.on_low_supply = read_level_pair(*below);
        inputs.low_supply = below->require("supply").parsed(parse_volts);
        words +=
            fmt::format(" ({} below {})", pair_words(inputs.on_low_supply), format_volts(inputs.low_supply));
    }
    if (const auto note = table.find("note")) words += "; " + read_prose(*note);
    return {VoltLimits::Inputs::name, words, inputs.source};
}

Unobservable read_edges(const TomlValue& table, VoltLimits::Edges& edges) {
    table.allow({"name", "longest", "below", "i2c", "source"});
    const auto name = table.find("name");
    edges = {.name = name ? read_prose(*name) : "E rise and fall time",
             .source = read_prose(table.require("source"))};
    if (const auto i2c = table.find("i2c")) edges.on_i2c = i2c->duration();
    if (!edges.on_i2c || table.find("longest")) edges.usual = table.require("longest").duration();
    std::string words = "at most " + format_duration(edges.usual ? *edges.usual : *edges.on_i2c);
    if (const auto below = table.find("below")) {
        below->allow({"supply", "longest"});
        edges.on_low_supply = below->require("longest").duration();
        edges.low_supply = below->require("supply").parsed(parse_volts);
        words += fmt::format(" ({} below {})", format_duration(edges.on_low_supply),
                             format_volts(edges.low_supply));
    }
    if (edges.usual && edges.on_i2c) words += fmt::format(" ({} on I²C)", format_duration(*edges.on_i2c));
    return {edges.name, words, edges.source};
}

}  // namespace

double parse_volts(std::string_view text) {
    constexpr double highest_logic_supply = 20;
    std::string word = squeezed(text);
    const bool milli = word.ends_with("mv");
    word.resize(word.size() - (milli ? 2 : word.ends_with('v') ? 1 : 0));
    std::ranges::replace(word, 'v', '.');
    const double volts = parse_real_cell(word).value_or(0) / (milli ? 1000 : 1);
    if (volts <= 0 || volts > highest_logic_supply)
        throw Error(fmt::format("{} is not a voltage such as 5 or 3.3V", excerpt(text)));
    // To the millivolt, so that 4.5 compares equal however it was written.
    return std::round(volts * 1000) / 1000;
}

std::string format_volts(double volts) { return fmt::format("{:g} V", std::round(volts * 100) / 100 + 0.0); }

void read_volts(const TomlValue& section, Profile& profile) {
    section.allow({"edges", "supply", "inputs"});
    const auto list = [&](const std::string& replaced, Unobservable row) {
        std::erase_if(profile.unobservable,
                      [&](const Unobservable& old) { return old.name == row.name || old.name == replaced; });
        profile.unobservable.push_back(std::move(row));
    };
    VoltLimits& limits = profile.volts;
    const std::string inherited_edges = limits.edges ? limits.edges->name : "";
    if (const auto table = section.find("edges"))
        list(inherited_edges, read_edges(*table, limits.edges.emplace(VoltLimits::Edges{})));
    if (const auto table = section.find("supply"))
        list("", read_supply(*table, limits.supply.emplace(VoltLimits::Supply{})));
    if (const auto table = section.find("inputs"))
        list("", read_inputs(*table, limits.inputs.emplace(VoltLimits::Inputs{})));
}

void forget_volts(const std::string& name, VoltLimits& limits) {
    if (name == VoltLimits::Supply::name) limits.supply.reset();
    if (name == VoltLimits::Inputs::name) limits.inputs.reset();
    if (limits.edges && name == limits.edges->name) limits.edges.reset();
}

}  // namespace lcdscope
