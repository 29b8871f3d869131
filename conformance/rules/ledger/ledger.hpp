#pragma once

#include "conformance/rules/ledger/entries.hpp"

namespace lcdscope {

/// What the rules have found so far: runs of findings, doubts, and the worst case of each limit. Nothing in
/// it is ever taken back, and its size is bounded. weigh() says what it all amounts to.
class Ledger {
public:
    using Watch = std::size_t;
    /// For each kind of finding, and of doubt. Beyond that, the two that are nearest become one.
    static constexpr std::size_t most_runs = 16;
    static constexpr std::size_t most_spans = 64;

    explicit Ledger(Timebase timebase);

    /// Counts an occurrence. If it begins a run, that is returned to be described, before the next call.
    Entry* raise(RuleId rule, Severity severity, Ticks time, int variant = 0);
    /// The same, at the rule's own severity.
    Entry* raise(RuleId rule, Ticks time, int variant = 0) {
        return raise(rule, rule.row().severity, time, variant);
    }
    /// A whole run at once.
    Entry& raise_all(RuleId rule, Severity severity, const Occurrences& run, int variant = 0);
    Entry& raise_all(RuleId rule, const Occurrences& run, int variant = 0) {
        return raise_all(rule, rule.row().severity, run, variant);
    }
    /// Says that the finding of `rule` and `variant` puts `premises` in doubt. It may be raised later.
    void question(RuleId rule, Premises premises, Span span = whole_capture, int variant = 0);

    /// Whether the rule has a violation or a warning.
    bool has(RuleId rule) const;
    template <typename Test>
    bool any(Test test) const {
        return std::ranges::any_of(kinds_,
                                   [&](const Kind& kind) { return std::ranges::any_of(kind.runs, test); });
    }
    template <typename Change>
    void for_each(Change change) {
        for (Kind& kind : kinds_) std::ranges::for_each(kind.runs, change);
    }
    /// The kinds of finding, in the order in which they first occurred.
    std::size_t kinds() const { return kinds_.size(); }
    const Entry& first_of(std::size_t kind) const { return kinds_[kind].runs.front(); }
    std::vector<Entry> entries() const;
    std::vector<Doubt> doubts() const;

    /// Starts to watch a limit, unless one with that key is watched already.
    Watch watch(std::string key, std::string title, RuleId rule, const Limit& limit, bool maximum = false);
    /// The same for a wait, called "wait after" and then `after` and `suffix`.
    Watch watch_wait(std::string key, std::string after, RuleId rule, const Limit& limit,
                     std::string_view suffix = "");
    const Limit& limit(Watch watch) const { return watches_[watch].margin.limit; }
    /// The worst so far.
    Outcome outcome(Watch watch) const { return watches_[watch].margin.outcome; }
    Outcome judge(Watch watch, Ticks distance, bool exactly_zero = false) const {
        return exactly_zero ? watches_[watch].at_zero : watches_[watch].threshold.judge(distance);
    }
    /// Judges one interval and keeps it if it is the worst so far.
    Outcome observe(Watch watch, Ticks from, Ticks to, bool exactly_zero = false) {
        Watched& w = watches_[watch];
        const Outcome outcome = judge(watch, to - from, exactly_zero);
        const Ticks slack = w.margin.maximum ? from - to : to - from;
        ++w.margin.count;
        if (slack < w.least_slack || outcome > w.margin.outcome)
            keep_worst(w, outcome, from, to, exactly_zero);
        return outcome;
    }
    /// Counts intervals that met the limit by more than one already observed.
    void count_met(Watch watch, std::uint64_t count) { watches_[watch].margin.count += count; }
    /// For two edges at `time` whose order the capture does not show.
    void leave_open(Watch watch, Ticks time) {
        keep_worst(watches_[watch], Outcome::unresolved, time, time, false);
    }
    /// Counts a wait that the busy flag ended.
    void observe_poll(Watch watch);
    /// Raises `rule` for an interval that did not meet a limit; a new run comes with its figures filled in.
    Entry* raise_miss(RuleId rule, Watch watch, Outcome outcome, Ticks from, Ticks to, int variant,
                      bool exactly_zero = false);
    std::vector<Margin> margins() const;

private:
    static constexpr Ticks no_slack = 2 * max_ticks;

    struct Kind {
        RuleId rule;
        Severity severity;
        int variant;
        /// An occurrence this soon after the last run joins it.
        Ticks reach;
        std::vector<Entry> runs;
    };
    struct Spans {
        RuleId rule;
        Premises premises;
        int variant;
        std::vector<Span> spans;
    };
    struct Watched {
        Margin margin;
        Threshold threshold;
        Outcome at_zero = Outcome::met;
        Ticks least_slack = no_slack;
        bool exactly_zero = false;
    };

    Kind& kind_of(RuleId rule, Severity severity, int variant);
    Entry& open_run(Kind& kind, const Occurrences& run);
    void merge_nearest_runs(Kind& kind) const;
    bool doubt_ends_between(Ticks from, Ticks to) const;
    static void keep_worst(Watched& w, Outcome outcome, Ticks from, Ticks to, bool exactly_zero);

    Timebase timebase_;
    std::vector<Kind> kinds_;
    std::vector<Spans> doubts_;
    /// Where the latest doubt ended. What comes after that has a better claim to stand, so it begins a run.
    Ticks cleared_ = -max_ticks;
    std::vector<Watched> watches_;
};

}  // namespace lcdscope
