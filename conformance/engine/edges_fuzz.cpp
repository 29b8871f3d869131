// Any edges, through every bus and every controller, to every report. The pins and the module are given: the
// search for them takes far longer than all the rest, and has detect_fuzz to itself.

#include <numeric>

#include "conformance/certify/render.hpp"
#include "conformance/certify/simulated.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/listing.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/testing/fuzz_traffic.hpp"

namespace lcdscope::fuzz {
namespace {

void certify_traffic(const Traffic& traffic, const Plan& plan, unsigned form) {
    const Certificate certificate = certify_simulated(open_waveform(traffic.waveform), {"fuzz"}, plan,
                                                      {traffic.options, traffic.report == 15});
    if (form == 0) require_plain(certificate_text(certificate));
    if (form == 1) certificate_json(certificate);
    if (form == 2) certificate_junit(certificate);
    if (form == 3) certificate_html(certificate);
}

/// What `screen` writes must be an expectation that the same capture does not contradict.
void expect_own_screen(const Traffic& traffic, Plan plan, const Screen& screen) {
    plan.expectation = std::make_shared<Expectation>(parse_expectation(expectation_text(screen), "fuzz"));
    require(push_edges(traffic, plan).mismatches.empty());
}

/// A picture or a page costs as much as dozens of checks, so each is drawn for one input in many.
void draw(const Traffic& traffic, const Result& result) {
    if (traffic.report == 6) render_html(result);
    if (traffic.report == 7) render_gif(result);
    if (traffic.report == 8) render_png(result.screen, *result.profile);
    if (traffic.report == 9) render_svg(result.screen, *result.profile);
}

void check_edges(std::span<const std::uint8_t> input) {
    // Every change to the input moves the sum, so the corpus cannot settle on the slow outputs.
    const unsigned lot = std::accumulate(input.begin(), input.end(), 0U) % 32;
    // Time follows edges. This many are an initialisation and a row of text on a parallel bus.
    constexpr std::size_t usual_edges = 300;
    Traffic traffic = traffic_of({input}, told, lot < 2 ? no_limit : usual_edges);
    if (traffic.options.module.empty()) traffic.options.module = "hd44780";
    Plan plan = traffic.options;
    plan.complete = true;
    const int report = traffic.report;
    if (report >= 14) return certify_traffic(traffic, plan, lot);
    plan.record = lot == 0 && (report == 6 || report == 7);
    Listing listing(static_cast<Listing::Format>(report % 3), report >= 3, require_plain);
    const Result result = push_edges(traffic, plan, report < 6 ? &listing : nullptr);
    if (lot == 0) draw(traffic, result);
    if (report == 10) expect_own_screen(traffic, plan, result.screen);
    if (report == 11) render_text_reports(result);
    if (report == 12) require_plain(text_report(result));
}

}  // namespace
}  // namespace lcdscope::fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        lcdscope::fuzz::check_edges({data, size});
    } catch (const lcdscope::Error& error) {
        lcdscope::require_plain(error.what());
    }
    return 0;
}
