#pragma once

#include <unordered_map>

#include "captures/formats/vcd_words.hpp"
#include "captures/stream/source.hpp"

namespace lcdscope {

/// Numbers the identifier codes of a VCD file. Several variables may share one.
class VcdIdentifiers {
public:
    static constexpr std::uint32_t none = UINT32_MAX;

    std::uint32_t find(std::string_view code) const {
        if (code.size() > 2) return find_long(code);
        const std::size_t key = short_key(code);
        return key < short_.size() ? short_[key] : none;
    }
    void add(std::string_view code, std::uint32_t signal);
    /// Whether a longer code starts with this one.
    bool is_prefix(std::string_view code) const;

private:
    struct Hash : std::hash<std::string_view> {
        using is_transparent = void;
    };

    static std::size_t short_key(std::string_view code) {
        const auto byte = [&](std::size_t i) {
            return i < code.size() ? static_cast<unsigned char>(code[i]) : 0U;
        };
        return byte(0) | byte(1) << 8;
    }
    std::uint32_t find_long(std::string_view code) const;

    std::vector<std::uint32_t> short_;
    std::unordered_map<std::string, std::uint32_t, Hash, std::equal_to<>> long_;
};

/// All that comes before $enddefinitions.
struct VcdHeader {
    /// A bit of a signal, counted from the right of its value.
    struct Bit {
        std::uint32_t signal;
        std::uint32_t bit;
    };

    std::vector<Channel> channels;
    /// One for each channel.
    std::vector<Bit> bits;
    VcdIdentifiers identifiers;
    /// One for each signal; 0 for those that are no logic levels.
    std::vector<std::uint32_t> widths;
    std::optional<Ratio> timescale;
    /// An analyzer's, from a comment.
    std::optional<Ratio> sample_period;
    /// An analyzer wrote it, so its times are those of samples even if it states no rate.
    bool from_analyzer = false;
};

VcdHeader read_vcd_header(VcdWords& words);

}  // namespace lcdscope
