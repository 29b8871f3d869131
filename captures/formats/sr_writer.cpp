#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "captures/formats/writers.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::string sr_metadata(const Header& header, std::size_t channels, std::size_t unit_size) {
    std::string text = fmt::format(
        "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes={}\n", channels);
    if (header.timebase.known) text += fmt::format("samplerate={}\n", rate_text(header.timebase.period));
    text += "total analog=0\n";
    for (std::size_t n = 0; n < channels; ++n) {
        text += fmt::format("probe{}=", n + 1);
        for (const char c : printable(header.channels[n].name)) text.append(c == '\\' ? 2 : 1, c);
        text += '\n';
    }
    return text + fmt::format("unitsize={}\n", unit_size);
}

class SrWriter : public CaptureWriter {
public:
    SrWriter(ByteSink sink, const Header& header) : zip_(std::move(sink)) {
        if (header.timebase.exact())
            throw Error("a sigrok session needs a sample rate, and these times are exact");
        const std::size_t channels = std::min(header.channels.size(), max_stream_channels);
        unit_size_ = std::max<std::size_t>((channels + 7) / 8, 1);
        to_samples_ = Rescale(header.timebase.tick, header.timebase.period);
        zip_.add("version", "2");
        zip_.add("metadata", sr_metadata(header, channels, unit_size_));
    }

    void write(std::span<const Edge> edges) override {
        for (const Edge& edge : edges) {
            if (!written_) written_ = sample_at(edge.time);
            repeat_until(sample_at(edge.time));
            levels_ = edge.high | edge.undefined;
        }
    }

    void finish(Ticks end) override {
        if (written_) repeat_until(std::max(sample_at(end), *written_ + 1));
        if (!chunk_.empty()) add_chunk();
        zip_.finish();
    }

private:
    /// As libsigrok writes them.
    static constexpr std::size_t chunk_bytes = std::size_t{4} << 20;

    Ticks sample_at(Ticks time) const {
        const std::optional<Ticks> sample = to_samples_.nearest(time);
        if (!sample) throw Error("the capture is too long for a sigrok session");
        return *sample;
    }

    void repeat_until(Ticks sample) {
        while (*written_ < sample) {
            const std::size_t room = (chunk_bytes - chunk_.size()) / unit_size_;
            const std::size_t count = std::min<std::uint64_t>(room, sample - *written_);
            append_samples(count);
            *written_ += static_cast<Ticks>(count);
            if (count == room) add_chunk();
        }
    }

    void append_samples(std::size_t count) {
        const std::size_t first = chunk_.size();
        const std::size_t bytes = count * unit_size_;
        chunk_.append(bytes, static_cast<char>(levels_));
        if (unit_size_ == 1) return;
        std::memcpy(&chunk_[first], &levels_, unit_size_);
        for (std::size_t done = unit_size_; done < bytes; done *= 2) {
            std::memcpy(&chunk_[first + done], &chunk_[first], std::min(done, bytes - done));
        }
    }

    void add_chunk() {
        zip_.add(fmt::format("logic-1-{}", ++chunks_), chunk_);
        chunk_.clear();
    }

    ZipWriter zip_;
    std::size_t unit_size_ = 1;
    Rescale to_samples_;
    std::string chunk_;
    std::size_t chunks_ = 0;
    std::optional<Ticks> written_;
    Levels levels_ = 0;
};

}  // namespace

std::unique_ptr<CaptureWriter> sr_writer(ByteSink sink, const Header& header) {
    return std::make_unique<SrWriter>(std::move(sink), header);
}

}  // namespace lcdscope
