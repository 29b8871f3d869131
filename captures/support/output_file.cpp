#include "captures/support/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <system_error>
#include <utility>

#include "captures/support/error.hpp"
#include "captures/support/input_guard.hpp"

namespace lcdscope {
namespace {

/// The temporary files now open, in a form that a signal handler may read.
std::array<std::atomic<const char*>, 64> unfinished_files;

void remove_unfinished_files(int signal) {
    for (auto& slot : unfinished_files) {
        if (const char* path = slot.exchange(nullptr)) ::unlink(path);
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

void replace_unfinished(const char* from, const char* to) {
    for (auto& slot : unfinished_files) {
        const char* expected = from;
        if (slot.compare_exchange_strong(expected, to)) return;
    }
}

/// A program with a handler of its own survives the signal and unwinds, so it is left alone.
void clean_up_on_fatal_signals() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ}) {
        struct sigaction current {};
        if (::sigaction(signal, nullptr, &current) == 0 && current.sa_handler == SIG_DFL) {
            std::signal(signal, remove_unfinished_files);
        }
    }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
    refuse_if_input(path_);
    struct stat status {};
    const bool exists = ::stat(path_.c_str(), &status) == 0;
    if (path_ == "/dev/stdout" || path_ == "/dev/stderr") {
        // Opening it anew would write over what a redirected stream already holds.
        descriptor_ = ::dup(path_ == "/dev/stdout" ? STDOUT_FILENO : STDERR_FILENO);
    } else if (exists && (!S_ISREG(status.st_mode) || path_.starts_with("/dev/fd/"))) {
        descriptor_ = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    } else if (!exists || ::access(path_.c_str(), W_OK) == 0) {
        open_temporary();
        if (exists) ::fchmod(descriptor_, status.st_mode & 0777);
    }
    if (descriptor_ < 0) fail();
}

void OutputFile::open_temporary() {
    static std::atomic<unsigned> serial;
    std::error_code error;
    std::filesystem::path target = std::filesystem::canonical(path_, error);
    if (error) target = path_;
    target_ = target;
    temporary_ = target.replace_filename(fmt::format(".lcdscope-{}-{}.tmp", ::getpid(), serial++));
    clean_up_on_fatal_signals();
    replace_unfinished(nullptr, temporary_.c_str());
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) return;
    replace_unfinished(temporary_.c_str(), nullptr);
    fail();
}

OutputFile::~OutputFile() {
    if (descriptor_ >= 0) ::close(descriptor_);
    if (temporary_.empty()) return;
    ::unlink(temporary_.c_str());
    replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) {
    constexpr std::size_t buffer_bytes = 1 << 16;
    if (buffer_.size() + bytes.size() < buffer_bytes) {
        buffer_ += bytes;
        return;
    }
    write_through(buffer_);
    buffer_.clear();
    write_through(bytes);
}

void OutputFile::commit() {
    // It may have been read since this was opened.
    refuse_if_input(path_);
    write_through(buffer_);
    buffer_.clear();
    if (::close(std::exchange(descriptor_, -1)) != 0) fail();
    if (temporary_.empty()) return;
    if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
    replace_unfinished(temporary_.c_str(), nullptr);
    temporary_.clear();
}

void OutputFile::write_through(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) fail();
        if (written > 0) bytes.remove_prefix(written);
    }
}

void OutputFile::fail() const {
    throw Error(fmt::format("{}: cannot write: {}", path_, std::generic_category().message(errno)));
}

void write_file(const std::string& path, std::string_view bytes) {
    OutputFile file(path);
    file.write(bytes);
    file.commit();
}

}  // namespace lcdscope
