#pragma once

// Imperfections that are seconds away from all that the firmware does, and so can explain none of it.

#include "conformance/testing/imperfect.hpp"

namespace lcdscope::far_off {

struct Kind {
    const char* name;
    bool (*suits)(const BusInfo&);
    void (*apply)(Workbench&);
};

inline Duration seconds_long(Workbench& b) { return b.between(1000, 5000) * 1ms; }

/// The lines at rest, as the capture begins.
inline Waveform idle(Workbench& b) {
    Waveform quiet = cut_at(b.capture, 0);
    quiet.end = b.ticks(seconds_long(b));
    return quiet;
}

inline void put_first(Workbench& b, Waveform first) {
    first.end += b.ticks(seconds_long(b));
    b.capture = followed_by(first, b.capture);
}

inline void put_last(Workbench& b, const Waveform& last) {
    b.capture.end += b.ticks(seconds_long(b));
    b.capture = followed_by(b.capture, last);
}

inline Waveform spike(Workbench& b, int channel) { return toggled(idle(b), channel, {1000, 1001}); }

inline int some_line(Workbench& b) {
    return b.pins.bit(b.bus.required[b.between(0, static_cast<int>(b.bus.required.size()) - 1)]);
}

inline Waveform chatter(Workbench& b) {
    const Ticks gap = std::max<Ticks>(b.ticks(b.between(2, 30) * 1us), 6);
    return with_chatter(idle(b), b.pins.mask(), 1000, gap, b.between(4, 24), b.random);
}

/// The firmware draws the same screen again, up to some edge of its second half.
inline Waveform cut_redraw(Workbench& b) {
    const Waveform redraw = b.sampled_by_analyzer(b.host().at(0, b.rows[0]).at(0x40, b.rows[1]).waveform());
    const auto count = static_cast<int>(redraw.edges.size());
    return cut_at(redraw, redraw.edges[b.between(count / 2, count - 1)].time + 1);
}

/// The mended firmware takes over.
inline void run_again(Workbench& b) { put_last(b, b.sampled_by_analyzer(b.firmware(b.rows).waveform())); }

inline const std::vector<Kind> all{
    {"a spike on the clock before", any_bus, [](Workbench& b) { put_first(b, spike(b, b.clock())); }},
    {"a spike on the clock after", any_bus, [](Workbench& b) { put_last(b, spike(b, b.clock())); }},
    {"a spike on some line before", any_bus, [](Workbench& b) { put_first(b, spike(b, some_line(b))); }},
    {"a spike on some line after", any_bus, [](Workbench& b) { put_last(b, spike(b, some_line(b))); }},
    {"chatter at power-up", any_bus, [](Workbench& b) { put_first(b, chatter(b)); }},
    {"a broken frame before", has_frames,
     [](Workbench& b) {
         Host host = b.host();
         b.break_a_frame(host.wait(1ms));
         put_first(b, b.sampled_by_analyzer(host.waveform()));
     }},
    {"an earlier run that a reset cuts", any_bus,
     [](Workbench& b) { put_first(b, imperfect::held_in_reset(b, imperfect::cut_earlier_run(b))); }},
    {"other traffic before", any_bus, imperfect::other_traffic_first},
    {"a cut end", any_bus, [](Workbench& b) { put_last(b, cut_redraw(b)); }},
    {"a later restart", any_bus, run_again},
    {"a later reset in mid-text", any_bus,
     [](Workbench& b) {
         put_last(b, imperfect::held_in_reset(b, cut_redraw(b)));
         run_again(b);
     }},
    {"a later power cycle", any_bus,
     [](Workbench& b) {
         put_last(b, chatter(b));
         run_again(b);
     }},
};

/// The last four draw again, so the final screen is no longer the faulty one.
inline bool redraws(const Kind& kind) { return &kind >= &all.back() - 3; }

}  // namespace lcdscope::far_off
