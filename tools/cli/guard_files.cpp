#include "tools/cli/guard_files.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "captures/support/error.hpp"
#include "captures/support/input_guard.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/companions.hpp"
#include "conformance/batch/inputs.hpp"

namespace lcdscope::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> given_values(const CLI::App& command, const char* flag) {
    const CLI::Option* const option = command.get_option_no_throw(flag);
    return option != nullptr ? option->results() : std::vector<std::string>{};
}

void note_capture(const std::string& path) {
    note_input(path);
    const Companions companions = find_companions(path);
    note_input(companions.plain);
    note_input(companions.toml);
}

/// Those that their name gives away. Any other is noted when it has been recognised.
void note_captures_below(const std::string& folder) {
    std::error_code error;
    for (fs::recursive_directory_iterator it(folder, fs::directory_options::skip_permission_denied, error),
         end;
         !error && it != end; it.increment(error)) {
        if (has_capture_extension(it->path().string())) note_capture(it->path().string());
    }
}

void note_named_inputs(const CLI::App& command, bool with_companions) {
    for (const CLI::Option* const option : command.get_options()) {
        if (!option->get_positional()) continue;
        for (const std::string& path : option->results()) {
            with_companions ? note_capture(path) : note_input(path);
            if (with_companions) note_captures_below(path);
        }
    }
    for (const char* const flag : {"--expect", "--replay"})
        std::ranges::for_each(given_values(command, flag), note_input);
}

/// The flag of each output, by its absolute path. Devices and pipes can take any number.
std::multimap<fs::path, std::pair<const char*, std::string>> named_outputs(const CLI::App& command) {
    std::multimap<fs::path, std::pair<const char*, std::string>> outputs;
    for (const char* const flag : {"--output", "--html", "--save"}) {
        for (const std::string& path : given_values(command, flag)) {
            std::error_code ignored;
            const bool stream = path == "-" || path.starts_with("/dev/") || fs::is_other(path, ignored);
            if (!stream && !path.empty())
                outputs.emplace(fs::weakly_canonical(fs::absolute(path, ignored), ignored),
                                std::pair(flag, path));
        }
    }
    return outputs;
}

}  // namespace

void guard_files(const CLI::App& command) {
    const bool writes =
        std::ranges::any_of(std::array{"--output", "--html", "--save", "--update"},
                            [&](const char* flag) { return !given_values(command, flag).empty(); });
    if (!writes) return;
    start_guarding_inputs();
    // These two read the expectation that stands beside a capture.
    note_named_inputs(command, command.get_name() == "check" || command.get_name() == "certify");
    const auto outputs = named_outputs(command);
    for (const auto& [file, output] : outputs) {
        const auto& [flag, path] = output;
        refuse_if_input(path);
        const char* const first = outputs.lower_bound(file)->second.first;
        if (!file.empty() && first != flag)
            throw Error(fmt::format("{}: both {} and {} would write it; give one of them another name",
                                    printable(path), first, flag));
    }
}

}  // namespace lcdscope::cli
