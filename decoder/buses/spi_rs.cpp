// Eight bits, the highest first, with RS on a line of its own that is taken at the eighth clock. Several
// bytes may share one CS# low: ST7032 datasheet V1.4, p. 37 and 45.

#include <algorithm>
#include <utility>

#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

class SpiWithRs final : public SpiListener {
public:
    SpiWithRs(Sink& sink, Ticks silence) : sink_(sink), silence_(silence) {}

    void on_selected_at_start(Ticks time) override { first_clocks_ = {time}; }

    void on_bit(const SpiBit& bit) override {
        // Without CS#, nothing else ends the clocks that a rising supply makes.
        if (count_ != 0 && bit.time - start_ > silence_ && bytes_ < first_bytes) {
            count_ = 0;
            first_clocks_.clear();
        }
        if (count_ == 0) start_ = bit.time;
        bits_ = bits_ << 1 | (bit.mosi ? 1 : 0);
        ++count_;
        if (!first_clocks_.empty()) first_clocks_.push_back(bit.time);
        if (count_ == 8 && !first_clocks_.empty()) drop_cut_byte();
        if (count_ < 8) return;
        count_ = 0;
        if (rs_changed_ != never)
            sink_.measure(Quantity::rs_setup, std::exchange(rs_changed_, never), bit.time);
        latched_ = bit.time;
        bytes_ = std::min(bytes_ + 1, first_bytes);
        sink_.on_transaction(serial_byte(start_, bit.time, bits_, bit.rs));
    }

    void on_rs_change(Ticks time) override {
        if (latched_ != never) sink_.measure(Quantity::rs_hold, std::exchange(latched_, never), time);
        rs_changed_ = time;
    }

    void on_deselect(Ticks time) override {
        if (count_ != 0 && first_clocks_.empty())
            sink_.on_incident({Incident::Kind::framing, start_, time, 0, "CS# rose in the middle of a byte"});
        count_ = 0;
        first_clocks_.clear();
    }

    void on_restart(Ticks time) override {
        // Among the first bytes, on_bit() takes it for the chatter of a rising supply.
        if (count_ == 0 || bytes_ < first_bytes) return;
        sink_.on_incident(
            {Incident::Kind::framing, start_, time - 1, 0, "the clock stopped in the middle of a byte"});
        count_ = 0;
    }

    bool inside_byte() const override { return count_ != 0; }

private:
    /// If the capture began among the clocks, a pause among its first eight is the end of a byte.
    void drop_cut_byte() {
        const std::vector<Ticks> times = std::exchange(first_clocks_, {});
        std::array<Ticks, 7> gaps{};
        for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = times[i + 2] - times[i + 1];
        const auto longest = std::ranges::max_element(gaps);
        const Ticks pause = std::exchange(*longest, 0);
        const Ticks period = std::ranges::max(gaps);
        if (times[1] - times[0] > 2 * period || pause <= period + period / 4) return;
        const auto dropped = static_cast<int>(longest - gaps.begin()) + 1;
        count_ -= dropped;
        start_ = times[dropped + 1];
    }

    static constexpr int first_bytes = 8;

    Sink& sink_;
    Ticks silence_;
    int bytes_ = 0;
    /// The capture's start and each clock since, while it may have begun inside a byte.
    std::vector<Ticks> first_clocks_;
    int count_ = 0;
    unsigned bits_ = 0;
    Ticks start_ = 0;
    Ticks rs_changed_ = never;
    Ticks latched_ = never;
};

constexpr std::array spi_rs_pins{Pin::sck, Pin::mosi, Pin::rs};
constexpr std::array spi_rs_extras{Pin::cs, Pin::res, Pin::vdd};

}  // namespace

extern constinit const BusDescriptor spi_rs_bus{
    .info = {Bus::spi_rs, "spi-rs", "SPI with RS", Interface::spi, 0, false, spi_rs_pins, spi_rs_extras},
    .link = Link::spi,
    .framed_by_select = true,
    .listen_spi = [](Hookup h) -> std::unique_ptr<SpiListener> {
        return std::make_unique<SpiWithRs>(h.sink, h.timebase.ticks(std::chrono::milliseconds{10}));
    },
    .frame_of_byte = [](const Transaction& byte) { return HostFrame{.bits = bit_string(byte.data, 8)}; },
};

}  // namespace lcdscope
