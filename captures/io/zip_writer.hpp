#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct libdeflate_compressor;

namespace lcdscope {

/// Takes the bytes that a writer produces.
using ByteSink = std::function<void(std::string_view)>;

/// Writes a zip archive a member at a time. (libzip writes nothing until it is closed, so it would have to
/// hold a whole live capture.)
class ZipWriter {
public:
    explicit ZipWriter(ByteSink sink);

    /// `bytes` is under 4 GiB.
    void add(std::string_view name, std::string_view bytes);
    void finish();

private:
    ByteSink sink_;
    std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
    std::string packed_;
    std::string directory_;
    std::uint64_t offset_ = 0;
    std::uint64_t count_ = 0;
};

/// Appends numbers in little-endian order, each at its own width.
template <class... Numbers>
void append_numbers(std::string& bytes, Numbers... numbers) {
    (bytes.append(reinterpret_cast<const char*>(&numbers), sizeof numbers), ...);
}

}  // namespace lcdscope
