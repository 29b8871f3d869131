#pragma once

#include <vector>

#include "conformance/replay/chatter.hpp"
#include "conformance/replay/start_up.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

/// A stretch of the capture of one kind. All that is in none is the driver's traffic.
struct Segment {
    enum class Kind : std::uint8_t {
        unpowered,  ///< Stray strobes while the supply was off.
        chatter,    ///< Strobes that were not the driver's, before a silence and a start-up.
        cut,        ///< A frame or the timing of a strobe that was left unfinished there.
        start_up,   ///< The driver starts afresh at `from`, which is sure by `to`.
    };

    Kind kind;
    Ticks from = 0;
    Ticks to = 0;
    /// What was set aside: strobes, broken frames, and intervals that miss their limits.
    Ticks last = 0;
    std::size_t strobes = 0;
    std::size_t frames = 0;
    std::vector<Quantity> intervals;
    /// Nothing of the driver's came before.
    bool opening = false;
    /// It went on for too long to be held back, so the rules have heard some of it.
    bool leaked = false;
};

/// Stands between the bus decoder and the rules, and hands on only what the driver did. What might be
/// something else waits until the driver is recognised, or until a silence and a start-up show it for what it
/// was.
class Segmenter {
public:
    class Client {
    public:
        virtual ~Client() = default;
        virtual void on_traffic(const Transaction& transaction) = 0;
        virtual void on_traffic(const Measurement& measurement) = 0;
        virtual void on_traffic(const Incident& incident) = 0;
        /// Comes after the traffic before it, and ahead of the start-up's first strobe.
        virtual void on_segment(const Segment& segment) = 0;
        /// Whether it would be the first to violate its limit.
        virtual bool is_new_fault(const Measurement& measurement) const = 0;
    };

    Segmenter(const Timebase& timebase, Ticks start, Dialect dialect, int data_lines, Client& client);

    void take(const Transaction& t) {
        // Inside a driver's burst, as nearly always.
        if (!sound_ || t.latch - last_.start >= silence_ || !shapes_.is_usual(t)) [[unlikely]]
            return hold(t);
        if (!measurements_.empty() || !incidents_.empty()) [[unlikely]]
            release(0, t.start);
        last_ = t;
        client_.on_traffic(t);
    }
    void take(const Measurement& measurement);
    void take(const Incident& incident);

    /// The capture ends here, or someone needs the verdict so far: hands on whatever waits.
    void flush();
    /// Whether something waits that a start-up would show not to be the driver's.
    bool suspects_chatter() const;
    /// The strobes that wait.
    std::span<const Transaction> held() const { return strobes_; }

private:
    /// A start-up that may have begun with that one of the strobes.
    struct Candidate {
        std::size_t first;
        StartUp start_up;
    };
    /// An incident, and how many of the strobes came before it.
    struct Placed {
        Incident incident;
        std::size_t after;
    };

    void hold(const Transaction& t);
    void queue(const Incident& incident);
    void follow_candidates(const Transaction& t);
    std::optional<std::size_t> start_up_at(bool ending) const;
    bool is_after_silence(std::size_t strobe) const;
    void start_afresh(std::size_t first);
    void set_strobes_aside(Segment& segment, std::size_t first, std::size_t end);
    void set_frames_aside(Segment& segment, std::size_t first, Ticks after, Ticks until);
    void set_intervals_aside(Segment& segment, Ticks after, Ticks until);
    void accept_as_drivers(Ticks until);
    void give_up();
    /// Hands on that many strobes, the incidents among them, and the measurements that end by `until`.
    void release(std::size_t strobes, Ticks until);
    void take_unpowered(const Incident& strobe);
    void count_strays();
    void end_unpowered();

    Client& client_;
    StartUp fresh_;
    StrobeShapes shapes_;
    Ticks silence_;
    Ticks burst_;
    /// The latest strobe, and the latest that has been handed on.
    Transaction last_;
    std::optional<Transaction> released_;
    /// The latest strobe was the driver's, and none waits.
    bool sound_ = false;
    Ticks quiet_since_ = -max_ticks;
    std::optional<Ticks> leaked_since_;

    std::vector<Transaction> strobes_;
    std::vector<Placed> incidents_;
    std::vector<Measurement> measurements_;
    std::vector<Candidate> candidates_;

    /// While the supply is off: the latest strobes of one width, and those that had no such company.
    std::vector<Incident> unpowered_;
    std::optional<Segment> strays_;
};

/// For the search for the bus: `edges` less what is chatter when they are read as `setup`; empty if none is.
std::vector<Edge> without_chatter(std::span<const Edge> edges, const Timebase& timebase, const Setup& setup,
                                  Dialect dialect);

}  // namespace lcdscope
