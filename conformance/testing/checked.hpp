#pragma once

#include <gmock/gmock.h>

#include "conformance/engine/check.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/report/text.hpp"
#include "decoder/simulate/host.hpp"

namespace lcdscope {

using namespace std::chrono_literals;

inline Result check_waveform(const Waveform& waveform, const CheckOptions& options = {}) {
    return check(open_waveform(waveform), "test", options);
}

/// The options that spell out the host's bus and pins.
inline CheckOptions told(const Host& host, CheckOptions options = {}) {
    options.bus = bus_info(host.setup.bus).id;
    for (const auto& [pin, channel] : describe_setup(host.setup, host.waveform().header).pins)
        options.pins += pin + "=" + channel + ",";
    if (options.module.empty()) options.module = "hd44780";
    if (options.size.empty() && !load_profile(options.module)->geometry) options.size = "16x2";
    return options;
}

inline Result check_host(const Host& host, const CheckOptions& options = {}) {
    return check_waveform(host.waveform(), told(host, options));
}

/// The rules of the findings, in the report's order, notes aside; one that is not at its usual severity
/// has the other after a colon.
inline std::vector<std::string> rules_of(const Result& result) {
    std::vector<std::string> rules;
    for (const Finding& f : result.findings) {
        if (f.severity == Severity::note) continue;
        rules.push_back(f.severity == rule_info(f.rule).severity
                            ? f.rule
                            : f.rule + ":" + std::string(to_string(f.severity)));
    }
    return rules;
}

/// Without their trailing spaces.
inline std::vector<std::string> rows_of(const Screen& screen) {
    std::vector<std::string> rows;
    for (int row = 0; row < screen.geometry.rows; ++row) {
        rows.push_back(row_text(screen, row));
        rows.back().erase(rows.back().find_last_not_of(' ') + 1);
    }
    return rows;
}

using Strings = std::vector<std::string>;

/// For EXPECT_TRUE: the result has exactly these findings.
inline testing::AssertionResult finds(const Result& result, const Strings& rules) {
    if (rules_of(result) == rules) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "expected " << testing::PrintToString(rules) << " in\n"
                                       << text_report(result);
}

/// A 4-bit host that has initialised its display.
inline Host ready_host(const std::vector<Pin>& extras = {}, Bus bus = Bus::m6800_4) {
    Host host(bus, extras);
    host.init();
    return host;
}

}  // namespace lcdscope
