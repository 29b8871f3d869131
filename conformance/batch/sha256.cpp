#include "conformance/batch/sha256.hpp"

#include <fmt/format.h>
#include <nettle/sha2.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <set>
#include <vector>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

class Digest {
public:
    Digest() { sha256_init(&context_); }

    void add(std::string_view bytes) {
        sha256_update(&context_, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
    }

    void add_file(const std::filesystem::path& path) {
        std::ifstream file(path, std::ios::binary);
        std::vector<char> block(std::size_t{1} << 16);
        while (file.read(block.data(), std::ssize(block)).gcount() > 0)
            add({block.data(), static_cast<std::size_t>(file.gcount())});
        if (!file.eof()) throw Error(printable(path.string()) + ": the file cannot be read for its SHA-256");
    }

    std::string hex() {
        std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
        sha256_digest(&context_, digest.size(), digest.data());
        return fmt::format("{:02x}", fmt::join(digest, ""));
    }

private:
    sha256_ctx context_{};
};

}  // namespace

std::string sha256(std::string_view bytes) {
    Digest digest;
    digest.add(bytes);
    return digest.hex();
}

std::string sha256_of_capture(const std::string& path) {
    std::set<std::filesystem::path> files;
    std::error_code not_a_folder;
    for (const auto& entry : std::filesystem::directory_iterator(path, not_a_folder)) {
        const std::filesystem::path name = entry.path().filename();
        if (name.extension() == ".bin" || name == "digital.csv" || name == "analog.csv")
            files.insert(entry.path());
    }
    if (not_a_folder) files.insert(path);
    Digest digest;
    for (const auto& file : files) digest.add_file(file);
    return digest.hex();
}

}  // namespace lcdscope
