#include "conformance/engine/verdict.hpp"

#include <gmock/gmock.h>

namespace lcdscope {
namespace {

class Verdicts : public testing::Test {
protected:
    Verdict verdict(const CheckOptions& options = {}, bool anything_written = true) {
        result = {.end = 1000};
        give_verdict(result, ledger, anything_written, options);
        return result.verdict;
    }
    void doubt(Premises premises, Span span) {
        ledger.raise("capture.glitch", span.from);
        ledger.question("capture.glitch", premises, span);
    }

    Ledger ledger{sampled(parse_samplerate("1M"), "")};
    Result result;
};

TEST_F(Verdicts, APassNeedsSomethingWritten) {
    EXPECT_EQ(verdict(), Verdict::pass);
    EXPECT_EQ(verdict({}, false), Verdict::inconclusive);
}

TEST_F(Verdicts, AViolationFailsUnlessItIsIgnored) {
    ledger.raise("busy.write", 100);
    EXPECT_EQ(verdict(), Verdict::fail);
    EXPECT_EQ(verdict({}, false), Verdict::fail);
    EXPECT_EQ(verdict({.ignore = {"timing"}}), Verdict::fail);
    EXPECT_EQ(verdict({.ignore = {"busy"}}), Verdict::pass);
    EXPECT_THAT(result.findings, testing::IsEmpty());
}

TEST_F(Verdicts, AWarningFailsOnlyIfStrict) {
    ledger.raise("busy.margin", 100);
    EXPECT_EQ(verdict(), Verdict::pass);
    EXPECT_EQ(verdict({.strict = true}), Verdict::fail);
}

TEST_F(Verdicts, ALimitThatIsLeftOpenIsInconclusiveOnlyIfStrict) {
    ledger.raise("timing.data-hold", Severity::unresolved, 100)->key = "data_hold";
    EXPECT_EQ(verdict(), Verdict::pass);
    EXPECT_EQ(verdict({.strict = true}), Verdict::inconclusive);
}

TEST_F(Verdicts, AHarmlessDoubtIsInconclusiveOnlyIfStrict) {
    doubt(Premise::signal, {100, 200});
    EXPECT_EQ(verdict(), Verdict::pass);
    EXPECT_EQ(verdict({.strict = true}), Verdict::inconclusive);
}

TEST_F(Verdicts, NoFlagTurnsADoubtIntoAFailureOrAPass) {
    doubt(Premise::phase, {100, 200});
    ledger.raise("busy.write", 200);
    ledger.raise("busy.margin", 200);
    EXPECT_EQ(verdict(), Verdict::inconclusive);
    ASSERT_EQ(result.findings.size(), 1U);
    EXPECT_EQ(result.findings[0].consequences.size(), 2U);
    EXPECT_EQ(verdict({.strict = true}), Verdict::inconclusive);
    EXPECT_EQ(verdict({.ignore = {"capture"}, .strict = true}), Verdict::inconclusive);
    EXPECT_EQ(verdict({.ignore = {"capture", "busy"}}), Verdict::inconclusive);
    EXPECT_THAT(result.hidden_doubts, testing::ElementsAre("capture.glitch"));
}

TEST_F(Verdicts, AViolationBeyondTheDoubtFailsAndComesFirst) {
    doubt(Premise::phase, {100, 200});
    ledger.raise("busy.write", 200);
    ledger.raise("busy.write", 201);
    EXPECT_EQ(verdict(), Verdict::fail);
    EXPECT_EQ(result.findings.at(0).rule, "busy.write");
    EXPECT_EQ(result.findings.at(0).time, 201);
}

}  // namespace
}  // namespace lcdscope
