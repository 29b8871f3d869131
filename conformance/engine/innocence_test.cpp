// Correct firmware under everyday imperfections, alone and in pairs, and its twin with a real fault.

#include <map>

#include "captures/formats/writers.hpp"
#include "conformance/testing/imperfect.hpp"

namespace lcdscope {
namespace {

/// Captures for each imperfection. The figures in the manual take more.
int rounds() {
    const char* const text = std::getenv("LCDSCOPE_INNOCENCE_ROUNDS");
#ifdef NDEBUG
    return text != nullptr ? std::atoi(text) : 40;
#else
    return text != nullptr ? std::atoi(text) : 2;
#endif
}

struct Case {
    std::string title;
    std::vector<const Imperfection*> imperfections;
    Strings rows;
    std::optional<Result> result;
    /// The report, or the refusal.
    std::string said;
};

bool loses_channels(const Imperfection* kind) { return kind >= &imperfect::all.back() - 2; }

bool carries(const BusInfo& bus, Fault fault) {
    // These buses are so slow that a byte or two outlast Clear, or their chips have no execution time.
    return fault == Fault::none || (fault == Fault::stray_strobe ? bus.data_lines == 4 : bus.parallel());
}

/// Odd rounds are shuffled under an analyzer's names, and every other two have a second imperfection.
std::optional<Case> run_case(const Imperfection& kind, int round, Fault fault) {
    const char* const first = std::getenv("LCDSCOPE_INNOCENCE_SEED");
    const auto seed = static_cast<unsigned>((&kind - imperfect::all.data()) * 100'000 + round +
                                            (first != nullptr ? std::atoi(first) : 0));
    std::minstd_rand choice(seed + 1);
    choice.discard(3);
    std::vector<Bus> buses;
    for (const BusInfo& bus : all_buses()) {
        if (kind.suits(bus) && carries(bus, fault)) buses.push_back(bus.bus);
    }
    Workbench bench(seed, buses[choice() % buses.size()], fault);
    Case c{.imperfections = {&kind}, .rows = bench.rows};
    while (round % 4 >= 2 && c.imperfections.size() < 2) {
        const Imperfection* const other = &imperfect::all[choice() % imperfect::all.size()];
        if (other != &kind && other->suits(bench.bus) && !(loses_channels(other) && loses_channels(&kind)))
            c.imperfections.push_back(other);
    }
    std::ranges::sort(c.imperfections);
    // The driver that polls has no fault to offer.
    if (fault != Fault::none && c.imperfections[0] == imperfect::all.data()) return std::nullopt;

    for (const Imperfection* each : c.imperfections) {
        if (each->before != nullptr) each->before(bench);
        c.title += std::string(each->name) + ", ";
    }
    bench.capture = bench.sampled_by_analyzer(bench.firmware(bench.rows, fault).waveform());
    for (const Imperfection* each : c.imperfections) {
        if (each->after != nullptr) each->after(bench);
    }
    if (round % 2 == 1) bench.capture = anonymous(bench.capture, bench.random);
    c.title += fmt::format("{} at {}, {}, seed {}", bench.bus.id, bench.samplerate,
                           round % 2 == 1 ? "shuffled" : "named", seed);
    // For looking into a case with the program.
    if (const char* const folder = std::getenv("LCDSCOPE_INNOCENCE_KEEP"))
        write_sr(fmt::format("{}/{}-{}.sr", folder, seed, static_cast<int>(fault)), bench.capture);
    try {
        c.result = check_waveform(bench.capture, {.size = "16x2"});
        c.said = text_report(*c.result);
    } catch (const Error& error) {
        c.said = error.what();
    }
    return c;
}

bool accuses(const std::vector<Finding>& findings) {
    return std::ranges::any_of(findings, [](const Finding& f) {
        return f.severity == Severity::violation || accuses(f.consequences);
    });
}

bool is_answered(const Case& c) {
    const auto right = [&](const Alternative& other) { return rows_of(other.screen) == c.rows; };
    if (c.result &&
        (rows_of(c.result->screen) == c.rows || std::ranges::any_of(c.result->alternatives, right)))
        return true;
    const auto named = [&](const Imperfection* kind) {
        return *kind->cause != '\0' && testing::Value(c.said, testing::ContainsRegex(kind->cause));
    };
    // Eight unnamed lines may have more orders that spell something than are shown.
    return std::ranges::any_of(c.imperfections, named) || (c.result && !c.result->alternatives.empty());
}

TEST(Innocence, ACorrectDriverIsNeverAccusedAndNeverMisread) {
    int answered_in_all = 0;
    for (const Imperfection& kind : imperfect::all) {
        int answered = 0;
        std::string misses;
        for (int round = 0; round < rounds(); ++round) {
            const Case c = run_case(kind, round, Fault::none).value();
            const bool sure = c.result && c.result->verdict == Verdict::pass;
            EXPECT_FALSE(c.result && accuses(c.result->findings)) << "accused: " << c.title << "\n" << c.said;
            EXPECT_FALSE(sure && rows_of(c.result->screen) != c.rows) << "misread: " << c.title << "\n"
                                                                      << c.said;
            answered += is_answered(c) ? 1 : 0;
            if (!is_answered(c)) misses += fmt::format("missed: {}\n{}\n", c.title, c.said);
        }
        fmt::print("{:<26} {} of {}\n", kind.name, answered, rounds());
        EXPECT_GE(answered, static_cast<int>(kind.floor * rounds())) << kind.name << "\n" << misses;
        answered_in_all += answered;
    }
    EXPECT_GE(answered_in_all, static_cast<int>(0.96 * rounds() * std::ssize(imperfect::all)));
}

TEST(Innocence, AFaultyDriverNeverPasses) {
    int failed = 0;
    int all = 0;
    for (const Imperfection& kind : imperfect::all) {
        for (int round = 0; round < rounds(); ++round) {
            const Fault fault = round % 8 < 4 && kind.suits(bus_info(Bus::m6800_4))
                                    ? Fault::no_wait_after_clear
                                    : Fault::stray_strobe;
            const bool wide_only = !kind.suits(bus_info(Bus::m6800_4)) && kind.suits(bus_info(Bus::m6800_8));
            const std::optional<Case> c =
                run_case(kind, round, wide_only ? Fault::no_wait_after_clear : fault);
            if (!c || !c->result) continue;
            EXPECT_NE(c->result->verdict, Verdict::pass) << "passed: " << c->title << "\n" << c->said;
            failed += c->result->verdict == Verdict::fail ? 1 : 0;
            ++all;
        }
    }
    fmt::print("{} of {} fail; the others are inconclusive\n", failed, all);
    // A doubt covers only what it can explain.
    EXPECT_GE(failed * 2, all);
}

}  // namespace
}  // namespace lcdscope
