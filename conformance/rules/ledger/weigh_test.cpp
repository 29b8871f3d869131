#include "conformance/rules/ledger/weigh.hpp"

#include <gmock/gmock.h>

#include "conformance/rules/ledger/ledger.hpp"

namespace lcdscope {
namespace {

using testing::ElementsAre;

class Weigh : public testing::Test {
protected:
    void fault(RuleId rule, const std::vector<Ticks>& times) {
        ledger.raise_all(rule, {times.front(), times.back(), times.size()}).message = "{n} write{s}";
    }
    void doubt(RuleId rule, Premises premises, Span span) {
        ledger.raise(rule, span.from);
        ledger.question(rule, premises, span);
    }

    std::vector<Finding> of(std::string_view rule) const {
        std::vector<Finding> findings = weigh(ledger.entries(), ledger.doubts(), {0, 1000});
        std::erase_if(findings, [&](const Finding& finding) { return finding.rule != rule; });
        return findings;
    }
    /// For each finding of the rule: its severity, its count, and what it follows from.
    std::vector<std::string> outcome_of(std::string_view rule) const {
        std::vector<std::string> outcomes;
        for (const Finding& f : of(rule)) {
            outcomes.push_back(std::string(to_string(f.severity)) + " " + std::to_string(f.count) +
                               (f.follows.empty() ? "" : " from " + f.follows));
        }
        return outcomes;
    }

    Ledger ledger{sampled(parse_samplerate("1M"), "")};
};

TEST_F(Weigh, ADoubtCoversBothEndsOfItsSpanAndNothingBeyond) {
    const Ledger empty = ledger;
    const auto at = [&](Ticks time) {
        ledger = empty;
        doubt("capture.glitch", Premise::phase, {100, 200});
        fault("busy.write", {time});
        return outcome_of("busy.write");
    };
    EXPECT_THAT(at(99), ElementsAre("violation 1"));
    EXPECT_THAT(at(100), ElementsAre("unresolved 1 from capture.glitch"));
    EXPECT_THAT(at(200), ElementsAre("unresolved 1 from capture.glitch"));
    EXPECT_THAT(at(201), ElementsAre("violation 1"));
}

TEST_F(Weigh, ADoubtCoversOnlyTheRulesThatRestOnItsPremise) {
    doubt("capture.glitch", Premise::phase, whole_capture);
    fault("busy.write", {50});
    fault("timing.pulse-width", {50});
    EXPECT_TRUE(of("busy.write").at(0).bars_pass);
    EXPECT_THAT(outcome_of("timing.pulse-width"), ElementsAre("violation 1"));
}

TEST_F(Weigh, OneOccurrenceThatStandsIsEnough) {
    doubt("capture.glitch", Premise::phase, {0, 200});
    fault("busy.write", {100, 150, 201});
    EXPECT_THAT(outcome_of("busy.write"), ElementsAre("unresolved 2 from capture.glitch", "violation 1"));
    EXPECT_EQ(of("busy.write").at(1).time, 201);
}

TEST_F(Weigh, ARunWhoseEndsAreBothInDoubtIsLeftOpen) {
    doubt("capture.glitch", Premise::phase, {100, 100});
    doubt("capture.glitch", Premise::phase, {300, 300});
    fault("busy.write", {100, 200, 300});
    ASSERT_THAT(outcome_of("busy.write"), ElementsAre("unresolved 3 from capture.glitch"));
    EXPECT_TRUE(of("busy.write")[0].bars_pass);
}

TEST_F(Weigh, RunsThatStandAreOneFindingFromTheFirstToTheLast) {
    fault("busy.write", {700, 800});
    fault("busy.write", {100});
    const Finding finding = of("busy.write").at(0);
    EXPECT_EQ(finding.message, "3 writes");
    EXPECT_EQ(finding.time, 100);
    EXPECT_EQ(finding.last, 800);
}

TEST_F(Weigh, WhatFollowsFromTheDriversOwnFaultIsStillAViolation) {
    doubt("protocol.nibble-sync", Premise::phase, {100, 200});
    fault("busy.write", {150});
    EXPECT_THAT(outcome_of("protocol.nibble-sync"), ElementsAre("violation 1"));
    EXPECT_THAT(outcome_of("busy.write"), ElementsAre("violation 1 from protocol.nibble-sync"));
}

TEST_F(Weigh, AFaultInDoubtTakesWhatFollowsFromItAlong) {
    doubt("capture.undersampled", Premise::strobes, {100, 100});
    doubt("protocol.nibble-sync", Premise::phase, {100, 200});
    fault("busy.write", {150});
    EXPECT_THAT(outcome_of("busy.write"), ElementsAre("unresolved 1 from protocol.nibble-sync"));
}

TEST_F(Weigh, TheCaptureIsSuspectedBeforeTheDriver) {
    doubt("protocol.nibble-sync", Premise::phase, {100, 200});
    doubt("capture.glitch", Premise::phase, {140, 200});
    fault("busy.write", {150});
    EXPECT_THAT(outcome_of("busy.write"), ElementsAre("unresolved 1 from capture.glitch"));
}

TEST_F(Weigh, ADoubtWithNoFindingToShowHidesNothing) {
    ledger.question("capture.glitch", Premise::phase);
    fault("busy.write", {150});
    EXPECT_THAT(outcome_of("busy.write"), ElementsAre("violation 1"));
}

TEST_F(Weigh, ADoubtBarsAPassOnlyIfItCanHideAViolation) {
    doubt("capture.glitch", Premise::signal | Premise::readiness, {100, 200});
    EXPECT_FALSE(of("capture.glitch").at(0).bars_pass);
    doubt("capture.glitch", Premise::screen, {300, 400});
    EXPECT_TRUE(of("capture.glitch").at(0).bars_pass);
}

TEST_F(Weigh, ADoubtsSpansAreJoinedAndCutToTheCapture) {
    doubt("capture.glitch", Premise::phase, {500, max_ticks});
    doubt("capture.glitch", Premise::phase, {100, 200});
    doubt("capture.glitch", Premise::values, {150, 300});
    EXPECT_THAT(of("capture.glitch").at(0).spans, ElementsAre(Span{100, 300}, Span{500, 1000}));
}

}  // namespace
}  // namespace lcdscope
