#include "conformance/replay/segmenter.hpp"

#include <algorithm>
#include <utility>

#include "conformance/replay/pauses.hpp"

namespace lcdscope {
namespace {

/// Some minutes of mains hum. With their measurements they take a few megabytes.
constexpr std::size_t most_strobes_held = 8192;
constexpr std::size_t most_measurements_held = 65'536;
/// Hum opens one with every strobe, and a start-up has no more silences than this.
constexpr std::size_t most_candidates = 8;
/// A supply on its way up or down makes strobes too, but not this many of one width.
constexpr std::size_t fewest_driven_unpowered = 4;

bool is_empty(const Segment& segment) {
    return segment.strobes + segment.frames + segment.intervals.size() == 0;
}

void include(Segment& segment, Ticks from, Ticks to) {
    const bool first = is_empty(segment);
    segment.from = first ? from : std::min(segment.from, from);
    segment.last = first ? to : std::max(segment.last, to);
}

class ChatterFinder final : public Sink, private Segmenter::Client {
public:
    ChatterFinder(const Timebase& timebase, Ticks start, Dialect dialect, int data_lines)
        : segmenter(timebase, start, dialect, data_lines, *this) {}

    Segmenter segmenter;
    std::vector<Segment> found;

private:
    void on_transaction(const Transaction& transaction) override { segmenter.take(transaction); }
    void on_traffic(const Transaction& /*transaction*/) override {}
    void on_traffic(const Measurement& /*measurement*/) override {}
    void on_traffic(const Incident& /*incident*/) override {}
    bool is_new_fault(const Measurement& /*measurement*/) const override { return false; }
    void on_segment(const Segment& segment) override {
        if (segment.kind == Segment::Kind::chatter) found.push_back(segment);
    }
};

}  // namespace

std::vector<Edge> without_chatter(std::span<const Edge> edges, const Timebase& timebase, const Setup& setup,
                                  Dialect dialect) {
    ChatterFinder finder(timebase, edges.front().time, dialect, bus_info(setup.bus).data_lines);
    make_bus_decoder(setup, timebase, finder)->feed(edges);
    finder.segmenter.flush();
    if (finder.found.empty()) return {};
    std::vector<Edge> kept(edges.begin(), edges.end());
    // The other lines chatter for a little longer than the strobe does. The last edge stays, with the levels.
    const Ticks beyond = timebase.ticks(pauses::burst);
    for (const Segment& segment : finder.found) {
        const auto first =
            std::ranges::lower_bound(kept.begin() + 1, kept.end(), segment.from, {}, &Edge::time);
        const auto end =
            std::ranges::upper_bound(kept, std::min(segment.last + beyond, segment.to), {}, &Edge::time);
        if (first < end) kept.erase(first, end - 1);
    }
    return kept;
}

Segmenter::Segmenter(const Timebase& timebase, Ticks start, Dialect dialect, int data_lines, Client& client)
    : client_(client),
      fresh_(dialect, data_lines),
      shapes_(timebase),
      silence_(timebase.ticks(pauses::silence)),
      burst_(timebase.ticks(pauses::burst)),
      last_{.start = start, .latch = start, .partial = true} {}

void Segmenter::take(const Measurement& measurement) {
    measurements_.push_back(measurement);
    if (measurements_.size() >= most_measurements_held) give_up();
}

void Segmenter::take(const Incident& incident) {
    if (incident.kind == Incident::Kind::unpowered) return take_unpowered(incident);
    if (incident.kind == Incident::Kind::power_on) end_unpowered();
    queue(incident);
}

void Segmenter::queue(const Incident& incident) {
    if (incident.kind != Incident::Kind::framing && strobes_.empty()) return client_.on_traffic(incident);
    incidents_.push_back({incident, strobes_.size()});
    if (incidents_.size() >= most_strobes_held) give_up();
}

void Segmenter::hold(const Transaction& t) {
    if (std::exchange(sound_, false)) {
        released_ = last_;
        quiet_since_ = last_.start;
    }
    follow_candidates(t);
    strobes_.push_back(t);
    const bool proven = shapes_.proves_driver(t, std::exchange(last_, t));
    const std::optional<std::size_t> first = start_up_at(false);
    if (first) start_afresh(*first);
    if (first || (proven && candidates_.empty())) {
        accept_as_drivers(t.start);
        sound_ = true;
    } else if (strobes_.size() >= most_strobes_held) {
        give_up();
    }
}

void Segmenter::follow_candidates(const Transaction& t) {
    // A strobe whose start was not captured breaks no silence: it ends the floating of the pins.
    const bool after_silence = t.latch - quiet_since_ >= silence_;
    if (!t.partial) quiet_since_ = t.start;
    if (after_silence && StartUp::may_begin(t)) {
        if (candidates_.size() == most_candidates) candidates_.erase(candidates_.begin());
        candidates_.push_back({strobes_.size(), fresh_});
    }
    for (Candidate& candidate : candidates_) candidate.start_up.take(t);
    // Chatter can spell Function Set and another instruction, but hardly with RS at rest.
    std::erase_if(candidates_, [&](const Candidate& c) {
        return c.start_up.state() == StartUp::State::other_traffic ||
               (is_ragged(t) && !t.partial && !c.start_up.woken());
    });
}

// Chatter that runs into a start-up looks like its beginning, so the latest one counts that lacks nothing.
// Earlier parts of it, with silences between, are known by their shape.
std::optional<std::size_t> Segmenter::start_up_at(bool ending) const {
    const auto is_whole = [&](const Candidate& c) {
        return ending ? c.start_up.has_begun() : c.start_up.state() == StartUp::State::whole;
    };
    if (std::ranges::none_of(candidates_, is_whole)) return std::nullopt;
    auto chosen = std::ranges::max_element(candidates_, {}, [&](const Candidate& c) {
        return std::tuple(c.start_up.woken(), is_whole(c), c.first);
    });
    const std::span<const Transaction> own = held().subspan(chosen->first);
    const auto is_odd = [&](const Transaction& t) { return shapes_.is_odd(t, own); };
    while (chosen != candidates_.begin() &&
           std::none_of(&strobes_[chosen[-1].first], &strobes_[chosen->first], is_odd))
        --chosen;
    return chosen->first;
}

bool Segmenter::is_after_silence(std::size_t strobe) const {
    const std::optional<Transaction> before = strobe > 0 ? strobes_[strobe - 1] : released_;
    return !before || strobes_[strobe].start - before->latch >= silence_;
}

void Segmenter::start_afresh(std::size_t first) {
    const Ticks begins = strobes_[first].start;
    const std::size_t tail = first - shapes_.chatter_in(held().first(first), held().subspan(first));
    // The rules know a strobe whose start was not captured for what it is.
    const bool chatters = !std::ranges::all_of(held().subspan(tail, first - tail), &Transaction::partial);
    // The frames that lead up to a serial bus's first strobe are the start-up's own. One of them may end a
    // strobe that the reset left asserted.
    const Ticks until =
        std::max(begins - silence_ / 2, chatters ? strobes_[first - 1].latch + 1 : -max_ticks);
    const std::optional<Transaction> drivers_last = tail > 0 ? strobes_[tail - 1] : released_;

    Segment aside{chatters || leaked_since_ ? Segment::Kind::chatter : Segment::Kind::cut};
    aside.opening = !drivers_last;
    set_frames_aside(aside, tail, drivers_last ? drivers_last->latch : -max_ticks, begins - silence_ / 2);
    if (chatters) set_strobes_aside(aside, tail, first);
    // How a strobe began is the driver's doing, unless nothing shows a driver to have been at work.
    const bool lone = tail > 0 && is_after_silence(tail - 1);
    set_intervals_aside(aside, drivers_last ? drivers_last->start - (lone ? 1 : 0) : -max_ticks, until);
    aside.leaked = leaked_since_.has_value();
    if (aside.leaked) include(aside, *leaked_since_, *leaked_since_);
    aside.to = std::max(aside.last, begins - 1);

    release(chatters ? tail : first, until);
    if (aside.leaked || !is_empty(aside)) client_.on_segment(aside);
    client_.on_segment({Segment::Kind::start_up, begins, last_.latch});
}

void Segmenter::set_strobes_aside(Segment& segment, std::size_t first, std::size_t end) {
    include(segment, strobes_[first].start, strobes_[end - 1].latch);
    segment.strobes = end - first;
    strobes_.erase(strobes_.begin() + static_cast<std::ptrdiff_t>(first),
                   strobes_.begin() + static_cast<std::ptrdiff_t>(end));
    for (Placed& placed : incidents_) placed.after -= std::clamp(placed.after, first, end) - first;
}

void Segmenter::set_frames_aside(Segment& segment, std::size_t first, Ticks after, Ticks until) {
    std::erase_if(incidents_, [&](const Placed& placed) {
        const Incident& frame = placed.incident;
        // One that a reset leaves hanging shows only when the next begins.
        if (frame.kind != Incident::Kind::framing || placed.after < first || frame.from >= until)
            return false;
        include(segment, std::max(frame.from, after), frame.to);
        ++segment.frames;
        return true;
    });
}

void Segmenter::set_intervals_aside(Segment& segment, Ticks after, Ticks until) {
    const auto is_late = [&](const Measurement& m) { return m.to > after && std::min(m.from, m.to) < until; };
    const Ticks chatter_from = segment.strobes > 0 ? segment.from : max_ticks;
    // Firmware pulses RES# before its start-up on purpose, so that is chatter only in the midst of other.
    const auto is_deliberate = [&](const Measurement& pulse) {
        return pulse.quantity == Quantity::reset_pulse &&
               std::ranges::none_of(measurements_, [&](const Measurement& m) {
                   return &m != &pulse && is_late(m) && std::abs(m.to - pulse.to) < burst_ &&
                          client_.is_new_fault(m);
               });
    };
    std::vector<Measurement> kept;
    for (const Measurement& m : measurements_) {
        const bool fault = is_late(m) && client_.is_new_fault(m);
        if (!is_late(m) || is_deliberate(m) || (!fault && m.to < chatter_from)) {
            kept.push_back(m);
        } else if (fault) {
            include(segment, std::min(m.from, m.to), std::max(m.from, m.to));
            if (std::ranges::count(segment.intervals, m.quantity) == 0)
                segment.intervals.push_back(m.quantity);
        }
    }
    measurements_ = std::move(kept);
}

void Segmenter::accept_as_drivers(Ticks until) {
    shapes_.learn(strobes_);
    release(strobes_.size(), until);
    leaked_since_.reset();
}

void Segmenter::give_up() {
    const std::size_t chatter = shapes_.chatter_in(strobes_, {});
    if (chatter > 0 && !leaked_since_) leaked_since_ = held().last(chatter).front().start;
    release(strobes_.size(), max_ticks);
}

bool Segmenter::suspects_chatter() const {
    const auto is_frame = [](const Placed& placed) {
        return placed.incident.kind == Incident::Kind::framing;
    };
    const auto is_fault = [&](const Measurement& m) { return client_.is_new_fault(m); };
    return shapes_.chatter_in(strobes_, {}) > 0 || std::ranges::any_of(incidents_, is_frame) ||
           std::ranges::any_of(measurements_, is_fault);
}

void Segmenter::flush() {
    end_unpowered();
    if (const std::optional<std::size_t> first = start_up_at(true)) {
        start_afresh(*first);
        accept_as_drivers(max_ticks);
    }
    give_up();
}

void Segmenter::release(std::size_t strobes, Ticks until) {
    std::size_t waiting = 0;
    for (const Measurement& m : measurements_) {
        m.to <= until ? client_.on_traffic(m) : void(measurements_[waiting++] = m);
    }
    measurements_.resize(waiting);
    const bool all = strobes == strobes_.size();
    auto incident = incidents_.begin();
    for (std::size_t i = 0; i <= strobes; ++i) {
        for (; incident != incidents_.end() && incident->after <= i; ++incident)
            client_.on_traffic(incident->incident);
        if (i < strobes) client_.on_traffic(*(released_ = strobes_[i]));
    }
    incidents_.erase(incidents_.begin(), incident);
    for (Placed& placed : incidents_) placed.after -= strobes;
    strobes_.erase(strobes_.begin(), strobes_.begin() + static_cast<std::ptrdiff_t>(strobes));
    if (all) candidates_.clear();
}

void Segmenter::take_unpowered(const Incident& strobe) {
    if (unpowered_.size() < fewest_driven_unpowered) {
        const Ticks width = strobe.to - strobe.from;
        if (!unpowered_.empty() && !shapes_.alike(width, unpowered_.back().to - unpowered_.back().from))
            count_strays();
        unpowered_.push_back(strobe);
        if (unpowered_.size() < fewest_driven_unpowered) return;
        for (const Incident& held : std::span(unpowered_).first(unpowered_.size() - 1)) queue(held);
    }
    queue(strobe);
}

void Segmenter::count_strays() {
    if (unpowered_.size() >= fewest_driven_unpowered) unpowered_.clear();
    for (const Incident& strobe : std::exchange(unpowered_, {})) {
        if (!strays_) strays_ = {Segment::Kind::unpowered};
        include(*strays_, strobe.from, strobe.to);
        strays_->to = strobe.to;
        ++strays_->strobes;
    }
}

void Segmenter::end_unpowered() {
    count_strays();
    if (strays_) client_.on_segment(*std::exchange(strays_, std::nullopt));
}

}  // namespace lcdscope
