#include "captures/io/crc.hpp"

#include <isa-l/crc.h>
#include <libdeflate.h>

#include <array>

#include "captures/io/input.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t run_bytes = 256;

/// A CRC is linear: that after a run is the run's own, plus what as many zeros make of the one before. This
/// gives the second part, by a table for each byte of the CRC before.
class RunShift {
public:
    RunShift() {
        const std::array<char, run_bytes> zeros{};
        const std::uint32_t own = libdeflate_crc32(0, zeros.data(), zeros.size());
        for (std::size_t place = 0; place < tables_.size(); ++place) {
            for (std::uint32_t byte = 0; byte < 256; ++byte)
                tables_[place][byte] =
                    libdeflate_crc32(byte << (8 * place), zeros.data(), zeros.size()) ^ own;
        }
    }

    std::uint32_t operator()(std::uint32_t crc) const {
        return tables_[0][crc & 0xFF] ^ tables_[1][crc >> 8 & 0xFF] ^ tables_[2][crc >> 16 & 0xFF] ^
               tables_[3][crc >> 24];
    }

private:
    std::array<std::array<std::uint32_t, 256>, 4> tables_{};
};

bool repeats_word(std::string_view run, std::uint64_t word) {
    std::uint64_t difference = 0;
    for (std::size_t at = 0; at < run_bytes; at += sizeof word)
        difference |= number_at<std::uint64_t>(run, at) ^ word;
    return difference == 0;
}

}  // namespace

std::uint32_t extend_crc_by_runs(std::uint32_t crc, std::span<const char> bytes) {
    static const RunShift shift;
    std::optional<std::uint64_t> known_word;
    std::uint32_t known_crc = 0;
    for (; bytes.size() >= run_bytes; bytes = bytes.subspan(run_bytes)) {
        const std::string_view run(bytes.data(), run_bytes);
        const auto word = number_at<std::uint64_t>(run, 0);
        if (!repeats_word(run, word)) {
            crc = libdeflate_crc32(crc, run.data(), run_bytes);
            continue;
        }
        if (known_word != word) known_crc = libdeflate_crc32(0, run.data(), run_bytes);
        known_word = word;
        crc = shift(crc) ^ known_crc;
    }
    return bytes.empty() ? crc : libdeflate_crc32(crc, bytes.data(), bytes.size());
}

std::uint32_t extend_crc(std::uint32_t crc, std::span<const char> bytes) {
#ifdef __EMSCRIPTEN__
    return extend_crc_by_runs(crc, bytes);
#else
    // ISA-L's uses wider vectors than libdeflate's, where the processor has them.
    return crc32_gzip_refl(crc, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
#endif
}

}  // namespace lcdscope
