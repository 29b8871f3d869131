// Value change dumps (IEEE 1364, section 18), from simulators and from analyzers.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "captures/formats/formats.hpp"
#include "captures/formats/vcd_header.hpp"
#include "captures/stream/lattice.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

enum VcdLevel : std::uint8_t { vcd_low, vcd_high, vcd_undefined, vcd_invalid };

/// Verilog's four values and VHDL's nine.
constexpr auto vcd_levels = [] {
    std::array<VcdLevel, 256> levels{};
    for (VcdLevel& level : levels) level = vcd_invalid;
    for (const unsigned char c : std::string_view("0lL")) levels[c] = vcd_low;
    for (const unsigned char c : std::string_view("1hH")) levels[c] = vcd_high;
    for (const unsigned char c : std::string_view("xXzZuUwW-")) levels[c] = vcd_undefined;
    return levels;
}();

constexpr VcdLevel vcd_level(char c) { return vcd_levels[static_cast<unsigned char>(c)]; }

/// A short value extends to the left with 0, or with x if it starts with one.
VcdLevel vcd_bit(std::string_view value, std::size_t bit) {
    if (bit < value.size()) return vcd_level(value[value.size() - 1 - bit]);
    return vcd_level(value.front()) == vcd_undefined ? vcd_undefined : vcd_low;
}

