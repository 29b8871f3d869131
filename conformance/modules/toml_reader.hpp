#pragma once

// Strict reading of a TOML file that a person wrote. Include it from .cpp files only: toml++ is heavy.

#include <toml++/toml.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "captures/support/error.hpp"
#include "captures/support/time.hpp"

namespace lcdscope {

/// Throws Error with the file and line of a syntax error.
toml::table parse_toml(std::string_view text, const std::string& path);

/// "did you mean 'x'?" if one of `choices` is near `word`, else the list of them.
std::string suggest(std::string_view word, std::span<const std::string_view> choices);

/// A value with its dotted key. Each accessor throws Error, "FILE: line N: KEY: cause", on another type.
class TomlValue {
public:
    TomlValue(const toml::node& node, std::string path, std::string key = {});

    [[noreturn]] void fail(const std::string& cause) const;
    /// The last part of the key.
    const std::string& name() const { return name_; }

    bool is_table() const { return node_->is_table(); }
    bool is_array() const { return node_->is_array(); }
    bool is_number() const { return node_->is_number(); }
    /// Zero unless is_number().
    double number() const { return node_->value_or(0.0); }
    bool is_false() const { return node_->is_boolean() && !node_->value_or(true); }
    std::string text() const;
    bool flag() const;
    std::int64_t integer() const;
    /// A number with a unit, not negative.
    Duration duration() const;
    /// The place of the text among `choices`, in any letter case.
    std::size_t choice(std::span<const std::string_view> choices) const;
    /// Calls `parse` on the text, and adds the place to any Error that it throws.
    template <class Parse>
    auto parsed(Parse parse) const {
        const std::string value = text();
        try {
            return parse(value);
        } catch (const Error& error) {
            fail(error.what());
        }
    }

    std::vector<TomlValue> elements() const;
    /// Of a table, in the file's order.
    std::vector<TomlValue> members() const;
    std::optional<TomlValue> find(std::string_view key) const;
    TomlValue require(std::string_view key) const;
    /// Fails on the first member that is not one of `keys`.
    void allow(const std::vector<std::string_view>& keys) const;

private:
    const toml::table& table() const;
    TomlValue member(std::string_view key, const toml::node& node) const;
    [[noreturn]] void fail_type(std::string_view wanted) const;

    const toml::node* node_;
    std::string path_;
    std::string key_;
    std::string name_;
};

}  // namespace lcdscope
