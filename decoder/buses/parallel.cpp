#include "decoder/buses/parallel.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace lcdscope {
namespace {

/// A first strobe, or one with every line high, that lasts this long while RS moves is a booting MCU's.
constexpr Duration floating_length = std::chrono::milliseconds{10};

}  // namespace

ParallelDecoder::ParallelDecoder(Bus bus, const PinMap& pins, const Timebase& timebase, Sink& sink)
    : sink_(sink),
      i8080_(bus_info(bus).interface == Interface::i8080),
      expander_(bus_info(bus).backpack),
      rs_(pins.mask(Pin::rs)),
      rw_(i8080_ ? 0 : pins.mask(Pin::rw)),
      cs_(pins.mask(Pin::cs)),
      address_(rs_ | rw_),
      strobes_{pins.mask(i8080_ ? Pin::wr : Pin::e), pins.mask(i8080_ ? Pin::rd : Pin::e2)},
      floating_length_(timebase.ticks(floating_length)) {
    for (int bit = 8 - bus_info(bus).data_lines; bit < 8; ++bit) {
        lines_[bit] = pins.mask(data_pin(bit));
        data_ |= lines_[bit];
        wired_ |= lines_[bit] != 0 ? 1U << bit : 0;
    }
    const int rotation = pins.bit(Pin::d7) - 7;
    const auto in_place = [&](int bit) {
        return lines_[bit] == 0 || std::rotr(lines_[bit], rotation) == 1U << bit;
    };
    if (std::ranges::all_of(std::array{0, 1, 2, 3, 4, 5, 6, 7}, in_place)) in_a_row_ = rotation;
    used_ = address_ | data_ | cs_ | strobes_[0] | strobes_[1];
}

unsigned ParallelDecoder::asserted(const Edge& edge) const {
    if (i8080_) return (~(edge.high | edge.undefined) & (strobes_[0] | strobes_[1])) != 0 ? 1 : 0;
    return ((edge.high & strobes_[0]) != 0 ? 1U : 0U) | ((edge.high & strobes_[1]) != 0 ? 2U : 0U);
}

bool ParallelDecoder::selected(const Edge& edge) const { return ((edge.high | edge.undefined) & cs_) == 0; }

bool ParallelDecoder::reading(const Edge& edge) const {
    return ((edge.high | (i8080_ ? edge.undefined : 0)) & (i8080_ ? strobes_[0] : rw_)) != 0;
}

std::uint8_t ParallelDecoder::data_of(Levels levels) const {
    if (in_a_row_) return static_cast<std::uint8_t>(std::rotr(levels & data_, *in_a_row_));
    unsigned data = 0;
    for (unsigned bit = 0; bit < 8; ++bit) data |= ((levels & lines_[bit]) != 0 ? 1U : 0U) << bit;
    return static_cast<std::uint8_t>(data);
}

void ParallelDecoder::feed(std::span<const Edge> edges) {
    // The first edge is the starting state, in which a strobe may be under way.
    if (!started_ && !edges.empty()) {
        started_ = true;
        last_ = edges.front();
        began_ = last_.time;
        asserted_ = asserted(last_);
        for (unsigned i = 0; i < lanes_.size(); ++i) {
            lanes_[i].active = lanes_[i].partial = (asserted_ >> i & 1) != 0 && selected(last_);
            lanes_[i].start = last_.time;
        }
    }
    if (i8080_ || cs_ != 0 || strobes_[1] != 0) {
        for (const Edge& edge : edges) on_edge<false>(edge);
    } else {
        for (const Edge& edge : edges) on_edge<true>(edge);
    }
}

void ParallelDecoder::port_read(Levels levels) {
    if (asserted_ != 0) port_ = levels;
}

// Within one sample a strobe ends first, the other lines change next, and a strobe starts last: so a latch
// takes the levels from before its own sample, and set-up and hold times of zero are seen as such.
template <bool OnlyE>
inline void ParallelDecoder::on_edge(const Edge& edge) {
    const Levels changed = ((edge.high ^ last_.high) | (edge.undefined ^ last_.undefined)) & used_;
    if (changed == 0) return;
    constexpr unsigned lane_count = OnlyE ? 1 : 2;
    // Only RS, R/W or data moved: no strobe begins or ends.
    if ((changed & ~(address_ | data_)) == 0) {
        on_line_changes(edge, changed);
        last_ = edge;
        return;
    }
    const unsigned now_asserted = OnlyE ? ((edge.high & strobes_[0]) != 0 ? 1 : 0) : asserted(edge);
    const unsigned now_active = OnlyE || selected(edge) ? now_asserted : 0;
    for (unsigned i = 0; i < lane_count; ++i) {
        // A cycle ends: the strobe does, or CS# rises while it is still asserted.
        if (lanes_[i].active && (now_active >> i & 1) == 0)
            latch(lanes_[i], edge, (now_asserted >> i & 1) != 0);
    }
    on_line_changes(edge, changed);
    if (!OnlyE && (changed & cs_) != 0) on_select_line(edge);
    for (unsigned i = 0; i < lane_count; ++i) {
        Lane& lane = lanes_[i];
        const bool moved = ((now_asserted ^ asserted_) >> i & 1) != 0;
        if (moved) on_strobe_line(lane, (now_asserted >> i & 1) != 0, edge.time);
        if (lane.active || (now_active >> i & 1) == 0) continue;
        // A cycle begins: the strobe does, or CS# falls while it is asserted already.
        lane.active = true;
        lane.start = edge.time;
        lane.cs_started = !moved;
        lane.cs_left = never;
        lane.partial = (last_.undefined & changed & (strobes_[0] | strobes_[1] | cs_)) != 0;
        lane.all_high = (edge.high & used_) == used_;
        answered_ = never;
        flag_may_have_fallen_ = false;
        port_.reset();
    }
    asserted_ = now_asserted;
    last_ = edge;
}

