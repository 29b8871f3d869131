// What a user writes beside a capture: read, and used to judge one. The first line of an input names the
// rest: a lcdscope.toml, an expectation file, or `options`, with a value on each line in the order below.

#include "captures/formats/writers.hpp"
#include "captures/io/text_file.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/settings.hpp"
#include "conformance/testing/fuzzing.hpp"

namespace lcdscope {
namespace {

std::string take_line(std::string_view& text) {
    const std::string line(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

CheckOptions options_from(std::string_view input) {
    const std::string name = take_line(input);
    if (name == settings_name) return with_settings({}, decode_text(input, name), "/nonexistent/" + name);
    if (name != "options")
        return {.expectation =
                    std::make_shared<Expectation>(parse_expectation(decode_text(input, name), name))};
    CheckOptions o;
    for (std::string* value : {&o.pins, &o.bus, &o.wiring, &o.address, &o.size, &o.samplerate, &o.power_on,
                               &o.module, &o.timing, &o.input_format})
        *value = take_line(input);
    o.ignore = {std::string(input)};
    return o;
}

void use_options(std::string_view input) {
    static const std::string vcd = to_vcd(trial_run());
    const Plan plan = options_from(input);
    // Other names go to libsigrok's parsers, not ours.
    if (!plan.read.format.empty() && !plan.read.format.starts_with("binary")) return;
    render_text_reports(check(open_capture_bytes(vcd, "fuzz", plan.read), "fuzz", plan));
}

}  // namespace
}  // namespace lcdscope

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view input(reinterpret_cast<const char*>(data), size);
    // A setting can name a file, and the fuzzer has no business with this machine's.
    if (input.find('/') != std::string_view::npos) return 0;
    try {
        lcdscope::use_options(input);
    } catch (const lcdscope::Error& error) {
        lcdscope::require_plain(error.what());
    }
    return 0;
}
