// What VoltsRule has to say once it has seen the traces.

#include <fmt/format.h>

#include <array>

#include "captures/support/text.hpp"
#include "conformance/rules/volts/volts.hpp"

namespace lcdscope {

std::string VoltsRule::supply_words() const {
    constexpr std::array origins{"measured", "by --vdd", "nominal"};
    return fmt::format("{} ({})", format_volts(supply_.typical()),
                       origins[static_cast<std::size_t>(supply_.from)]);
}

Finding* VoltsRule::raise(RuleId rule, const Tally& tally, Ledger& ledger) {
    const VoltsMargin& margin = tally.margin;
    if (margin.outcome == Outcome::met) return nullptr;
    Finding* const finding = &ledger.raise_all(
        rule, margin.outcome == Outcome::violated ? Severity::violation : Severity::unresolved,
        {tally.first, tally.last, margin.like_worst});
    finding->source = margin.source;
    finding->key = rule.id();
    return finding;
}

void VoltsRule::conclude(const Ending& /*ending*/, Ledger& ledger) const {
    const auto word = [&](Finding& finding, const Tally& tally, const std::string& sure,
                          const std::string& open, const std::string& detail) {
        const bool violated = tally.margin.outcome == Outcome::violated;
        finding.message = fmt::format("{} {}{{times}}", tally.margin.line, violated ? sure : open);
        finding.detail = violated ? detail : fmt::format("{}, but {}", detail, tally.why_open);
        if (violated) return;
        finding.fix = "sample the analog channels faster, and with a short ground lead";
        if (supply_.from == Supply::From::module)
            finding.fix += "; give the supply as a vdd channel or with --vdd";
    };
    if (Finding* finding = raise("timing.edge-rate", edge_, ledger)) {
        word(*finding, edge_, "rises or falls too slowly", "may rise or fall too slowly",
             fmt::format("at worst it {} in {}; it may take {}", edge_.circumstances, edge_.margin.seen,
                         edge_.margin.limit));
        finding->measured = edge_.margin.took;
        finding->limit = edge_.margin.longest;
        finding->maximum = true;
        if (edge_.margin.outcome == Outcome::unresolved) finding->settle_rate = edge_.settle_rate;
    }
    for (const Tally* const level : {&high_, &low_}) {
        Finding* const finding =
            raise(level == &high_ ? RuleId("level.high") : RuleId("level.low"), *level, ledger);
        if (finding == nullptr) continue;
        word(*finding, *level, "does not reach the " + level->margin.title,
             "may not reach the " + level->margin.title,
             fmt::format("at worst it was {}; on a supply of {} it needs {}", level->margin.seen,
                         level->circumstances, level->margin.limit));
    }
    if (Finding* finding = raise("level.supply", range_, ledger)) {
        word(*finding, range_, "is outside the module's range", "may be outside the module's range",
             fmt::format("it was {}; the module needs {}", range_.margin.seen, range_.margin.limit));
    }
}

std::vector<VoltsMargin> VoltsRule::margins() const {
    std::vector<VoltsMargin> margins;
    const auto add = [&](RuleId rule, const Tally& tally) {
        if (tally.margin.count > 0) margins.emplace_back(tally.margin).rule = rule.id();
    };
    add("timing.edge-rate", edge_);
    add("level.supply", range_);
    add("level.high", high_);
    add("level.low", low_);
    return margins;
}

std::vector<std::string> VoltsRule::assumptions() const {
    std::vector<std::string> assumed;
    const Analog* const analog = subject_.header.analog.get();
    const std::string given = format_volts(given_.typical());
    if (measured_) {
        assumed.push_back(fmt::format("a supply of {}, measured on the channel {}{}", range_words(*measured_),
                                      printable(analog->traces[*supply_trace_].name),
                                      given_.from == Supply::From::option ? ", not --vdd" : ""));
    } else if (given_.from == Supply::From::option) {
        assumed.push_back(fmt::format("a supply of {}, from --vdd", given));
    } else if (!lines_.empty() && given_.typical() > 0) {
        assumed.push_back(fmt::format(
            "a supply of {}, the module's nominal one (--vdd or a vdd channel overrides)", given));
    }
    if (window_ && !measured_ && high_.margin.count + low_.margin.count + edge_.margin.count == 0 &&
        limits_.inputs)
        assumed.emplace_back("no voltage is judged: the analog samples cover no write");
    if (analog != nullptr && subject_.bus().backpack && analog->traces.size() > (supply_trace_ ? 1 : 0))
        assumed.emplace_back(
            "levels and edge rates are not judged on a backpack's bus, which is not the display's");
    return assumed;
}

}  // namespace lcdscope
