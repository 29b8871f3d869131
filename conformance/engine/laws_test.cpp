// The two laws of docs/architecture.md, over faults, buses, imperfections, sample rates and channel names.

#include "conformance/testing/far_off.hpp"

namespace lcdscope {
namespace {

/// Odd rounds are shuffled under an analyzer's names, and every other two are slow, where the bus can be.
/// Half of those barely show the strobes, unless a lost one could explain the fault `in_question`.
Workbench bench_for(unsigned seed, int round, Bus bus, const Faults& faults, Fault in_question) {
    Workbench bench(seed, bus);
    bench.provable = true;
    if (round % 4 >= 2 && bench.bus.parallel())
        bench.slow_down(round % 8 >= 6 && std::ranges::count(imperfect::of_bytes, in_question) == 0);
    bench.capture = bench.sampled_by_analyzer(bench.firmware(bench.rows, faults).waveform());
    return bench;
}

struct DistanceTally {
    int faults = 0;
    int shown = 0;
    int kept = 0;
    int passed = 0;
    int accused = 0;
};

void try_at_a_distance(const FaultInfo& fault, const far_off::Kind& kind, int round, DistanceTally& tally) {
    const unsigned seed = seed_of((&fault - all_faults.data()) * 100 + (&kind - far_off::all.data()), round);
    const auto bus = some_bus(seed, [&](const BusInfo& b) { return fault.suits(b) && kind.suits(b); });
    if (!bus || (fault.fault == Fault::wrong_text && far_off::redraws(kind))) return;
    const bool shuffled = round % 2 == 1;
    const Faults faults{fault.fault};
    Workbench faulty = bench_for(seed, round, *bus, faults, fault.fault);
    Workbench mended = bench_for(seed, round, *bus, {}, fault.fault);
    const Trial alone = try_capture(faulty, faults, shuffled, fault.name);
    kind.apply(faulty);
    kind.apply(mended);
    const Trial both = try_capture(faulty, faults, shuffled, fmt::format("{}, {}", fault.name, kind.name));
    const Trial twin = try_capture(mended, faults, shuffled, fmt::format("correct, {}", kind.name));

    EXPECT_FALSE(twin.accuses()) << "accused: " << twin.text();
    EXPECT_NE(both.result.verdict, Verdict::pass) << "passed: " << both.text();
    // Without names the fault itself may leave the pins in doubt.
    EXPECT_TRUE(shuffled || alone.blames(fault.rule)) << "unseen: " << alone.text();
    EXPECT_TRUE(!alone.blames(fault.rule) || both.blames(fault.rule)) << "hidden: " << both.text();
    ++tally.faults;
    tally.shown += alone.blames(fault.rule) ? 1 : 0;
    tally.kept += alone.blames(fault.rule) && both.blames(fault.rule) ? 1 : 0;
    tally.passed += both.result.verdict == Verdict::pass ? 1 : 0;
    tally.accused += twin.accuses() ? 1 : 0;
}

TEST(Laws, AnImperfectionFarAwayChangesNeitherTheVerdictNorTheCause) {
    DistanceTally tally;
    for (const FaultInfo& fault : all_faults) {
        for (const far_off::Kind& kind : far_off::all) {
            for (int round = 0; round < rounds(8); ++round) try_at_a_distance(fault, kind, round, tally);
        }
    }
    fmt::print("{} faults: {} are blamed alone, {} of those still; {} pass; {} twins are accused\n",
               tally.faults, tally.shown, tally.kept, tally.passed, tally.accused);
    EXPECT_GE(tally.shown * 10, tally.faults * 8) << "too few cases put the law to the test";
}

/// The first fault alone fails. Returns the same capture with a second fault and something far away, if so.
std::optional<Trial> with_more(const FaultInfo& first, const FaultInfo& second, int round) {
    const unsigned seed =
        seed_of(1000 + (&first - all_faults.data()) * 10 + (&second - all_faults.data()), round);
    const auto bus = some_bus(seed, [&](const BusInfo& b) { return first.suits(b) && second.suits(b); });
    if (!bus) return std::nullopt;
    const bool shuffled = round % 2 == 1;
    const Faults both{first.fault, second.fault};
    const Trial alone = try_capture(bench_for(seed, round, *bus, {first.fault}, first.fault), {first.fault},
                                    shuffled, first.name);
    if (alone.result.verdict != Verdict::fail) return std::nullopt;

    Workbench bench = bench_for(seed, round, *bus, both, first.fault);
    std::string title = fmt::format("{}, {}", first.name, second.name);
    for (int i = 0; i < round % 3; ++i) {
        const far_off::Kind& kind = far_off::all[bench.random() % far_off::all.size()];
        const bool mends = first.fault == Fault::wrong_text && far_off::redraws(kind);
        if (!kind.suits(bench.bus) || mends || bench.capture.header.channels.back().name == "TX") continue;
        kind.apply(bench);
        title += std::string(", ") + kind.name;
    }
    return try_capture(bench, both, shuffled, title);
}

TEST(Laws, MoreFaultsNeverHelp) {
    int all = 0;
    int failed = 0;
    int passed = 0;
    for (const FaultInfo& first : all_faults) {
        for (const FaultInfo& second : all_faults) {
            for (int round = 0; round < rounds(12); ++round) {
                const std::optional<Trial> trial = with_more(first, second, round);
                if (!trial) continue;
                EXPECT_NE(trial->result.verdict, Verdict::pass) << "passed: " << trial->text();
                ++all;
                failed += trial->result.verdict == Verdict::fail ? 1 : 0;
                passed += trial->result.verdict == Verdict::pass ? 1 : 0;
            }
        }
    }
    fmt::print("{} failing captures with more faults: {} fail, {} pass\n", all, failed, passed);
    EXPECT_GE(all, 20 * rounds(12)) << "too few cases put the law to the test";
}

}  // namespace
}  // namespace lcdscope