void ParallelDecoder::on_strobe_line(Lane& lane, bool is_asserted, Ticks time) {
    if (is_asserted) {
        lane.asserted = time;
    } else if (lane.cs_left != never) {
        // CS# rose before the strobe ended: a negative hold time.
        measure(Quantity::cs_hold, time, std::exchange(lane.cs_left, never));
    }
}

void ParallelDecoder::on_select_line(const Edge& edge) {
    if (selected(edge)) {
        cs_fell_ = edge.time;
    } else {
        measure(Quantity::cs_hold, std::exchange(cs_held_, never), edge.time);
    }
}

[[gnu::always_inline]] inline void ParallelDecoder::on_line_changes(const Edge& edge, Levels changed) {
    if ((changed & address_) != 0) {
        measure(Quantity::address_hold, std::exchange(address_held_, never), edge.time);
        address_changed_ = edge.time;
    }
    if ((changed & data_) != 0) {
        measure(data_hold_kind_, std::exchange(data_held_, never), edge.time);
        data_changed_ = edge.time;
        // The busy flag may fall, and the address move on, while E stays high. Only a status read's first
        // change is its answer, and not even that if DB7 falls in it.
        const bool status = (edge.high & rs_) == 0;
        if (status && (changed & last_.high & lines_[7]) != 0) flag_may_have_fallen_ = true;
        if (!status || (answered_ == never && !flag_may_have_fallen_)) answered_ = edge.time;
    }
    if ((edge.high & used_) == used_) lanes_[0].all_high = lanes_[1].all_high = true;
}

[[gnu::always_inline]] inline void ParallelDecoder::latch(Lane& lane, const Edge& edge, bool by_cs) {
    lane.active = false;
    const auto chip = static_cast<std::uint8_t>(&lane - lanes_.data());
    if ((edge.undefined & ~last_.undefined & (i8080_ ? 0 : strobes_[chip])) != 0) return;  // No falling edge.

    Transaction t;
    t.start = lane.start;
    t.latch = edge.time;
    t.address_changed = address_changed_ == never ? began_ : address_changed_;
    t.data_changed = data_changed_ == never ? began_ : data_changed_;
    t.chip = chip;
    t.rs = (last_.high & rs_) != 0;
    t.read = reading(last_);
    t.data = data_of(t.read && port_ ? *port_ : last_.high);
    t.known = last_.undefined == 0 ? wired_ : wired_ & ~data_of(last_.undefined);
    // The host strobed a read, but never fetched the expander's pins.
    if (expander_ && t.read && !port_) t.known = 0;
    // An MCU in reset lets its pins float high; the end of that looks like a strobe, but is no driver's.
    const bool first = !std::exchange(lane.latched, true);
    const bool floated =
        (first || lane.all_high) && address_changed_ >= t.start && t.latch - t.start > floating_length_;
    // The strobe has been asserted since before the capture, and only CS# began this cycle.
    const bool strobe_unseen = lane.asserted == never && !by_cs;
    t.partial = lane.partial || floated || strobe_unseen || (last_.undefined & rs_) != 0;

    if (!t.partial) measure_pulse(lane, t, by_cs);
    // Hold times run from here to the next change. Behind an expander, nothing shows a read's data go.
    const Ticks held = t.partial ? never : t.latch;
    address_held_ = held;
    data_held_ = expander_ && t.read ? never : held;
    data_hold_kind_ = t.read ? Quantity::read_hold : Quantity::data_hold;
    cs_held_ = by_cs ? never : held;
    if (by_cs && !lane.cs_started && !t.partial) lane.cs_left = t.latch;
    lane.previous_start = t.partial ? never : t.start;
    lane.previous_latch = held;
    sink_.on_transaction(t);
}

[[gnu::always_inline]] inline void ParallelDecoder::measure_pulse(const Lane& lane, const Transaction& t,
                                                                  bool by_cs) {
    measure(t.read ? Quantity::read_pulse : Quantity::write_pulse, t.start, t.latch);
    measure(Quantity::cycle, lane.previous_start, t.start);
    measure(t.read ? Quantity::read_rest : Quantity::write_rest, lane.previous_latch, t.start);
    // An address that has stood since the last cycle has no new set-up time.
    if (address_changed_ >= lane.previous_latch) measure(Quantity::address_setup, address_changed_, t.start);
    if (!t.read) {
        measure(Quantity::data_setup, data_changed_, t.latch);
    } else if (!expander_ && answered_ != never) {
        measure(Quantity::read_delay, t.start, answered_);
    }
    // CS# may serve as the strobe while E stays high; then it has no set-up time to keep.
    const bool cs_is_strobe = lane.cs_started && by_cs;
    if (!cs_is_strobe && cs_fell_ >= lane.previous_latch)
        measure(Quantity::cs_setup, cs_fell_, lane.asserted);
}

[[gnu::always_inline]] inline void ParallelDecoder::measure(Quantity quantity, Ticks from, Ticks to) {
    if (from != never) sink_.measure(quantity, from, to, expander_ && from == to);
}

}  // namespace lcdscope
