#include "captures/support/limits.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;

std::string vcd_of(const std::string& changes,
                   const std::string& variables = "$var wire 1 ! e $end $var wire 1 !a rs $end",
                   const std::string& preamble = "$timescale 1ns $end") {
    return preamble + "\n$scope module tb $end " + variables + " $upscope $end $enddefinitions $end\n" +
           changes;
}

TEST(Vcd, SplitsVectorsAndExtendsShortValues) {
    const Reading reading = read_bytes(vcd_of("#0 bx # bU1 $ #5 b10 # bHL $ #6 bz1 # r1.5 r sidle s\n",
                                              "$var wire 4 # d [7:4] $end $var reg 2 $ v[1:2] $end $var real "
                                              "64 r t $end $var string 0 s state $end"));
    EXPECT_EQ(reading.names, (Names{"d[4]", "d[5]", "d[6]", "d[7]", "v[2]", "v[1]"}));
    EXPECT_EQ(reading.header.channels[0].scope, "tb");
    EXPECT_EQ(reading.edges, (Edges{{0, 0x10, 0x2F}, {5, 0x22, 0}, {6, 0x21, 0x0E}}));
    EXPECT_TRUE(reading.header.timebase.exact());
}

TEST(Vcd, AppliesAllChangesOfOneTimeTogether) {
    const Reading reading =
        read_bytes(vcd_of("$dumpvars x! $end #0 0! #0 1!a #3 1! 0! $comment 1! $end #4 1! #9\n"));
    EXPECT_EQ(reading.edges, (Edges{{0, 2}, {4, 3}}));
    EXPECT_EQ(reading.counts, (std::vector<std::uint64_t>{1, 0}));
    EXPECT_EQ(reading.end, 9);
}

TEST(Vcd, CountsSamplesWhenARateIsStated) {
    const std::string text =
        vcd_of("#0 0! #417 1! #1667 0!\n", "$var wire 1 ! e $end",
               "$comment Acquisition with 1/8 channels at 24 MHz $end $timescale 100 ps $end");
    EXPECT_EQ(read_bytes(text).edges, (Edges{{0, 0}, {1, 1}, {4, 0}}));
    const Timebase overridden = read_bytes(text, {Ratio{1, 1000}}).header.timebase;
    EXPECT_EQ(overridden.tick, (Ratio{1, 24'000'000}));
    EXPECT_EQ(overridden.period, (Ratio{1, 1000}));
}

TEST(Vcd, SelectsAmongThousandsOfSignals) {
    std::string variables;
    for (int n = 0; n < 3000; ++n) variables += "$var wire 1 s" + std::to_string(n) + " x $end\n";
    const std::string text =
        vcd_of("#0 0s2999 0s5 #1 1s7 #2 1s2999\n", variables + "$var wire 1 s2999 alias $end");
    const auto source = open_capture_bytes(text, "test", {.count_edges = true});
    source->select(std::vector<std::size_t>{5, 3000});
    const Reading reading = drain(*source);
    EXPECT_EQ(reading.edges, (Edges{{0, 0}, {2, 2}}));
    EXPECT_EQ(reading.counts[7] + reading.counts[2999] + reading.counts[3000], 3);
}

TEST(Vcd, NeverTrustsAHalfWrittenWord) {
    for (const char* tail : {"#20 1!", "#2", "#20 1", "#20 b1", "#20 1!a $dump"}) {
        const Reading reading = read_bytes(vcd_of(std::string("#0 0! 0!a #10 1!a ") + tail));
        EXPECT_EQ(reading.edges, (Edges{{0, 0}, {10, 2}})) << tail;
        EXPECT_TRUE(reading.truncated) << tail;
    }
    EXPECT_FALSE(read_bytes(vcd_of("#0 0! #10 1!a")).truncated);
}

TEST(Vcd, NamesTheLineOfAFault) {
    EXPECT_EQ(read_error(vcd_of("#5 1!\n#4 0!\n")), "test: line 4: time goes backwards, from #5 to #4");
    EXPECT_EQ(read_error(vcd_of("#5 1?\n")), "test: line 3: no $var declares the identifier '?'");
    EXPECT_THAT(read_error(vcd_of("#5 b12 !\n")), HasSubstr("not a binary value"));
    EXPECT_THAT(read_error(vcd_of("#9999999999999999999 1!\n")), HasSubstr("limit"));
    EXPECT_THAT(read_error(vcd_of("")), HasSubstr("before any signal has a value"));
    EXPECT_THAT(read_error("$timescale 1ns $end $var wire"), HasSubstr("before $enddefinitions"));
    EXPECT_THAT(read_error(vcd_of("", "$var wire 1000001 ! wide $end")), HasSubstr("limit"));
}

TEST(Vcd, LimitsTheLengthOfAWord) {
    EXPECT_EQ(read_error(vcd_of("b" + std::string(max_line_bytes - 1, '0') + " !\n")), "");
    EXPECT_THAT(read_error(vcd_of("b" + std::string(max_line_bytes, '0') + " !\n")),
                HasSubstr("limit of 1 MiB"));
}

TEST(Vcd, FindsTheRateOfAnAnalyzerThatStatesNone) {
    const std::string rest =
        "$timescale 1ns $end\n$scope module top $end\n$var wire 1 a e $end\n$upscope $end\n$enddefinitions "
        "$end\n"
        "#0\n0a\n#1000\n1a\n#1375\n0a\n#2000\n1a\n#2125\n0a\n#3001\n";
    for (const std::string signature : {"", "$version libsigrok 0.5.2 $end\n"}) {
        const Reading reading = read_bytes(signature + rest);
        EXPECT_EQ(reading.header.timebase.period, (Ratio{1, 8'000'000}));
        EXPECT_EQ(reading.header.timebase.duration(reading.edges[2].time), std::chrono::nanoseconds{1375});
    }
    std::string with_returns = rest;
    std::ranges::replace(with_returns, '\n', '\r');
    EXPECT_EQ(read_bytes(with_returns).header.timebase.period, (Ratio{1, 8'000'000}));
    EXPECT_TRUE(read_bytes("$version Icarus Verilog $end\n" + rest).header.timebase.exact());
}

TEST(Vcd, SkipsSigroksFrameMarks) {
    const Reading reading = read_bytes(
        "FRAME-BEGIN\n$var wire 1 ! e $end $enddefinitions $end\n#0 0!\n#2 1!\nFRAME-END\n#5\nFRAME-END");
    EXPECT_EQ(reading.edges, (Edges{{0, 0}, {2, 1}}));
    EXPECT_FALSE(reading.truncated);
}

}  // namespace
}  // namespace lcdscope
