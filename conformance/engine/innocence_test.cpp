// Correct firmware under everyday imperfections, alone and in pairs, and its twin with a real fault.

#include "conformance/testing/imperfect.hpp"

namespace lcdscope {
namespace {

struct Case {
    std::vector<const Imperfection*> imperfections;
    Strings rows;
    Trial trial;
    /// The same firmware, bus and names with a perfect analyzer.
    std::optional<Trial> perfect;
};

bool loses_channels(const Imperfection* kind) { return kind >= &imperfect::all.back() - 2; }

/// Every other two rounds have a second imperfection.
std::vector<const Imperfection*> imperfections_of(const Imperfection& kind, int round, Workbench& bench) {
    std::vector<const Imperfection*> chosen{&kind};
    while (round % 4 >= 2 && chosen.size() < 2) {
        const Imperfection* const other = &imperfect::all[bench.random() % imperfect::all.size()];
        if (other != &kind && other->suits(bench.bus) && !(loses_channels(other) && loses_channels(&kind)))
            chosen.push_back(other);
    }
    std::ranges::sort(chosen);
    return chosen;
}

/// Odd rounds are shuffled under an analyzer's names.
std::optional<Case> run_case(const Imperfection& kind, int round, const FaultInfo* fault) {
    const unsigned seed = seed_of(&kind - imperfect::all.data(), round);
    const std::optional<Bus> bus = some_bus(
        seed, [&](const BusInfo& b) { return kind.suits(b) && (fault == nullptr || fault->suits(b)); });
    if (!bus) return std::nullopt;
    Workbench bench(seed, *bus);
    bench.provable = fault != nullptr;
    Case c{imperfections_of(kind, round, bench), bench.rows};
    // The driver that polls has no fault to offer.
    if (fault != nullptr && c.imperfections[0] == imperfect::all.data()) return std::nullopt;

    const Faults faults = fault != nullptr ? Faults{fault->fault} : Faults{};
    std::string title = fault != nullptr ? fault->name : "correct";
    const Waveform exact = bench.firmware(bench.rows, faults).waveform();
    bench.capture = bench.sampled_by_analyzer(exact);
    if (fault != nullptr) c.perfect = try_capture(bench, faults, round % 2 == 1, title);
    for (const Imperfection* each : c.imperfections) {
        if (each->before != nullptr) each->before(bench);
        title += std::string(", ") + each->name;
    }
    bench.capture = bench.sampled_by_analyzer(exact);
    for (const Imperfection* each : c.imperfections) {
        if (each->after != nullptr) each->after(bench);
    }
    c.trial = try_capture(bench, faults, round % 2 == 1, title);
    return c;
}

bool names_it(const Result& result, const Imperfection& kind) {
    // With too few strobes left there is no report, and the refusal has to say it.
    if (result.verdict == Verdict::error)
        return kind.before != nullptr && result.error.find("strobes can be missed") != std::string::npos;
    return kind.cause.rule != nullptr && std::ranges::any_of(result.findings, [&](const Finding& f) {
               return f.rule == kind.cause.rule &&
                      testing::Value(f.message,
                                     testing::ContainsRegex(std::string(kind.cause.message) + ".*"));
           });
}

bool is_answered(const Case& c) {
    const Result& result = c.trial.result;
    const auto right = [&](const Alternative& other) { return rows_of(other.screen) == c.rows; };
    if (result.verdict != Verdict::error &&
        (rows_of(result.screen) == c.rows || std::ranges::any_of(result.alternatives, right)))
        return true;
    // Eight unnamed lines may have more orders that spell something than are shown.
    if (!result.alternatives.empty() && bus_info(result.reading.setup.bus).data_lines == 8) return true;
    return std::ranges::any_of(c.imperfections, [&](const auto* kind) { return names_it(result, *kind); });
}

TEST(Innocence, ACorrectDriverIsNeverAccusedAndNeverMisread) {
    const int each = rounds(40);
    int answered_in_all = 0;
    for (const Imperfection& kind : imperfect::all) {
        int answered = 0;
        std::string misses;
        for (int round = 0; round < each; ++round) {
            const Case c = run_case(kind, round, nullptr).value();
            const Result& result = c.trial.result;
            EXPECT_FALSE(c.trial.accuses()) << "accused: " << c.trial.text();
            EXPECT_FALSE(result.verdict == Verdict::pass && rows_of(result.screen) != c.rows)
                << "misread: " << c.trial.text();
            answered += is_answered(c) ? 1 : 0;
            if (!is_answered(c)) misses += "missed: " + c.trial.text();
        }
        fmt::print("{:<26} {} of {}\n", kind.name, answered, each);
        EXPECT_GE(answered, static_cast<int>(kind.floor * each)) << kind.name << "\n" << misses;
        answered_in_all += answered;
    }
    EXPECT_GE(answered_in_all, static_cast<int>(0.96 * each * std::ssize(imperfect::all)));
}

bool is_explained(const Case& c, Fault fault) {
    return std::ranges::any_of(c.imperfections, [&](const Imperfection* kind) {
        return std::ranges::count(kind->explains, fault) > 0;
    });
}

TEST(Innocence, AFaultIsBlamedUnlessTheImperfectionCanExplainItAndNeverPasses) {
    int all = 0;
    int failed = 0;
    int due = 0;
    int blamed = 0;
    for (const Imperfection& kind : imperfect::all) {
        for (int round = 0; round < rounds(64); ++round) {
            const FaultInfo& fault = all_faults[round / 4 % all_faults.size()];
            const std::optional<Case> c = run_case(kind, round, &fault);
            if (!c) continue;
            EXPECT_NE(c->trial.result.verdict, Verdict::pass) << "passed: " << c->trial.text();
            ++all;
            failed += c->trial.result.verdict == Verdict::fail ? 1 : 0;
            if (!c->perfect->blames(fault.rule) || is_explained(*c, fault.fault)) continue;
            ++due;
            blamed += c->trial.blames(fault.rule) ? 1 : 0;
            EXPECT_TRUE(c->trial.blames(fault.rule)) << "hidden: " << c->trial.text();
        }
    }
    fmt::print("{} of {} fail. Of {} that nothing explains, {} fail by their own rule\n", failed, all, due,
               blamed);
    EXPECT_GE(due * 2, all) << "too few cases put the rules to the test";
}

}  // namespace
}  // namespace lcdscope
