#include "decoder/buses/backpack.hpp"

namespace lcdscope {
namespace {

/// Its latch clock is the decoder's select line: the outputs change when that rises.
class Hc595 final : public SpiListener {
public:
    explicit Hc595(std::unique_ptr<Port> port) : port_(std::move(port)) {}

    bool needs_select() const override { return false; }

    void on_bit(const SpiBit& bit) override {
        shifted_ = (shifted_ << 1 | (bit.mosi ? 1 : 0)) & 0xFF;
        unseen_ = unseen_ << 1 & 0xFF;
    }

    void on_deselect(Ticks time) override {
        if (unseen_ == 0) port_->on_outputs({time, shifted_});
    }

private:
    std::unique_ptr<Port> port_;
    Levels shifted_ = 0;
    unsigned unseen_ = 0xFF;
};

constexpr std::array hc595_pins{Pin::sck, Pin::mosi, Pin::latch};

std::vector<HostFrame> hc595_frames(std::span<const std::uint8_t> outputs, bool /*first*/) {
    std::vector<HostFrame> frames;
    for (const std::uint8_t byte : outputs) frames.push_back({.bits = bit_string(byte, 8)});
    return frames;
}

}  // namespace

extern constinit const BusDescriptor hc595_bus{
    .info = {Bus::hc595, "74hc595", "74HC595 backpack", Interface::m6800, 4, true, hc595_pins,
             backpack_extras},
    .link = Link::spi,
    .listen_spi = [](Hookup h) -> std::unique_ptr<SpiListener> {
        return std::make_unique<Hc595>(std::move(h.port));
    },
    .frames_of_outputs = hc595_frames,
};

}  // namespace lcdscope
