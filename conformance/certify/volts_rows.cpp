#include "conformance/certify/volts_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lcdscope {

std::vector<Requirement> volts_rows(const Result& result, const std::vector<Finding>& findings) {
    constexpr std::array statuses{Status::met, Status::unresolved, Status::violated};
    std::vector<Requirement> rows;
    for (const VoltsMargin& margin : result.volts) {
        const auto finding = std::ranges::find(findings, margin.rule, &Finding::rule);
        const bool found = finding != findings.end();
        rows.push_back({.key = margin.rule,
                        .title = margin.title,
                        .rule = margin.rule,
                        .source = margin.source,
                        .status = found ? Status::met : statuses[static_cast<std::size_t>(margin.outcome)],
                        .limit = margin.longest,
                        .maximum = margin.longest.has_value(),
                        .stated = margin.longest ? "" : margin.limit,
                        .count = margin.count,
                        .worst = margin.took,
                        .settle_rate = found ? finding->settle_rate : std::nullopt,
                        .evidence = {result.file, result.header.timebase.seconds(margin.to),
                                     fmt::format("judged on {}", fmt::join(margin.lines, ", "))},
                        .answers = margin.requirement,
                        .seen = margin.seen,
                        .spare_volts = margin.volts ? std::optional(margin.spare_volts) : std::nullopt});
    }
    return rows;
}

void drop_answered_rows(std::vector<Requirement>& rows) {
    std::vector<std::string> answered;
    for (const Requirement& row : rows) answered.push_back(row.answers);
    std::erase_if(rows, [&](const Requirement& row) {
        return row.status == Status::not_observable && std::ranges::count(answered, row.title) > 0;
    });
}

}  // namespace lcdscope
