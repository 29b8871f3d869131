#pragma once

#include <cstdint>
#include <span>

namespace lcdscope {

/// The CRC-32 of a zip member, of which `crc` is that of the bytes before these.
std::uint32_t extend_crc(std::uint32_t crc, std::span<const char> bytes);

/// The same for a processor that cannot multiply without carry, as WebAssembly cannot. It steps over a
/// stretch of idle samples at once.
std::uint32_t extend_crc_by_runs(std::uint32_t crc, std::span<const char> bytes);

}  // namespace lcdscope
