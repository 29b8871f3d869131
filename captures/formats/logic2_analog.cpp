// The analog channels of a Logic 2 binary export: one analog_N.bin each, of evenly spaced 32-bit floats.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "captures/formats/logic2.hpp"

namespace lcdscope {
namespace {

class Logic2Volts : public VoltsStream {
public:
    explicit Logic2Volts(const std::map<std::size_t, File>& files) {
        for (const auto& [channel, file] : files) {
            Input& input = inputs_.emplace_back(file);
            const std::string_view head = input.peek(16);
            if (head.size() < 16 || !head.starts_with("<SALEAE>") || number_at<std::int32_t>(head, 12) != 1)
                fail(input, "this is not a Logic 2 export of an analog channel");
            version_ = number_at<std::int32_t>(head, 8);
            if (version_ != 0 && version_ != 1)
                fail(input, "this version is not one that lcdscope reads; export CSV instead");
            input.consume(16);
            pieces_ = std::min(pieces_, version_ == 0 ? 1 : input.take<std::uint64_t>().value_or(0));
        }
    }

    bool next(VoltsBlock& block) override {
        while (done_ == piece_.samples) {
            if (pieces_ == 0) return false;
            start_piece();
        }
        const std::size_t wanted = std::min<std::uint64_t>(piece_.samples - done_, VoltsBlock::most_samples);
        block.times.resize(take_floats(inputs_, wanted, block));
        const double picoseconds = piece_.period * static_cast<double>(one_picosecond.den);
        for (Ticks& time : block.times)
            time = last_ = start_ + std::llrint(static_cast<double>(done_++) * picoseconds);
        if (block.times.empty()) {
            const Input& shortest =
                *std::ranges::min_element(inputs_, {}, [](const Input& i) { return i.window().size(); });
            cut_ = fmt::format("{} ends at byte {}, before its last sample",
                               std::filesystem::path(shortest.name()).filename().string(), shortest.offset());
        }
        return !block.times.empty();
    }
    std::optional<double> progress() const override { return inputs_[0].progress(); }
    std::optional<std::string> cut() const override { return cut_; }

private:
    /// In seconds.
    struct Piece {
        double begin = 0;
        double period = 0;
        std::uint64_t samples = 0;
    };

    Piece read_piece(Input& input) const {
        const std::size_t size = version_ == 0 ? 32 : 40;
        const std::string_view head = input.peek(size);
        if (head.size() < size) fail(input, "the data ends inside its header");
        const double rate = version_ == 0 ? static_cast<double>(number_at<std::uint64_t>(head, 8))
                                          : number_at<double>(head, 16);
        const auto downsample = static_cast<double>(number_at<std::int64_t>(head, size - 16));
        if (!(rate > 0) || downsample < 1) fail(input, "the sample rate is not valid");
        const Piece piece{number_at<double>(head, 0), downsample / rate,
                          number_at<std::uint64_t>(head, size - 8)};
        if (!logic2_time(piece.begin) ||
            !logic2_time(piece.period * (static_cast<double>(piece.samples) + 1)))
            fail(input, "its times are beyond the limit of 13 days");
        input.consume(size);
        return piece;
    }

    void start_piece() {
        --pieces_;
        piece_ = read_piece(inputs_[0]);
        for (Input& input : std::span(inputs_).subspan(1)) {
            const Piece other = read_piece(input);
            if (other.period != piece_.period || std::abs(other.begin - piece_.begin) > piece_.period ||
                (other.samples != piece_.samples && pieces_ > 0))
                fail(input,
                     "its samples are not at the times of the other analog channels'; export them together");
            piece_.samples = std::min(piece_.samples, other.samples);
        }
        start_ = *logic2_time(piece_.begin);
        if (start_ < last_) fail(inputs_[0], fmt::format("time goes backwards, to {} s", piece_.begin));
        done_ = 0;
    }

    [[noreturn]] static void fail(const Input& input, std::string_view cause) {
        input.fail(fmt::format("byte {}: {}", input.offset(), cause));
    }

    std::vector<Input> inputs_;
    int version_ = 0;
    std::uint64_t pieces_ = UINT64_MAX;
    Piece piece_;
    std::uint64_t done_ = 0;
    Picoseconds start_ = 0;
    Picoseconds last_ = -max_ticks;
    std::optional<std::string> cut_;
};

}  // namespace

Traces logic2_traces(std::string name, const std::map<std::size_t, File>& files, const ReadOptions& options) {
    Traces traces{std::move(name),
                  {logic2_binary_format, {}, with_user_resolution(sampled(one_picosecond, ""), options)}};
    for (const auto& [channel, file] : files)
        traces.header.channels.push_back({fmt::format("Channel {}", channel), "", channel});
    if (!files.empty()) traces.open = [files] { return std::make_unique<Logic2Volts>(files); };
    return traces;
}

}  // namespace lcdscope
