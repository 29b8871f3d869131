#include "conformance/rules/ledger/ledger.hpp"

#include <gmock/gmock.h>

#include "conformance/replay/pauses.hpp"

namespace lcdscope {
namespace {

using testing::ElementsAre;

/// A tick is a microsecond.
Ledger empty_ledger() { return Ledger(sampled(parse_samplerate("1M"), "")); }

constexpr Ticks one_silence = pauses::silence / std::chrono::microseconds{1};

/// First, last and count.
using RunOf = std::tuple<Ticks, Ticks, std::uint64_t>;

std::vector<RunOf> runs_in(const Ledger& ledger) {
    std::vector<RunOf> runs;
    for (const Entry& entry : ledger.entries()) runs.emplace_back(entry.time, entry.latest(), entry.count);
    return runs;
}

std::vector<Span> spans_in(const Ledger& ledger) {
    std::vector<Span> spans;
    for (const Doubt& doubt : ledger.doubts()) spans.push_back(doubt.span);
    return spans;
}

TEST(Ledger, OccurrencesUpToASilenceApartAreOneRunAndOnlyItsFirstIsDescribed) {
    Ledger ledger = empty_ledger();
    EXPECT_NE(ledger.raise("busy.write", 0), nullptr);
    EXPECT_EQ(ledger.raise("busy.write", one_silence), nullptr);
    EXPECT_NE(ledger.raise("busy.write", 2 * one_silence + 1), nullptr);
    EXPECT_THAT(runs_in(ledger),
                ElementsAre(RunOf{0, one_silence, 2}, RunOf{2 * one_silence + 1, 2 * one_silence + 1, 1}));
}

TEST(Ledger, RulesSeveritiesAndVariantsAreKeptApart) {
    Ledger ledger = empty_ledger();
    ledger.raise("busy.write", 1);
    ledger.raise("busy.read", 2);
    ledger.raise("busy.write", 3, 1);
    ledger.raise("busy.write", Severity::unresolved, 4);
    ledger.raise("busy.write", 5);
    EXPECT_THAT(runs_in(ledger), ElementsAre(RunOf{1, 5, 2}, RunOf{2, 2, 1}, RunOf{3, 3, 1}, RunOf{4, 4, 1}));
}

TEST(Ledger, WhatComesAfterTheEndOfADoubtBeginsARun) {
    Ledger ledger = empty_ledger();
    ledger.question("capture.glitch", Premise::phase, {0, 100});
    for (const Ticks time : {50, 100, 101, 102}) ledger.raise("busy.write", time);
    EXPECT_THAT(runs_in(ledger), ElementsAre(RunOf{50, 100, 2}, RunOf{101, 102, 2}));
}

TEST(Ledger, AFullListMergesItsNearestRunsAndLosesNeitherCountNorEnds) {
    Ledger ledger = empty_ledger();
    const auto time_of = [](Ticks i) { return 2 * one_silence * i * i; };
    constexpr Ticks most = Ledger::most_runs;
    for (Ticks i = 0; i < most; ++i) ledger.raise("busy.write", time_of(i));
    EXPECT_EQ(runs_in(ledger).front(), RunOf(0, 0, 1));
    ledger.raise("busy.write", time_of(most));
    EXPECT_EQ(runs_in(ledger).front(), RunOf(0, time_of(1), 2));

    constexpr Ticks many = 1000;
    for (Ticks i = most + 1; i < many; ++i) ledger.raise("busy.write", time_of(i));
    const std::vector<Entry> entries = ledger.entries();
    std::uint64_t count = 0;
    for (const Entry& entry : entries) count += entry.count;
    EXPECT_EQ(count, many);
    EXPECT_EQ(entries.size(), Ledger::most_runs);
    EXPECT_EQ(entries.front().time, 0);
    EXPECT_EQ(entries.back().latest(), time_of(many - 1));
}

TEST(Ledger, RunsOnEitherSideOfTheEndOfADoubtAreTheLastToBeMerged) {
    Ledger ledger = empty_ledger();
    ledger.question("capture.glitch", Premise::phase, {0, 100});
    ledger.raise("busy.write", 100);
    for (std::size_t i = 0; i < 2 * Ledger::most_runs; ++i)
        ledger.raise("busy.write", 101 + static_cast<Ticks>(i * i) * 2 * one_silence);
    EXPECT_EQ(runs_in(ledger).at(0), RunOf(100, 100, 1));
    EXPECT_EQ(ledger.entries().at(1).time, 101);
}

TEST(Ledger, SpansThatMeetBecomeOneInAnyOrder) {
    Ledger ledger = empty_ledger();
    for (const Span span : {Span{31, 40}, Span{10, 20}, Span{20, 30}})
        ledger.question("capture.glitch", Premise::phase, span);
    EXPECT_THAT(spans_in(ledger), ElementsAre(Span{10, 30}, Span{31, 40}));
}

TEST(Ledger, MergingSpansOnlyWidensADoubt) {
    Ledger ledger = empty_ledger();
    constexpr Ticks many = 3 * Ledger::most_spans;
    for (Ticks i = 0; i < many; ++i) ledger.question("capture.glitch", Premise::phase, {i * i, i * i});
    const std::vector<Span> spans = spans_in(ledger);
    EXPECT_EQ(spans.size(), Ledger::most_spans);
    for (Ticks i = 0; i < many; ++i)
        EXPECT_TRUE(std::ranges::any_of(spans, [&](const Span& span) { return span.holds(i * i); })) << i;
}

TEST(Ledger, AWatchKeepsItsWorstInterval) {
    Ledger ledger = empty_ledger();
    const Ledger::Watch watch =
        ledger.watch("clear", "wait", "busy.write", {.value = std::chrono::microseconds{100}});
    // Each edge is known to a sample.
    EXPECT_EQ(ledger.observe(watch, 0, 101), Outcome::met);
    EXPECT_EQ(ledger.observe(watch, 200, 300), Outcome::unresolved);
    EXPECT_EQ(ledger.observe(watch, 400, 498), Outcome::violated);
    EXPECT_EQ(ledger.observe(watch, 500, 900), Outcome::met);
    const Margin margin = ledger.margins().at(0);
    EXPECT_EQ(std::tuple(margin.outcome, margin.from, margin.count), std::tuple(Outcome::violated, 400, 4));
}

}  // namespace
}  // namespace lcdscope
