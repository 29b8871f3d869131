#pragma once

#include "decoder/buses/parallel.hpp"

namespace lcdscope {

struct SpiBit {
    Ticks time = 0;  ///< Of the rising clock edge.
    bool mosi = false;
    bool miso = false;
    bool rs = false;
};

/// Takes the bits of a clocked serial bus.
class SpiListener {
public:
    virtual ~SpiListener() = default;
    /// False for a shift register, which takes every clock.
    virtual bool needs_select() const { return true; }
    /// The capture starts with the chip already selected, perhaps in the middle of a frame.
    virtual void on_selected_at_start(Ticks /*time*/) {}
    virtual void on_bit(const SpiBit& bit) = 0;
    virtual void on_rs_change(Ticks /*time*/) {}
    virtual void on_deselect(Ticks time) = 0;
    /// The clock goes on at `time` after so long a pause that the MCU must have been reset.
    virtual void on_restart(Ticks /*time*/) {}
    /// Whether the next clock continues a byte, so that a slowest clock rate applies to it.
    virtual bool inside_byte() const { return false; }
};

/// Takes data on the rising clock edge, whichever level the clock idles at.
class SpiDecoder final : public EdgeSink {
public:
    /// `sink` takes the measurements. Where CS# has no probe, a pause of more than `restart` ends a frame.
    SpiDecoder(const PinMap& pins, std::unique_ptr<SpiListener> listener, Sink& sink,
               Ticks restart = 2 * max_ticks);

    void feed(std::span<const Edge> edges) override;

private:
    void on_edge(const Edge& edge, Levels high);
    void on_rise(Ticks time);
    void measure(Quantity quantity, Ticks from, Ticks to);

    Levels sck_;
    Levels mosi_;
    Levels miso_;
    Levels cs_;
    Levels rs_;
    std::unique_ptr<SpiListener> listener_;
    Sink& sink_;
    bool gated_;
    Ticks restart_;

    bool started_ = false;
    Levels high_ = 0;
    Levels undefined_ = 0;
    Ticks rose_ = never;
    Ticks fell_ = never;
    Ticks selected_ = never;
    Ticks data_changed_ = never;
    Ticks holding_ = never;
    Ticks answered_ = never;
};

}  // namespace lcdscope
