#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <vector>

#include "conformance/engine/result.hpp"
#include "conformance/report/picture/dots.hpp"

namespace lcdscope {

/// Gives each distinct value a number, so that a page holds it once.
template <class Value>
class Numbering {
public:
    int number(const Value& value) {
        const auto [place, added] = numbers_.try_emplace(value, static_cast<int>(values_.size()));
        if (added) values_.push_back(value);
        return place->second;
    }
    const std::vector<Value>& values() const { return values_; }

private:
    std::map<Value, int> numbers_;
    std::vector<Value> values_;
};

/// {columns, rows, tileWidth, tileHeight, gap, palette}, for assets/glass.js.
nlohmann::json layout_json(const DotLayout& layout, const Profile& profile);
/// One digit a dot, row by row: its Shade.
std::string tile_digits(const Tile& tile, const DotLayout& layout);
/// {index, time, text}.
nlohmann::json step_summary_json(const Step& recorded, const Timebase& timebase);

/// The run as changes to one list of numbers, for assets/replay.js, which therefore needs no controller
/// model. Its size is bounded: steps beyond the bound are left out.
nlohmann::json recording_json(const Result& result);

}  // namespace lcdscope
