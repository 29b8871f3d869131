#include "conformance/report/moments.hpp"

#include <gtest/gtest.h>

namespace lcdscope {
namespace {

const Timebase& nanoseconds() {
    static const Timebase timebase = sampled(parse_samplerate("1G"), "");
    return timebase;
}

TEST(Moments, ATimeHasTheUnitThatShowsIt) {
    EXPECT_EQ(format_time(0), "0 s");
    EXPECT_EQ(format_time(999e-9), "999 ns");
    EXPECT_EQ(format_time(1.25e-6), "1.250 µs");
    EXPECT_EQ(format_time(63.581e-3), "63.581 ms");
    EXPECT_EQ(format_time(5.000125), "5.000125 s");
}

TEST(Moments, HaveAsManyDigitsAsTellTheFindingsApart) {
    const auto second_of = [](Ticks apart) {
        const std::vector<Finding> findings{{.time = 50'000'000}, {.time = 50'000'000 + apart}};
        return Moments(findings, nanoseconds()).when(findings[1]);
    };
    EXPECT_EQ(second_of(1000), "at 50.001 ms");
    EXPECT_EQ(second_of(900), "at 50.0009 ms");
    EXPECT_EQ(second_of(1), "at 50.000001 ms");
}

TEST(Moments, ARepeatedFindingHasItsFirstAndItsLast) {
    const std::vector<Finding> findings{{.count = 3, .time = 2'000'000, .last = 3'000'000'000}};
    EXPECT_EQ(Moments(findings, nanoseconds()).when(findings[0]), "first at 2.000 ms, last at 3.000000 s");
}

TEST(Moments, ADoubtHoldsOverItsSpans) {
    const auto holds = [](std::vector<Span> spans) {
        return Moments({}, nanoseconds(), Span{0, 900}).holds({.spans = std::move(spans)});
    };
    EXPECT_EQ(holds({}), "");
    EXPECT_EQ(holds({{0, 900}}), "over the whole capture");
    EXPECT_EQ(holds({{0, 100}, {200, 900}}), "from the start to 100 ns, and from 200 ns to the end");
    EXPECT_EQ(holds({{1, 100}, {200, 300}, {400, 899}}), "in 3 stretches from 1 ns to 899 ns");
}

}  // namespace
}  // namespace lcdscope
