#include "captures/formats/vcd_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "captures/stream/resolution.hpp"
#include "captures/support/limits.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

using VcdSection = std::vector<std::string>;

/// A variable's name, and the indices of its leftmost and rightmost bits.
struct VcdName {
    std::string stem;
    std::optional<std::pair<std::int64_t, std::int64_t>> range;
};

VcdName split_vcd_name(std::span<const std::string> words, std::uint32_t width) {
    std::string name;
    for (const std::string& word : words) {
        const bool in_brackets =
            word.starts_with('[') || (name.find('[') != std::string::npos && !name.ends_with(']'));
        name += name.empty() || in_brackets ? word : " " + word;
    }
    name = as_utf8(name);
    const std::size_t open = name.rfind('[');
    const std::size_t colon = name.rfind(':');
    if (name.ends_with(']') && open != std::string::npos && colon != std::string::npos && open < colon) {
        const auto left = whole_number<std::int32_t>(name.substr(open + 1, colon - open - 1));
        const auto right = whole_number<std::int32_t>(name.substr(colon + 1, name.size() - colon - 2));
        if (left && right && std::abs(std::int64_t{*left} - *right) + 1 == width) {
            return {name.substr(0, open), {{*left, *right}}};
        }
    }
    if (width == 1) return {name, std::nullopt};
    return {name, {{width - 1, 0}}};
}

bool holds_logic_levels(std::string_view type) {
    constexpr std::string_view others[] = {"event",    "parameter", "real",  "real_parameter",
                                           "realtime", "shortreal", "string"};
    return std::ranges::find(others, type) == std::end(others);
}

class VcdHeaderParser {
public:
    explicit VcdHeaderParser(VcdWords& words) : words_(words) {}

    VcdHeader parse() {
        for (;;) {
            const std::string keyword = lower_case(next_word());
            // Some writers put a line of their own before or between the sections.
            if (!keyword.starts_with('$') || keyword == "$end") {
                if (keyword.starts_with('#') && !header_.widths.empty())
                    words_.fail("$enddefinitions is missing");
                continue;
            }
            const VcdSection section = read_section(keyword);
            if (keyword == "$enddefinitions") break;
            if (keyword == "$var") add_variable(section);
            if (keyword == "$scope") enter_scope(section);
            if (keyword == "$upscope") leave_scope();
            if (keyword == "$timescale") set_timescale(fmt::format("{}", fmt::join(section, "")));
            if (keyword == "$comment" || keyword == "$version")
                read_remark(fmt::format("{}", fmt::join(section, " ")));
        }
        header_.from_analyzer |= looks_like_logic1();
        if (header_.channels.empty()) words_.fail("the file declares no logic signals");
        return std::move(header_);
    }

private:
    void read_remark(const std::string& text) {
        remarked_ = true;
        if (!header_.sample_period) header_.sample_period = stated_period(text);
        const std::string lower = lower_case(text);
        for (const std::string_view program : {"libsigrok", "saleae", "dsview", "kingst"})
            header_.from_analyzer |= lower.find(program) != std::string::npos;
    }

