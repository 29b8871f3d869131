#include "conformance/modules/toml_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <sstream>

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::size_t spelling_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

/// toml++ recurses once for each part of a dotted key, without a bound.
void refuse_endless_keys(std::string_view text, const std::string& path) {
    constexpr int most_dots = 200;
    int line = 1;
    int dots = 0;
    for (const char c : text) {
        if (c == '.' && ++dots > most_dots)
            throw Error(
                printable(fmt::format("{}: line {}: over {} dots in one line", path, line, most_dots)));
        if (c != '\n') continue;
        ++line;
        dots = 0;
    }
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::string& path) {
    refuse_endless_keys(text, path);
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        throw Error(printable(fmt::format("{}: line {}: not valid TOML: {}", path, error.source().begin.line,
                                          error.description())));
    }
}

std::string suggest(std::string_view word, std::span<const std::string_view> choices) {
    const std::string lower = lower_case(word);
    const auto distance = [&](std::string_view choice) {
        return spelling_distance(lower, lower_case(choice));
    };
    const auto nearest = std::ranges::min_element(choices, {}, distance);
    if (nearest != choices.end() && distance(*nearest) <= 1 + (nearest->size() / 4)) {
        return fmt::format("did you mean '{}'?", *nearest);
    }
    return fmt::format("use one of {}", fmt::join(choices, ", "));
}

TomlValue::TomlValue(const toml::node& node, std::string path, std::string key)
    : node_(&node), path_(std::move(path)), key_(std::move(key)) {}

void TomlValue::fail(const std::string& cause) const {
    const auto line = std::max<toml::source_index>(node_->source().begin.line, 1);
    throw Error(
        printable(fmt::format("{}: line {}: {}{}{}", path_, line, key_, key_.empty() ? "" : ": ", cause)));
}

void TomlValue::fail_type(std::string_view wanted) const {
    std::ostringstream found;
    found << node_->type();
    fail(fmt::format("expected {}, found {}", wanted, found.str()));
}

std::string TomlValue::text() const {
    const auto* value = node_->as_string();
    if (value == nullptr) fail_type("text in quotes");
    return value->get();
}

bool TomlValue::flag() const {
    const auto* value = node_->as_boolean();
    if (value == nullptr) fail_type("true or false");
    return value->get();
}

std::int64_t TomlValue::integer() const {
    const auto* value = node_->as_integer();
    if (value == nullptr) fail_type("a whole number");
    return value->get();
}

Duration TomlValue::duration() const {
    if (!node_->is_string()) fail_type("a time with its unit, in quotes, such as \"230 ns\"");
    const Duration value = parsed(parse_duration);
    if (value < Duration::zero()) fail("a time cannot be negative");
    if (value != Duration::zero() && !lower_case(trim(text())).ends_with('s')) {
        fail(fmt::format("\"{}\" has no unit; add ns, us, ms or s", text()));
    }
    return value;
}

std::size_t TomlValue::choice(std::span<const std::string_view> choices) const {
    const std::string word = text();
    const auto found = std::ranges::find(choices, lower_case(trim(word)), lower_case);
    if (found == choices.end()) fail(fmt::format("unknown value '{}'; {}", word, suggest(word, choices)));
    return static_cast<std::size_t>(found - choices.begin());
}

std::vector<TomlValue> TomlValue::elements() const {
    const auto* array = node_->as_array();
    if (array == nullptr) fail_type("a list");
    std::vector<TomlValue> values;
    for (const toml::node& element : *array) values.emplace_back(element, path_, key_);
    return values;
}

const toml::table& TomlValue::table() const {
    const auto* table = node_->as_table();
    if (table == nullptr) fail_type("a table");
    return *table;
}

TomlValue TomlValue::member(std::string_view key, const toml::node& node) const {
    TomlValue value(node, path_, key_.empty() ? std::string(key) : fmt::format("{}.{}", key_, key));
    value.name_ = key;
    return value;
}

std::vector<TomlValue> TomlValue::members() const {
    std::vector<TomlValue> values;
    for (const auto& [key, node] : table()) values.push_back(member(key.str(), node));
    std::ranges::stable_sort(values, {},
                             [](const TomlValue& value) { return value.node_->source().begin.line; });
    return values;
}

std::optional<TomlValue> TomlValue::find(std::string_view key) const {
    const toml::node* node = table().get(key);
    if (node == nullptr) return std::nullopt;
    return member(key, *node);
}

TomlValue TomlValue::require(std::string_view key) const {
    std::optional<TomlValue> value = find(key);
    if (!value) fail(fmt::format("'{}' is missing", key));
    return *value;
}

void TomlValue::allow(const std::vector<std::string_view>& keys) const {
    for (const TomlValue& value : members()) {
        if (std::ranges::find(keys, value.name()) == keys.end())
            value.fail("unknown key; " + suggest(value.name(), keys));
    }
}

}  // namespace lcdscope
