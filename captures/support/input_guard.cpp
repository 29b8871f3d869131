#include "captures/support/input_guard.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <map>
#include <mutex>
#include <optional>
#include <set>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

using FileId = std::pair<dev_t, ino_t>;

std::atomic<bool> guarding_inputs;
std::mutex noted_inputs_mutex;
/// Each with every name under which it was noted.
std::map<FileId, std::set<std::string>> noted_inputs;

std::optional<FileId> guarded_file(const std::string& path, bool may_be_stdin) {
    if (!guarding_inputs) return std::nullopt;
    struct stat status {};
    const int failed =
        may_be_stdin && path == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(path.c_str(), &status);
    if (failed != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return FileId{status.st_dev, status.st_ino};
}

}  // namespace

void start_guarding_inputs() {
    const std::lock_guard lock(noted_inputs_mutex);
    noted_inputs.clear();
    guarding_inputs = true;
}

void note_input(const std::string& path) {
    const std::optional<FileId> file = guarded_file(path, true);
    const std::lock_guard lock(noted_inputs_mutex);
    if (file) noted_inputs[*file].insert(path);
}

void forget_input(const std::string& path) {
    const std::optional<FileId> file = guarded_file(path, true);
    const std::lock_guard lock(noted_inputs_mutex);
    if (file) noted_inputs[*file].erase(path);
}

void refuse_if_input(const std::string& output) {
    const std::optional<FileId> file = guarded_file(output, false);
    const std::lock_guard lock(noted_inputs_mutex);
    const auto noted = file ? noted_inputs.find(*file) : noted_inputs.end();
    if (noted == noted_inputs.end() || noted->second.empty()) return;
    const std::string& input = *noted->second.begin();
    const std::string which = input == output ? "one of this command's inputs"
                              : input == "-"  ? "this command's standard input"
                                              : "the same file as the input " + printable(input);
    throw Error(fmt::format("{}: not written, since it is {}; give the output another name",
                            printable(output), which));
}

}  // namespace lcdscope
