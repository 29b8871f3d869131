#pragma once

#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace lcdscope {

/// Bytes in order: of a file, a pipe, or a decompressor.
class ByteStream {
public:
    virtual ~ByteStream() = default;

    /// Reads some bytes; none only at the end.
    virtual std::size_t read(std::span<char> into) = 0;
    virtual std::optional<double> progress() const { return std::nullopt; }
    /// At the end: how the stream is known to have been cut off, if it is.
    virtual std::optional<std::string> cut() const { return std::nullopt; }

    /// Fills `into`, unless the stream ends first.
    std::size_t read_fully(std::span<char> into);
};

/// Bytes that can be read at any offset, on disk or in memory. Copies share them.
class File {
public:
    /// Takes over `descriptor`.
    File(int descriptor, std::uint64_t size, std::string name);
    static File in_memory(std::string_view bytes, std::string name);

    const std::string& name() const { return name_; }
    std::uint64_t size() const { return size_; }
    /// None for bytes in memory.
    std::optional<int> descriptor() const { return descriptor_ ? std::optional(*descriptor_) : std::nullopt; }
    std::size_t read_at(std::uint64_t offset, std::span<char> into) const;
    std::unique_ptr<ByteStream> stream(std::uint64_t offset, std::uint64_t size) const;

private:
    File() = default;

    std::shared_ptr<const int> descriptor_;
    std::string_view bytes_;
    std::uint64_t size_ = 0;
    std::string name_;
};

/// A sliding window on a ByteStream, for parsers.
class Input {
public:
    /// This many zero bytes follow the window, so that a parser may look ahead without a bounds check.
    static constexpr std::size_t padding = 16;

    Input(std::unique_ptr<ByteStream> stream, std::string name);
    explicit Input(const File& file);

    const std::string& name() const { return name_; }
    /// What has been read and not consumed.
    std::string_view window() const { return {buffer_.get() + begin_, end_ - begin_}; }
    void consume(std::size_t count) { begin_ += count; }
    /// Extends the window, which may move; false at the end. The caller bounds the window's size.
    bool more();
    /// The next `count` bytes, or all that is left.
    std::string_view peek(std::size_t count) {
        while (end_ - begin_ < count && more()) {
        }
        return window().substr(0, count);
    }
    /// A little-endian number; none at the end.
    template <class Number>
    std::optional<Number> take();
    /// False if the stream ends first.
    bool skip(std::uint64_t count);
    /// All that is left; refuses more than `limit` bytes.
    std::string rest(std::size_t limit);
    /// The whole input with random access; a pipe is copied to a temporary file. Nothing may be consumed yet.
    File as_file();
    /// Whether as_file() needs no copy.
    bool is_file() const { return file_.has_value(); }

    std::uint64_t offset() const { return dropped_ + begin_; }
    std::optional<double> progress() const { return stream_->progress(); }
    std::optional<std::string> cut() const { return stream_->cut(); }
    /// Throws Error("NAME: what").
    [[noreturn]] void fail(std::string_view what) const;

private:
    void reserve(std::size_t capacity);

    std::unique_ptr<ByteStream> stream_;
    std::string name_;
    std::optional<File> file_;
    std::unique_ptr<char[]> buffer_;
    std::size_t capacity_ = 0;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::uint64_t dropped_ = 0;
    bool ended_ = false;
};

/// The bytes that come out of `descriptor`, which it takes over.
std::unique_ptr<ByteStream> pipe_stream(int descriptor, std::string name);

/// A file, a pipe, or "-" for standard input.
Input open_input(const std::string& path);

/// The little-endian number at `offset`, which the caller has checked.
template <class Number>
Number number_at(std::string_view bytes, std::size_t offset) {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    Number value{};
    std::memcpy(&value, bytes.data() + offset, sizeof value);
    return value;
}

template <class Number>
std::optional<Number> Input::take() {
    const std::string_view bytes = peek(sizeof(Number));
    if (bytes.size() < sizeof(Number)) return std::nullopt;
    consume(sizeof(Number));
    return number_at<Number>(bytes, 0);
}

}  // namespace lcdscope
