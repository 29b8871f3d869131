#pragma once

#include <string>
#include <string_view>

namespace lcdscope {

/// A file that appears under its name only on commit(). Until then it is a temporary one beside it, which
/// the destructor, SIGINT and SIGTERM remove. Devices and pipes are written directly. Members throw Error,
/// also for a file that input_guard.hpp protects.
class OutputFile {
public:
    explicit OutputFile(std::string path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view bytes);
    void commit();

private:
    void open_temporary();
    void write_through(std::string_view bytes);
    [[noreturn]] void fail() const;

    std::string path_;
    /// `path_` with links followed.
    std::string target_;
    std::string temporary_;
    std::string buffer_;
    int descriptor_ = -1;
};

/// Writes `path` whole or not at all: a full disk or Ctrl-C leaves what was there before. Throws Error.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace lcdscope
