// A user's profile: read, listed, and used to judge a capture.

#include "conformance/report/modules_text.hpp"
#include "conformance/testing/fuzzing.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lcdscope;
    try {
        Plan plan(CheckOptions{.power_on = "0"});
        plan.profile =
            std::make_shared<Profile>(parse_profile({data, data + size}, "/nonexistent/fuzz.toml"));
        require_plain(module_text(*plan.profile));
        module_json(*plan.profile);
        plan.size = plan.profile->geometry;
        render_text_reports(check(open_waveform(sample(trial_run(), {1, 3'000'000})), "fuzz", plan));
    } catch (const Error& error) {
        require_plain(error.what());
    }
    return 0;
}
