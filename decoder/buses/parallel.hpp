#pragma once

#include <array>
#include <limits>

#include "decoder/protocol/sink.hpp"

namespace lcdscope {

/// Marks a moment that the capture has not shown. Cheaper than an optional on the per-edge path.
inline constexpr Ticks never = std::numeric_limits<Ticks>::min();

/// The 6800 and 8080 buses, from channels or from a backpack's outputs.
class ParallelDecoder final : public EdgeSink {
public:
    /// With a backpack for `bus`, `pins` are expander outputs on a 4-bit 6800 bus.
    ParallelDecoder(Bus bus, const PinMap& pins, const Timebase& timebase, Sink& sink);

    void feed(std::span<const Edge> edges) override;
    /// What the host read from the expander's port: the only sight of a read's data behind a backpack.
    void port_read(Levels levels);

private:
    /// The strobe of one controller.
    struct Lane {
        bool active = false;      ///< The strobe is asserted and the chip selected.
        bool partial = false;     ///< It began before the capture, or from an undefined level.
        bool cs_started = false;  ///< CS# fell with the strobe already asserted.
        bool all_high = false;    ///< Every line was high during it, as pins are that nothing drives.
        bool latched = false;     ///< This is not the capture's first strobe.
        Ticks asserted = never;   ///< The strobe line's own leading edge, whatever CS# does.
        Ticks start = never;
        Ticks previous_start = never;
        Ticks previous_latch = never;
        Ticks cs_left = never;  ///< CS# rose with the strobe still asserted.
    };

    unsigned asserted(const Edge& edge) const;
    bool selected(const Edge& edge) const;
    bool reading(const Edge& edge) const;
    std::uint8_t data_of(Levels levels) const;

    /// `OnlyE` compiles the usual bus, which has no second strobe and no CS#, by itself.
    template <bool OnlyE>
    [[gnu::always_inline]] void on_edge(const Edge& edge);
    void on_line_changes(const Edge& edge, Levels changed);
    void on_select_line(const Edge& edge);
    void on_strobe_line(Lane& lane, bool is_asserted, Ticks time);
    void latch(Lane& lane, const Edge& edge, bool by_cs);
    void measure_pulse(const Lane& lane, const Transaction& transaction, bool by_cs);
    void measure(Quantity quantity, Ticks from, Ticks to);

    Sink& sink_;
    bool i8080_;
    bool expander_;
    Levels used_ = 0;
    Levels rs_;
    Levels rw_;
    Levels cs_;
    Levels address_;
    Levels data_ = 0;
    std::array<Levels, 2> strobes_;  ///< E and E2, or WR# and RD#.
    std::array<Levels, 8> lines_{};
    /// If the data lines are neighbours in their order: the rotation that brings them to DB0-7.
    std::optional<int> in_a_row_;
    std::uint8_t wired_ = 0;
    Ticks floating_length_;

    bool started_ = false;
    Ticks began_ = 0;
    Edge last_;
    unsigned asserted_ = 0;
    std::array<Lane, 2> lanes_;
    Ticks address_changed_ = never;
    Ticks data_changed_ = never;
    Ticks cs_fell_ = never;
    Ticks answered_ = never;  ///< When the display put a read's data on the bus.
    bool flag_may_have_fallen_ = false;
    std::optional<Levels> port_;
    /// Latches whose hold time is still running.
    Ticks address_held_ = never;
    Ticks data_held_ = never;
    Ticks cs_held_ = never;
    Quantity data_hold_kind_ = Quantity::data_hold;
};

}  // namespace lcdscope
