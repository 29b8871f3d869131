#pragma once

#include <algorithm>

#include "conformance/rules/ledger/rule_table.hpp"

namespace lcdscope {

constexpr bool pattern_matches(std::string_view pattern, std::string_view id) {
    if (pattern.ends_with('*')) return id.starts_with(pattern.substr(0, pattern.size() - 1));
    return id == pattern || id.substr(0, id.find('.')) == pattern;
}

/// A rule of the table. It is written as its id, "busy.write", and one that is misspelt does not compile.
class RuleId {
public:
    consteval RuleId(const char* id) {  // NOLINT(google-explicit-constructor)
        while (rule_table.at(index_).id != id) ++index_;
    }
    /// For an id that comes as data. Throws Error.
    static RuleId named(std::string_view id) {
        return RuleId(static_cast<std::size_t>(&rule_info(id) - all_rules().data()));
    }

    constexpr const RuleRow& row() const { return rule_table[index_]; }
    constexpr std::string_view id() const { return row().id; }
    bool operator==(const RuleId&) const = default;

private:
    constexpr explicit RuleId(std::size_t index) : index_(index) {}

    std::size_t index_ = 0;
};

/// Ids and groups with spaces between, "busy.write state", checked as RuleId is.
class RuleSet {
public:
    consteval RuleSet(const char* patterns) : patterns_(patterns) {  // NOLINT(google-explicit-constructor)
        for (std::string_view rest = patterns_; !rest.empty();) {
            const std::string_view pattern = take_word(rest);
            std::size_t index = 0;
            while (!pattern_matches(pattern, rule_table.at(index).id)) ++index;
        }
    }

    constexpr bool has(std::string_view id) const {
        for (std::string_view rest = patterns_; !rest.empty();) {
            if (pattern_matches(take_word(rest), id)) return true;
        }
        return false;
    }

private:
    static constexpr std::string_view take_word(std::string_view& text) {
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(std::min(word.size() + 1, text.size()));
        return word;
    }

    std::string_view patterns_;
};

inline bool is(const Finding& finding, RuleSet rules) { return rules.has(finding.rule); }

}  // namespace lcdscope
