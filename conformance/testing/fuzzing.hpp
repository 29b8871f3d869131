#pragma once

// What the fuzz targets of conformance/ share. Any exception but an Error ends the run as a fault.

#include "captures/testing/fuzz_bytes.hpp"
#include "conformance/batch/junit.hpp"
#include "conformance/engine/check.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/text.hpp"
#include "decoder/simulate/host.hpp"

namespace lcdscope {

/// Nothing from the input may reach a terminal as a control code.
inline void require_plain(std::string_view text) {
    require(text.find_first_of(std::string_view("\x1b\r\a\0", 4)) == std::string_view::npos);
}

inline void render_text_reports(const Result& result) {
    const std::string text = text_report(result);
    require_plain(text);
    require(result_json(result).starts_with('{'));
    junit_report("fuzz", std::array{TestCase{"fuzz", result.file, result.verdict, "", "", text}});
}

/// A short run with a glyph, text, reads and a missing wait, for trying out what a parser has accepted.
inline const Waveform& trial_run() {
    static const Waveform waveform = [] {
        Host host(Bus::m6800_4, {Pin::rw});
        host.init().command(0x40).data(0x1F).command(0x01).gap(std::chrono::microseconds{90});
        return host.text("Hello").at(0x40, "world").data(0).read(false, 0x46).read(true, ' ').waveform();
    }();
    return waveform;
}

}  // namespace lcdscope
