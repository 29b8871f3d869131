#include "captures/stream/scan.hpp"

#include <cstring>
#include <random>

#include "captures/stream/reader.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

Edges scalar_edges(std::string_view bytes, SampleLayout layout) {
    Edges edges;
    for (std::size_t n = 0; n < bytes.size() / layout.unit_size; ++n) {
        Levels levels = 0;
        std::memcpy(&levels, &bytes[n * layout.unit_size], layout.unit_size);
        levels &= layout.mask;
        if (n == 0 || levels != edges.back().high) edges.push_back({static_cast<Ticks>(n) + 7, levels});
    }
    return edges;
}

Edges vector_edges(EdgeScanner scan, std::string_view bytes, SampleLayout layout, std::size_t room) {
    Edges edges;
    Edges out(room);
    for (SampleBlock block{bytes, 7}; !block.done(layout);) {
        std::copy_n(out.begin(), scan(block, layout, out), std::back_inserter(edges));
    }
    return edges;
}

TEST(Scan, EveryInstructionSetAgreesWithAPlainLoop) {
    std::mt19937_64 random(1);
    const std::vector<EdgeScanner> scanners = usable_scanners();
    for (std::size_t n = 0; n < scanners.size(); ++n) {
        for (std::size_t unit = 1; unit <= 8; ++unit) {
            for (const unsigned rarity : {1, 5, 700}) {
                std::string bytes((1500 + random() % 64) * unit, '\0');
                for (std::size_t i = unit; i < bytes.size(); ++i) {
                    bytes[i] =
                        static_cast<char>(bytes[i - unit] ^ (random() % rarity == 0 ? 1 << random() % 8 : 0));
                }
                const SampleLayout layout{unit, (random() | 1) & first_channels(unit * 8)};
                for (const std::size_t room : {1, 100}) {
                    EXPECT_EQ(vector_edges(scanners[n], bytes, layout, room), scalar_edges(bytes, layout))
                        << "scanner " << n << ", unit size " << unit;
                }
            }
        }
    }
}

}  // namespace
}  // namespace lcdscope
