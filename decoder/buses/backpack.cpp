#include "decoder/buses/backpack.hpp"

namespace lcdscope {
namespace {

class DisplayPort final : public Port {
public:
    DisplayPort(const Wiring& wiring, const Timebase& timebase, Sink& sink)
        : bus_(wiring.chip, wiring.outputs, timebase, sink),
          sink_(sink),
          light_(wiring.outputs.mask(Pin::backlight)),
          active_low_(wiring.backlight_active_low) {}

    void on_outputs(const Edge& outputs) override {
        const bool lit = ((outputs.high & light_) != 0) != active_low_;
        if ((light_ & ~outputs.undefined) != 0 && lit != lit_) {
            lit_ = lit;
            sink_.on_incident({Incident::Kind::backlight, outputs.time, outputs.time, lit ? 1 : 0});
        }
        bus_.feed({&outputs, 1});
    }

    void on_read(std::uint8_t levels) override { bus_.port_read(levels); }

private:
    ParallelDecoder bus_;
    Sink& sink_;
    Levels light_;
    bool active_low_;
    std::optional<bool> lit_;
};

}  // namespace

std::unique_ptr<Port> make_display_port(const Wiring& wiring, const Timebase& timebase, Sink& sink) {
    return std::make_unique<DisplayPort>(wiring, timebase, sink);
}

}  // namespace lcdscope
