// Highway compiles this file once for each instruction set, so it stays out of unity builds.
#include "captures/stream/scan.hpp"

#include <bit>
#include <cstring>

// Highway's assertions, which it turns on under sanitizers, would need its shared library.
#define HWY_IS_DEBUG_BUILD 0
#define HWY_DISABLED_TARGETS HWY_SSE4
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "captures/stream/scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lcdscope::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Bytes = hn::CappedTag<std::uint8_t, 64>;

/// Compares each byte with the one a sample earlier, which serves every unit size alike.
template <std::size_t Unit>
class Scanner {
public:
    Scanner(const SampleBlock& block, Levels mask)
        : data_(reinterpret_cast<const std::uint8_t*>(block.bytes.data())), start_(block.start), mask_(mask) {
        for (std::size_t i = 0; i < sizeof pattern_; ++i) pattern_[i] = mask >> (i % Unit * 8);
    }

    std::size_t scan(std::size_t& position, std::size_t samples, std::span<Edge> out) const {
        Edge* next = out.data();
        const Edge* const last = next + out.size();
        const std::size_t lanes = hn::Lanes(Bytes());
        const std::size_t step = lanes / Unit;
        std::size_t at = position;
        if (at == 0 && samples > 0 && next != last) *next++ = edge(at++);
        while (step > 0 && at * Unit + lanes <= samples * Unit && next + step <= last) {
            const std::uint64_t changed = changed_bytes(at, step);
            next = append(changed, at, next);
            at += step;
            if (changed == 0) at = skip_idle(at, samples, step);
        }
        for (; at < samples && next != last; ++at) {
            if (levels(at) != levels(at - 1)) *next++ = edge(at);
        }
        position = at;
        return next - out.data();
    }

private:
    HWY_INLINE Levels levels(std::size_t sample) const {
        Levels value = 0;
        std::memcpy(&value, data_ + sample * Unit, Unit);
        return value & mask_;
    }
    HWY_INLINE Edge edge(std::size_t sample) const {
        return {start_ + static_cast<Ticks>(sample), levels(sample), 0};
    }

    HWY_INLINE auto difference(std::size_t sample) const {
        const std::uint8_t* bytes = data_ + sample * Unit;
        return hn::Xor(hn::LoadU(Bytes(), bytes), hn::LoadU(Bytes(), bytes - Unit));
    }
    HWY_INLINE auto in_use(hn::Vec<Bytes> bits) const {
        return hn::Ne(hn::And(bits, hn::LoadU(Bytes(), pattern_)), hn::Zero(Bytes()));
    }

    /// One bit for each byte that differs, of `count` samples.
    HWY_INLINE std::uint64_t changed_bytes(std::size_t sample, std::size_t count) const {
        std::uint64_t bits = 0;
        hn::StoreMaskBits(Bytes(), in_use(difference(sample)), reinterpret_cast<std::uint8_t*>(&bits));
        return bits & (~std::uint64_t{0} >> (64 - count * Unit));
    }

    HWY_INLINE Edge* append(std::uint64_t changed, std::size_t first, Edge* next) const {
        while (changed != 0) {
            const std::size_t sample = std::countr_zero(changed) / Unit;
            *next++ = edge(first + sample);
            changed &= Unit == 1 ? changed - 1 : ~(((std::uint64_t{1} << Unit) - 1) << (sample * Unit));
        }
        return next;
    }

    /// Nearly all of a capture is idle, so this loop sets the speed.
    HWY_INLINE std::size_t skip_idle(std::size_t at, std::size_t samples, std::size_t step) const {
        for (; at + 5 * step <= samples; at += 4 * step) {
            const auto any = hn::Or(hn::Or(difference(at), difference(at + step)),
                                    hn::Or(difference(at + 2 * step), difference(at + 3 * step)));
            if (!hn::AllFalse(Bytes(), in_use(any))) break;
        }
        return at;
    }

    const std::uint8_t* data_;
    Ticks start_;
    Levels mask_;
    std::uint8_t pattern_[64]{};
};

template <std::size_t Unit = 1>
std::size_t scan_units(SampleBlock& block, const SampleLayout& layout, std::span<Edge> out) {
    if constexpr (Unit < sizeof(Levels)) {
        if (layout.unit_size != Unit) return scan_units<Unit + 1>(block, layout, out);
    }
    return Scanner<Unit>(block, layout.mask).scan(block.position, block.bytes.size() / Unit, out);
}

std::size_t scan_block(SampleBlock& block, const SampleLayout& layout, std::span<Edge> out) {
    return scan_units(block, layout, out);
}

}  // namespace lcdscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lcdscope {

// Highway's own dispatch would load its shared library, which spends 4 ms of every run calibrating a timer.
std::vector<EdgeScanner> usable_scanners() {
    std::vector<EdgeScanner> scanners{HWY_STATIC_DISPATCH(scan_block)};
#if HWY_TARGETS & HWY_SSSE3
    if (__builtin_cpu_supports("ssse3")) scanners.push_back(N_SSSE3::scan_block);
#endif
#if HWY_TARGETS & HWY_AVX2
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return scanners;
    scanners.push_back(N_AVX2::scan_block);
#endif
#if HWY_TARGETS & HWY_AVX3
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
        scanners.push_back(N_AVX3::scan_block);
    }
#endif
    return scanners;
}

std::size_t scan_edges(SampleBlock& block, const SampleLayout& layout, std::span<Edge> out) {
    static const EdgeScanner fastest = usable_scanners().back();
    return fastest(block, layout, out);
}

}  // namespace lcdscope
#endif