/// Up to eight digits, which have as many readable bytes behind them. They are turned all at once.
[[gnu::always_inline]] inline std::optional<std::uint64_t> eight_digits(std::string_view digits) {
    constexpr std::uint64_t each_byte = 0x0101010101010101;
    const auto bytes = (number_at<std::uint64_t>({digits.data(), 8}, 0) ^ each_byte * '0')
                       << (64 - 8 * digits.size());
    if (((bytes | (bytes + each_byte * 6)) & each_byte * 0xF0) != 0) return std::nullopt;
    const std::uint64_t pairs = (bytes * 10 + (bytes >> 8)) & 0x00FF00FF00FF00FF;
    const std::uint64_t fours = (pairs * 100 + (pairs >> 16)) & 0x0000FFFF0000FFFF;
    return (fours * 10'000 + (fours >> 32)) & 0xFFFFFFFF;
}

/// A word of VcdWords, if it is a number of up to sixteen digits.
std::optional<std::uint64_t> padded_number(std::string_view digits) {
    if (digits.empty() || digits.size() > 16) return std::nullopt;
    if (digits.size() <= 8) return eight_digits(digits);
    const auto high = eight_digits(digits.substr(0, digits.size() - 8));
    const auto low = eight_digits(digits.substr(digits.size() - 8));
    return high && low ? std::optional(*high * 100'000'000 + *low) : std::nullopt;
}

/// Counts the edges of every bit, streamed or not. A glitch within one time step is no edge.
class VcdEdgeCounter {
public:
    explicit VcdEdgeCounter(const std::vector<std::uint32_t>& widths) : first_(widths.size() + 1) {
        std::partial_sum(widths.begin(), widths.end(), first_.begin() + 1);
        bits_.resize(first_.back());
    }

    void change(std::uint32_t signal, std::string_view value) {
        for (std::uint32_t n = first_[signal]; n < first_[signal + 1]; ++n) {
            bits_[n].level = vcd_bit(value, n - first_[signal]);
            if (bits_[n].level != bits_[n].settled && !std::exchange(bits_[n].touched, true))
                touched_.push_back(n);
        }
    }
    void settle() {
        for (const std::uint32_t n : touched_) {
            BitState& bit = bits_[n];
            if (std::exchange(bit.settled, bit.level) != bit.level && started_) ++bit.edges;
            bit.touched = false;
        }
        touched_.clear();
        started_ = true;
    }
    std::uint64_t edges(VcdHeader::Bit bit) const { return bits_[first_[bit.signal] + bit.bit].edges; }

private:
    struct BitState {
        std::uint64_t edges = 0;
        VcdLevel level = vcd_undefined;
        VcdLevel settled = vcd_undefined;
        bool touched = false;
    };

    std::vector<std::uint32_t> first_;
    std::vector<BitState> bits_;
    std::vector<std::uint32_t> touched_;
    bool started_ = false;
};

class VcdReader : public Reader {
public:
    VcdReader(Input input, const ReadOptions& options)
        : Reader(false), words_(std::move(input)), vcd_(read_vcd_header(words_)) {
        header_ = {"VCD", std::move(vcd_.channels), choose_timebase(options)};
        if (options.count_edges) counter_.emplace(vcd_.widths);
        std::vector<std::size_t> first(std::min(header_.channels.size(), max_stream_channels));
        std::iota(first.begin(), first.end(), 0);
        VcdReader::select(first);
    }

    void select(std::span<const std::size_t> positions) override {
        check_selection(positions);
        taps_.assign(vcd_.widths.size(), {});
        for (std::size_t n = 0; n < positions.size(); ++n) {
            const auto [signal, bit] = vcd_.bits[positions[n]];
            (bit == 0 ? taps_[signal].lowest : taps_[signal].others) |= Levels{1} << n;
            tapped_bit_[n] = bit;
        }
        undefined_ = first_channels(positions.size());
    }

    std::optional<double> progress() const override { return words_.input().progress(); }

    std::vector<std::uint64_t> edge_counts() const override {
        std::vector<std::uint64_t> counts;
        for (std::size_t n = 0; counter_ && n < vcd_.bits.size(); ++n)
            counts.push_back(counter_->edges(vcd_.bits[n]));
        return counts;
    }

private:
    /// The stream's channels that follow a signal's rightmost bit, and its other bits.
    struct Taps {
        Levels lowest = 0;
        Levels others = 0;
    };

    Timebase choose_timebase(const ReadOptions& options) {
        if (!vcd_.timescale) {
            Timebase counted = counted_timebase(vcd_.sample_period, options);
            if (!counted.known) counted.why = "the file states no timescale";
            return counted;
        }
        Timebase timebase{*vcd_.timescale, {}, "a simulator's exact times"};
        if (vcd_.sample_period) {
            const Rescale to_samples(*vcd_.timescale, *vcd_.sample_period);
            if (to_samples.coarsens()) {
                to_ticks_ = to_samples;
                timebase = counted_timebase(vcd_.sample_period, {});
            } else {
                timebase = sampled(*vcd_.timescale, "the timescale, which is coarser than the stated rate");
            }
        } else if (vcd_.from_analyzer) {
            timebase = find_lattice();
        }
        return with_user_resolution(timebase, options);
    }

    Timebase find_lattice() {
        constexpr std::size_t stretch_bytes = 1 << 17;
        to_ticks_ = Rescale(*vcd_.timescale, one_picosecond);
        std::vector<Picoseconds> times;
        const std::string_view text = words_.ahead(stretch_bytes);
        const std::string_view mark = has_text(text, "\n#") ? "\n#" : "\r#";
        for (std::size_t at = text.find(mark); at != std::string_view::npos; at = text.find(mark, at + 1)) {
            const auto stamp =
                parse_stamp(text.substr(at + 2, text.find_first_of(" \t\r\n", at + 2) - at - 2));
            if (const auto time = stamp ? to_ticks_.nearest(*stamp) : std::nullopt) times.push_back(*time);
        }
        // The first time and the last mark the capture's ends, which need not lie on the lattice.
        const auto edges =
            times.size() > 2 ? std::span(times).subspan(1, times.size() - 2) : std::span<Picoseconds>();
        grid_.emplace(edges,
                      std::clamp<Picoseconds>(to_ticks_.nearest(1).value_or(1), 1, one_picosecond.den));
        return grid_->timebase();
    }

    bool read_more() override {
        while (!full()) {
            const std::string_view word = words_.next();
            if (word.empty()) return finish(words_.input().cut());
            if (word.size() == 2 && change_scalar(word[0], word.substr(1))) continue;
            if (!(word[0] == '#' ? advance(word) : read_change(word))) {
                return finish(fmt::format("the file ends in the middle of line {}", words_.line()));
            }
        }
        return true;
    }

    /// The last time step of a file that was cut off may lack some of its changes, and is dropped.
    bool finish(std::optional<std::string> cut) {
        if (!cut && in_dump_section_)
            cut = fmt::format("the file ends at line {}, before an $end", words_.line());
        if (!cut && timed_) end_step();
        if (!any_value_ || !any_step_)
            words_.fail(cut.value_or("the file ends") + " before any signal has a value");
        truncated_ = std::move(cut);
        end_ = time_;
        return false;
    }

    void end_step() {
        add(time_, high_, undefined_);
        if (counter_) counter_->settle();
        any_step_ = true;
    }

    // These return false at a half-written last word.

    bool advance(std::string_view word) {
        std::optional<std::uint64_t> stamp = padded_number(word.substr(1));
        if (!stamp) stamp = parse_stamp(word.substr(1));
        if (!stamp || *stamp < stamp_) {
            if (words_.unterminated()) {
                end_step();
                return false;
            }
            words_.fail(stamp ? fmt::format("time goes backwards, from #{} to #{}", stamp_, *stamp)
                              : fmt::format("{} is not a time", excerpt(word)));
        }
        std::optional<Ticks> time = to_ticks_.nearest(*stamp);
        if (grid_ && time) time = grid_->ticks(*time);
        if (!time) words_.fail(fmt::format("time {} is beyond the limit of 2^61", excerpt(word)));
        if (*time != time_ && timed_) end_step();
        stamp_ = *stamp;
        time_ = *time;
        timed_ = true;
        in_dump_section_ = false;
        return true;
    }

    static std::optional<std::uint64_t> parse_stamp(std::string_view digits) {
        // Migen and others write whole times as "12.0".
        if (digits.ends_with(".0")) digits.remove_suffix(2);
        return whole_number<std::uint64_t>(digits);
    }

    /// Nearly every word of an analyzer's file is a level and a one-letter code. False if more is to be done.
    bool change_scalar(char value, std::string_view code) {
        const VcdLevel level = vcd_level(value);
        const std::uint32_t signal = vcd_.identifiers.find(code);
        if (level == vcd_invalid || signal == VcdIdentifiers::none || taps_[signal].others != 0 || counter_ ||
            words_.unterminated())
            return false;
        set(taps_[signal].lowest, level);
        any_value_ = timed_ = true;
        return true;
    }

    bool read_change(std::string_view word) {
        if (vcd_level(word[0]) != vcd_invalid && word.size() > 1)
            return change(word.substr(1), word.substr(0, 1));
        if (word[0] == '$') return read_keyword(word);
        // sigrok-cli prints these among its output.
        if (word == "FRAME-BEGIN" || word == "FRAME-END") return true;
        const bool is_vector = word[0] == 'b' || word[0] == 'B';
        const bool has_levels = is_vector || vcd_level(word[0]) != vcd_invalid;
        if (words_.unterminated()) return false;
        if (!has_levels && std::string_view("rRsS").find(word[0]) == std::string_view::npos) {
            words_.fail(fmt::format("{} is neither a time nor a value", excerpt(word)));
        }
        value_.assign(has_levels ? word.substr(is_vector ? 1 : 0) : "");
        if (std::ranges::any_of(value_, [](char c) { return vcd_level(c) == vcd_invalid; })) {
            words_.fail(fmt::format("{} is not a binary value", excerpt(word)));
        }
        const std::string_view code = words_.next();
        return !code.empty() && change(code, value_);
    }

    bool read_keyword(std::string_view word) {
        const std::string keyword = lower_case(word);
        if (keyword == "$end" || keyword.starts_with("$dump")) {
            in_dump_section_ = keyword != "$end";
            return true;
        }
        do {
            word = words_.next();
        } while (!word.empty() && lower_case(word) != "$end");
        return !word.empty();
    }

    bool change(std::string_view code, std::string_view value) {
        const std::uint32_t signal = vcd_.identifiers.find(code);
        if (words_.unterminated() && (signal == VcdIdentifiers::none || vcd_.identifiers.is_prefix(code)))
            return false;
        if (signal == VcdIdentifiers::none)
            words_.fail(fmt::format("no $var declares the identifier {}", excerpt(code)));
        if (value.empty()) return true;
        const Taps taps = taps_[signal];
        set(taps.lowest, vcd_level(value.back()));
        for (Levels others = taps.others; others != 0; others &= others - 1) {
            set(others & -others, vcd_bit(value, tapped_bit_[std::countr_zero(others)]));
        }
        if (counter_) counter_->change(signal, value);
        any_value_ = timed_ = true;
        return true;
    }

    void set(Levels channels, VcdLevel level) {
        high_ = (high_ & ~channels) | (level == vcd_high ? channels : 0);
        undefined_ = (undefined_ & ~channels) | (level == vcd_undefined ? channels : 0);
    }

    VcdWords words_;
    VcdHeader vcd_;
    /// With a grid, it gives the picoseconds that the grid takes.
    Rescale to_ticks_;
    std::optional<TimeGrid> grid_;
    std::vector<Taps> taps_;
    std::array<std::uint32_t, max_stream_channels> tapped_bit_{};
    std::optional<VcdEdgeCounter> counter_;
    std::string value_;

    std::uint64_t stamp_ = 0;
    Ticks time_ = 0;
    Levels high_ = 0;
    Levels undefined_ = 0;
    /// A time step has begun: at a time, or at a value before any time, which is then 0.
    bool timed_ = false;
    bool any_value_ = false;
    bool any_step_ = false;
    bool in_dump_section_ = false;
};

/// A section keyword opens the file, or one of its first lines when a tool has printed something before it.
bool looks_like_vcd(std::string_view start) {
    for (int line = 0; line < 4; ++line) {
        start = trim(start);
        const std::string first =
            lower_case(start.substr(0, std::min<std::size_t>(start.find_first_of(" \t\r\n"), 16)));
        for (const std::string_view keyword :
             {"$date", "$version", "$timescale", "$comment", "$scope", "$var", "$attrbegin"}) {
            if (first == keyword) return true;
        }
        start.remove_prefix(std::min(start.find('\n'), start.size()));
    }
    return false;
}

}  // namespace

std::unique_ptr<Source> open_vcd(Candidate& candidate) {
    if (!looks_like_vcd(candidate.input.peek(1024))) return nullptr;
    return std::make_unique<VcdReader>(std::move(candidate.input), candidate.options);
}

}  // namespace lcdscope
