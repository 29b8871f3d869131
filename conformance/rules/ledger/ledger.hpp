#pragma once

#include <deque>

#include "conformance/rules/ledger/causes.hpp"

namespace lcdscope {

/// What the rules have found so far: one finding per cause, and the worst case of each limit.
class Ledger {
public:
    using Watch = std::size_t;

    explicit Ledger(Timebase timebase) : timebase_(std::move(timebase)) {}

    /// Counts an occurrence. The first of each rule, severity and variant is returned, to be described. In
    /// its message "{n}" stands for the count, "{s}" for a plural's s, and "{times}" for ", 3 times".
    Finding* raise(RuleId rule, Severity severity, Ticks time, int variant = 0);
    /// The same, at the rule's own severity.
    Finding* raise(RuleId rule, Ticks time, int variant = 0);
    bool has(RuleId rule) const;
    /// From `from` to `to`, what can follow from `cause` is put down to it.
    void blame(Cause cause, Ticks from = -max_ticks, Ticks to = max_ticks);
    /// The driver starts afresh: what is raised from now on is no part of the findings so far, and can have
    /// another cause.
    void seal();
    /// What `rules` found from `from` to `to` was not the driver's doing: it leaves the findings and the
    /// margins.
    void excuse(RuleSet rules, Ticks from, Ticks to);
    /// The first finding that has been excused wherever it occurred, if any.
    const Finding* first_excused() const;
    std::size_t sealed() const { return sealed_; }

    /// Starts to watch a limit, unless one with that key is watched already.
    Watch watch(std::string key, std::string title, RuleId rule, const Limit& limit, bool maximum = false);
    /// The same for a wait, called "wait after" and then `after` and `suffix`.
    Watch watch_wait(std::string key, std::string after, RuleId rule, const Limit& limit,
                     std::string_view suffix = "");
    const Limit& limit(Watch watch) const { return watches_[watch].margin.limit; }
    Outcome judge(Watch watch, Ticks distance) const { return watches_[watch].threshold.judge(distance); }
    /// Judges one interval and keeps it if it is the worst so far.
    Outcome observe(Watch watch, Ticks from, Ticks to, bool exactly_zero = false) {
        Watched& w = watches_[watch];
        const Outcome outcome = exactly_zero ? w.at_zero : w.threshold.judge(to - from);
        const Ticks slack = w.margin.maximum ? from - to : to - from;
        ++w.margin.count;
        if (slack < w.least_slack || outcome > w.margin.outcome)
            keep_worst(w, outcome, from, to, exactly_zero);
        return outcome;
    }
    /// Counts intervals that met the limit by more than one already observed.
    void count_met(Watch watch, std::uint64_t count) { watches_[watch].margin.count += count; }
    /// Leaves a limit unresolved, for two edges at `time` whose order the capture does not show.
    void doubt(Watch watch, Ticks time) {
        keep_worst(watches_[watch], Outcome::unresolved, time, time, false);
    }
    /// Counts a wait that the busy flag ended.
    void observe_poll(Watch watch);
    /// Raises `rule` for an interval that did not meet a limit; a first occurrence comes with its figures
    /// filled in.
    Finding* raise_miss(RuleId rule, Watch watch, Outcome outcome, Ticks from, Ticks to, int variant,
                        bool exactly_zero = false);

    /// In the order raised, as they stand. One that comes again after seal() is there again.
    std::size_t size() const { return entries_.size(); }
    Finding& at(std::size_t index) { return entries_[index].finding; }
    bool is_repeat(std::size_t index) const;
    /// Worded, with each cause noted, and without the unresolved findings that a violation supersedes.
    std::vector<Finding> findings() const;
    std::vector<Margin> margins() const;

private:
    static constexpr Ticks no_slack = 2 * max_ticks;

    struct Entry {
        RuleId rule;
        Severity severity;
        int variant;
        Finding finding;

        bool same_kind(const Entry& other) const {
            return rule == other.rule && severity == other.severity && variant == other.variant;
        }
    };
    struct Blame {
        Cause cause;
        Ticks from;
        Ticks to;
    };
    struct Excuse {
        RuleSet rules;
        Ticks from;
        Ticks to;
    };
    struct Worst {
        Outcome outcome;
        Ticks from;
        Ticks to;
        bool exactly_zero;
    };
    struct Watched {
        Margin margin;
        Threshold threshold;
        Outcome at_zero = Outcome::met;
        Ticks least_slack = no_slack;
        bool exactly_zero = false;
        /// Those that were the worst before, the latest last.
        std::vector<Worst> earlier;
    };

    static void keep_worst(Watched& w, Outcome outcome, Ticks from, Ticks to, bool exactly_zero);
    bool is_excused(const Entry& entry) const;
    std::string_view cause_of(const Entry& entry) const;

    Timebase timebase_;
    std::deque<Entry> entries_;
    std::vector<Watched> watches_;
    std::vector<Blame> blames_;
    std::vector<Excuse> excuses_;
    /// Entries before this one take no more occurrences.
    std::size_t sealed_ = 0;
};

/// The finding with its count written into its message.
Finding worded(Finding finding);

}  // namespace lcdscope
