#include "captures/io/input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <system_error>

#include "captures/support/error.hpp"
#include "captures/support/input_guard.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t window_bytes = 1 << 16;

[[noreturn]] void fail_with_errno(const std::string& name, std::string_view action) {
    throw Error(fmt::format("{}: {}: {}", name, action, std::generic_category().message(errno)));
}

std::shared_ptr<const int> own_descriptor(int descriptor) {
    return {new int(descriptor), [](const int* owned) {
                ::close(*owned);
                delete owned;
            }};
}

template <class Read>
std::size_t read_uninterrupted(const std::string& name, Read read) {
    for (;;) {
        const ssize_t count = read();
        if (count >= 0) return count;
        if (errno != EINTR) fail_with_errno(name, "cannot read");
    }
}

class FileStream : public ByteStream {
public:
    FileStream(File file, std::uint64_t offset, std::uint64_t size)
        : file_(std::move(file)), offset_(offset), size_(size) {}

    std::size_t read(std::span<char> into) override {
        const std::size_t wanted = std::min<std::uint64_t>(into.size(), size_ - done_);
        const std::size_t count = file_.read_at(offset_ + done_, into.first(wanted));
        done_ += count;
        return count;
    }
    std::optional<double> progress() const override {
        return size_ == 0 ? 1 : static_cast<double>(done_) / static_cast<double>(size_);
    }

private:
    File file_;
    std::uint64_t offset_;
    std::uint64_t size_;
    std::uint64_t done_ = 0;
};

class PipeStream : public ByteStream {
public:
    PipeStream(int descriptor, std::string name)
        : descriptor_(own_descriptor(descriptor)), name_(std::move(name)) {}

    std::size_t read(std::span<char> into) override {
        return read_uninterrupted(name_, [&] { return ::read(*descriptor_, into.data(), into.size()); });
    }

private:
    std::shared_ptr<const int> descriptor_;
    std::string name_;
};

}  // namespace

std::size_t ByteStream::read_fully(std::span<char> into) {
    std::size_t done = 0;
    while (done < into.size()) {
        const std::size_t count = read(into.subspan(done));
        if (count == 0) break;
        done += count;
    }
    return done;
}

File::File(int descriptor, std::uint64_t size, std::string name)
    : descriptor_(own_descriptor(descriptor)), size_(size), name_(std::move(name)) {}

File File::in_memory(std::string_view bytes, std::string name) {
    File file;
    file.bytes_ = bytes;
    file.size_ = bytes.size();
    file.name_ = std::move(name);
    return file;
}

std::size_t File::read_at(std::uint64_t offset, std::span<char> into) const {
    if (offset >= size_ || into.empty()) return 0;
    if (!descriptor_) return bytes_.copy(into.data(), into.size(), offset);
    return read_uninterrupted(
        name_, [&] { return ::pread(*descriptor_, into.data(), into.size(), static_cast<off_t>(offset)); });
}

std::unique_ptr<ByteStream> File::stream(std::uint64_t offset, std::uint64_t size) const {
    return std::make_unique<FileStream>(*this, offset, size);
}

Input::Input(std::unique_ptr<ByteStream> stream, std::string name)
    : stream_(std::move(stream)), name_(std::move(name)) {
    reserve(window_bytes);
}

Input::Input(const File& file) : Input(file.stream(0, file.size()), file.name()) { file_ = file; }

void Input::reserve(std::size_t capacity) {
    auto larger = std::make_unique_for_overwrite<char[]>(capacity + padding);
    std::copy_n(buffer_.get(), end_, larger.get());
    std::fill_n(larger.get() + end_, padding, 0);
    buffer_ = std::move(larger);
    capacity_ = capacity;
}

bool Input::more() {
    if (ended_) return false;
    if (begin_ > 0) {
        std::memmove(buffer_.get(), buffer_.get() + begin_, end_ - begin_);
        dropped_ += begin_;
        end_ -= begin_;
        begin_ = 0;
    }
    if (end_ == capacity_) reserve(std::max(capacity_ * 2, window_bytes));
    const std::size_t count = stream_->read({buffer_.get() + end_, capacity_ - end_});
    end_ += count;
    std::fill_n(buffer_.get() + end_, padding, 0);
    ended_ = count == 0;
    return !ended_;
}

bool Input::skip(std::uint64_t count) {
    while (count > window().size()) {
        count -= window().size();
        consume(window().size());
        if (!more()) return false;
    }
    consume(count);
    return true;
}

std::string Input::rest(std::size_t limit) {
    std::string bytes;
    do {
        if (bytes.size() + window().size() > limit) {
            fail(fmt::format("it is larger than the limit of {} MiB", limit >> 20));
        }
        bytes += window();
        consume(window().size());
    } while (more());
    return bytes;
}

File Input::as_file() {
    if (file_) return *file_;
    const char* folder = std::getenv("TMPDIR");
    std::string path = fmt::format("{}/lcdscope-XXXXXX", folder != nullptr && *folder != 0 ? folder : "/tmp");
    const int descriptor = ::mkostemp(path.data(), O_CLOEXEC);
    if (descriptor < 0) fail_with_errno(name_, "cannot make a temporary copy");
    const auto owner = own_descriptor(descriptor);
    ::unlink(path.c_str());
    while (!window().empty() || more()) {
        const ssize_t count = ::write(descriptor, window().data(), window().size());
        if (count < 0 && errno != EINTR) fail_with_errno(name_, "cannot make a temporary copy");
        if (count > 0) consume(count);
    }
    return {::fcntl(descriptor, F_DUPFD_CLOEXEC, 0), offset(), name_};
}

void Input::fail(std::string_view what) const { throw Error(fmt::format("{}: {}", name_, what)); }

std::unique_ptr<ByteStream> pipe_stream(int descriptor, std::string name) {
    return std::make_unique<PipeStream>(descriptor, std::move(name));
}

Input open_input(const std::string& path) {
    const bool standard = path == "-";
    const std::string name = standard ? "standard input" : path;
    note_input(path);
    const int descriptor =
        standard ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) fail_with_errno(name, "cannot open");
    struct stat status {};
    const bool seekable = ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
                          status.st_size > 0 && (!standard || ::lseek(descriptor, 0, SEEK_CUR) == 0);
    if (seekable) return Input(File(descriptor, status.st_size, name));
    return {pipe_stream(descriptor, name), name};
}

}  // namespace lcdscope
