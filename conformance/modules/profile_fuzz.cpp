#include <cstdint>

#include "captures/error.hpp"
#include "conformance/modules/profile.hpp"
#include "conformance/report/modules_text.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const lcdscope::Profile profile =
            lcdscope::parse_profile({data, data + size}, "/nonexistent/fuzz.toml");
        lcdscope::module_text(profile);
        lcdscope::module_json(profile);
    } catch (const lcdscope::Error&) {
        return 0;
    }
    return 0;
}
