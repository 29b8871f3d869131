#pragma once

// For the files that write JSON. Not installed: it exposes the JSON library.

#include <nlohmann/json.hpp>

#include "conformance/engine/result.hpp"

namespace lcdscope {

using Json = nlohmann::ordered_json;

template <typename T>
Json or_null(const std::optional<T>& value) {
    return value ? Json(*value) : Json();
}

/// Bytes that are not UTF-8, as a file's name may hold, are replaced.
inline std::string json_text(const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json json_of(const Screen& screen);
Json json_of(const Interval& interval);
Json json_of(const Timebase& timebase);
Json json_of(const Finding& finding, const Timebase& timebase);
Json json_of(const Result& result);
/// Adds "bus", "pins", "flags" and, where they apply, "address" and "wiring".
void add_reading(Json& object, const Reading& reading);

}  // namespace lcdscope