    /// Saleae's Logic 1 does not sign its files, as simulators do. They have single wires in one scope.
    bool looks_like_logic1() const {
        return !remarked_ && header_.timescale == Ratio{1, 1'000'000'000} &&
               std::ranges::all_of(header_.widths, [](std::uint32_t width) { return width == 1; }) &&
               std::ranges::all_of(header_.channels, [](const Channel& c) { return c.scope == "top"; });
    }

    std::string_view next_word() {
        const std::string_view word = words_.next();
        if (word.empty()) words_.fail("the file ends before $enddefinitions, so it holds no samples");
        return word;
    }

    VcdSection read_section(std::string_view keyword) {
        if (++sections_ > max_vcd_sections) {
            words_.fail(fmt::format("the header has more than the limit of {} sections; dump fewer scopes",
                                    max_vcd_sections));
        }
        VcdSection section;
        std::size_t bytes = 0;
        for (std::string_view word = next_word(); word.size() != 4 || lower_case(word) != "$end";
             word = next_word()) {
            bytes += word.size() + 1;
            if (bytes > max_metadata_bytes) {
                words_.fail(fmt::format("section {} is larger than the limit of {} MiB", excerpt(keyword),
                                        max_metadata_bytes >> 20));
            }
            section.emplace_back(word);
        }
        return section;
    }

    void enter_scope(const VcdSection& section) {
        scope_lengths_.push_back(scope_.size());
        if (section.size() > 1) scope_ += (scope_.empty() ? "" : ".") + as_utf8(section[1]);
        charge(sizeof(std::size_t) + scope_.size() - scope_lengths_.back());
    }

    void leave_scope() {
        if (scope_lengths_.empty()) return;
        scope_.resize(scope_lengths_.back());
        scope_lengths_.pop_back();
    }

    void set_timescale(std::string text) {
        text = lower_case(text);
        const std::size_t unit_at = std::min(text.find_first_not_of("0123456789"), text.size());
        const auto count = whole_number<std::int32_t>(text.substr(0, unit_at));
        std::string_view unit = std::string_view(text).substr(unit_at);
        if (unit.starts_with(".0")) unit.remove_prefix(std::min(unit.find_first_not_of(".0"), unit.size()));
        if (unit == "µs" || unit == "μs" || unit == "\xB5s") unit = "us";
        std::int64_t per_second = 1;
        for (const std::string_view name : {"s", "ms", "us", "ns", "ps", "fs"}) {
            if (unit == name && count > 0) {
                const std::int64_t common = std::gcd<std::int64_t>(*count, per_second);
                header_.timescale = Ratio{*count / common, per_second / common};
                return;
            }
            per_second *= 1000;
        }
        words_.fail(fmt::format("{} is not a timescale such as 10 ns", excerpt(text)));
    }

    void add_variable(const VcdSection& section) {
        const auto declared = section.size() >= 4 ? whole_number<std::uint64_t>(section[1]) : std::nullopt;
        if (!declared) words_.fail("a $var needs a type, a width, an identifier and a name");
        const std::uint64_t width = holds_logic_levels(lower_case(section[0])) ? *declared : 0;
        if (width > max_vcd_channels - header_.channels.size() || header_.widths.size() > max_vcd_channels) {
            words_.fail(fmt::format("the variables have more than the limit of {} bits; dump fewer scopes",
                                    max_vcd_channels));
        }
        std::uint32_t signal = header_.identifiers.find(section[2]);
        if (signal == VcdIdentifiers::none) {
            signal = header_.widths.size();
            charge(section[2].size());
            header_.identifiers.add(section[2], signal);
            header_.widths.push_back(0);
        }
        header_.widths[signal] = std::max<std::uint32_t>(header_.widths[signal], width);
        if (width > 0) add_channels(split_vcd_name(std::span(section).subspan(3), width), signal, width);
    }

    void add_channels(const VcdName& name, std::uint32_t signal, std::uint32_t width) {
        charge((name.stem.size() + scope_.size()) * width);
        for (std::uint32_t bit = 0; bit < width; ++bit) {
            std::string full = name.stem;
            if (name.range) {
                const auto [left, right] = *name.range;
                full += fmt::format("[{}]", left >= right ? right + bit : right - bit);
            }
            header_.channels.push_back({std::move(full), scope_, header_.channels.size()});
            header_.bits.push_back({signal, bit});
        }
    }

    void charge(std::size_t bytes) {
        name_bytes_ += bytes;
        if (name_bytes_ > max_vcd_name_bytes) {
            words_.fail(
                fmt::format("the signals' names take more than the limit of {} MiB; dump fewer scopes",
                            max_vcd_name_bytes >> 20));
        }
    }

    VcdWords& words_;
    VcdHeader header_;
    std::string scope_;
    std::vector<std::size_t> scope_lengths_;
    std::size_t name_bytes_ = 0;
    std::size_t sections_ = 0;
    bool remarked_ = false;
};

}  // namespace

void VcdIdentifiers::add(std::string_view code, std::uint32_t signal) {
    if (code.size() > 2) {
        long_.emplace(code, signal);
        return;
    }
    short_.resize(std::max(short_.size(), short_key(code) + 1), none);
    short_[short_key(code)] = signal;
}

std::uint32_t VcdIdentifiers::find_long(std::string_view code) const {
    const auto found = long_.find(code);
    return found == long_.end() ? none : found->second;
}

bool VcdIdentifiers::is_prefix(std::string_view code) const {
    for (std::size_t key = short_key(code) + 256; code.size() == 1 && key < short_.size(); key += 256) {
        if (short_[key] != none) return true;
    }
    return std::ranges::any_of(long_, [&](const auto& entry) {
        return entry.first.size() > code.size() && entry.first.starts_with(code);
    });
}

VcdHeader read_vcd_header(VcdWords& words) { return VcdHeaderParser(words).parse(); }

}  // namespace lcdscope
