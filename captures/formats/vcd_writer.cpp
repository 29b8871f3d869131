#include <fmt/format.h>

#include <algorithm>

#include "captures/formats/writers.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// The coarsest power of ten that divides a tick or, for a sampled capture, is under a hundredth of one.
std::pair<Ratio, std::string> vcd_timescale(const Timebase& timebase) {
    constexpr const char* units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    std::int64_t per_second = 1;
    for (int power = 0;; ++power, per_second *= 10) {
        const Int128 steps = Int128{timebase.tick.num} * per_second;
        const bool fine = !timebase.exact() && steps / timebase.tick.den >= 100;
        if (steps % timebase.tick.den == 0 || fine || power == 15) {
            constexpr int counts[] = {1, 100, 10};
            return {{1, per_second}, fmt::format("{} {}", counts[power % 3], units[(power + 2) / 3])};
        }
    }
}

class VcdWriter : public CaptureWriter {
public:
    VcdWriter(ByteSink sink, const Header& header) : sink_(std::move(sink)) {
        const std::size_t count = std::min(header.channels.size(), max_stream_channels);
        channels_ = first_channels(count);
        text_ = "$version lcdscope $end\n";
        if (header.timebase.known) declare_timebase(header.timebase, count);
        text_ += "$scope module capture $end\n";
        for (std::size_t n = 0; n < count; ++n) {
            std::string name = printable(header.channels[n].name);
            std::ranges::replace(name, '$', '_');
            text_ += fmt::format("$var wire 1 {} {} $end\n", code(n), trim(name).empty() ? "_" : name);
        }
        text_ += "$upscope $end\n$enddefinitions $end\n";
    }

    void write(std::span<const Edge> edges) override {
        for (const Edge& edge : edges) {
            if (!last_) origin_ = std::min<Ticks>(edge.time, 0);
            Levels changed =
                last_ ? (edge.high ^ last_->high) | (edge.undefined ^ last_->undefined) : channels_;
            stamp(edge.time);
            for (changed &= channels_; changed != 0; changed &= changed - 1) {
                const int n = std::countr_zero(changed);
                text_ += ' ';
                text_ += (edge.undefined >> n & 1) != 0 ? 'z' : static_cast<char>('0' + (edge.high >> n & 1));
                text_ += code(n);
            }
            text_ += '\n';
            last_ = edge;
            if (text_.size() >= 1 << 16) flush();
        }
    }

    void finish(Ticks end) override {
        if (last_ && end > last_->time) {
            stamp(end);
            text_ += '\n';
        }
        flush();
    }

private:
    static char code(std::size_t channel) { return static_cast<char>('!' + channel); }

    void declare_timebase(const Timebase& timebase, std::size_t channels) {
        if (!timebase.exact()) {
            text_ += fmt::format("$comment Acquisition with {0}/{0} channels at {1} $end\n", channels,
                                 rate_text(timebase.period));
        }
        const auto [step, name] = vcd_timescale(timebase);
        to_steps_ = Rescale(timebase.tick, step);
        text_ += fmt::format("$timescale {} $end\n", name);
    }

    void stamp(Ticks time) {
        const std::optional<Ticks> steps = to_steps_.nearest(time - origin_);
        if (!steps) throw Error("the capture is too long for a VCD file");
        const fmt::format_int digits(*steps);
        (text_ += '#').append(digits.data(), digits.size());
    }

    void flush() {
        sink_(text_);
        text_.clear();
    }

    ByteSink sink_;
    Levels channels_ = 0;
    Rescale to_steps_;
    Ticks origin_ = 0;
    std::optional<Edge> last_;
    std::string text_;
};

}  // namespace

std::unique_ptr<CaptureWriter> vcd_writer(ByteSink sink, const Header& header) {
    return std::make_unique<VcdWriter>(std::move(sink), header);
}

}  // namespace lcdscope
