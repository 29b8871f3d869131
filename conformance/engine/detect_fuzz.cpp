// Any edges through the search for the bus, the pins and the module, and on to the text reports.

#include "conformance/testing/fuzz_traffic.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const lcdscope::fuzz::Traffic traffic = lcdscope::fuzz::traffic_of({{data, size}});
        lcdscope::render_text_reports(lcdscope::fuzz::push_edges(traffic, traffic.options));
    } catch (const lcdscope::Error& error) {
        lcdscope::require_plain(error.what());
    }
    return 0;
}
