#include "conformance/certify/core.hpp"

#include <algorithm>
#include <array>

namespace lcdscope {
namespace {

struct CoreRequirement {
    std::string_view key;
    const char* to_capture;
};

constexpr const char* capture_start =
    "start the capture before the firmware, so that it holds the whole initialisation";
constexpr const char* capture_strobes =
    "capture the display's own lines while the driver writes instructions and text";

constexpr auto core_requirements = std::to_array<CoreRequirement>({
    {"init.sequence", capture_start},
    {"initialisation", capture_start},
    {"clear", "capture a Clear Display and the operation after it"},
    {"instruction", "capture an instruction, such as setting the cursor, and the operation after it"},
    {"data", "capture at least two characters in a row"},
    {"cycle", capture_strobes},
    {"write_pulse", capture_strobes},
    {"address_setup", capture_strobes},
    {"address_hold", capture_strobes},
    {"data_setup", capture_strobes},
    {"data_hold", capture_strobes},
    {"clock_period", capture_strobes},
});

}  // namespace

void require_core(std::vector<Requirement>& rows) {
    for (Requirement& row : rows) {
        const auto core = std::ranges::find(core_requirements, row.key, &CoreRequirement::key);
        if (core == core_requirements.end()) continue;
        row.need = Need::always;
        if (row.status == Status::not_exercised) row.fix = core->to_capture;
    }
}

}  // namespace lcdscope
