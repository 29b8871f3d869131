#include "captures/io/subprocess.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <utility>

#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

class ChildOutput : public ByteStream {
public:
    ChildOutput(pid_t child, std::unique_ptr<ByteStream> pipe, std::string failure)
        : child_(child), pipe_(std::move(pipe)), failure_(std::move(failure)) {}
    ChildOutput(const ChildOutput&) = delete;
    ~ChildOutput() override {
        if (child_ == 0) return;
        ::kill(child_, SIGKILL);
        succeeded();
    }

    std::size_t read(std::span<char> into) override {
        const std::size_t count = pipe_->read(into);
        if (count == 0 && child_ != 0 && !succeeded()) throw Error(failure_);
        return count;
    }

private:
    bool succeeded() {
        int status = 0;
        while (::waitpid(child_, &status, 0) < 0 && errno == EINTR) {
        }
        child_ = 0;
        return status == 0;
    }

    pid_t child_;
    std::unique_ptr<ByteStream> pipe_;
    std::string failure_;
};

}  // namespace

std::unique_ptr<ByteStream> output_of(std::vector<std::string> command, const File& file,
                                      std::string failure) {
    const File on_disk = file.descriptor() ? file : Input(file.stream(0, file.size()), file.name()).as_file();
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw Error(failure);
    auto pipe = pipe_stream(ends[0], file.name());

    std::vector<char*> arguments(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, *on_disk.descriptor(), STDIN_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    ::posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    const int error = ::posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    ::close(ends[1]);
    if (error != 0) return nullptr;
    return std::make_unique<ChildOutput>(child, std::move(pipe), std::move(failure));
}

}  // namespace lcdscope
