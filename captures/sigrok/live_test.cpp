#include "captures/sigrok/live.hpp"

#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

TEST(Live, RecordsTheDemoDeviceForATimeAndSavesIt) {
    const ScratchFolder folder;
    const std::atomic<bool> stop = false;
    const DeviceOptions options{"demo", Ratio{1, 100'000}, 50ms, {"D1=E", "D5"}};
    const Reading live = drain(*tee_to_sr(open_device(options, stop), folder / "live.sr"));
    EXPECT_EQ(live.end, 5000);
    EXPECT_FALSE(live.truncated);

    const Reading saved = drain(*open_capture(folder / "live.sr"));
    Edges changes = live.edges;
    changes.erase(
        std::unique(changes.begin(), changes.end(), [](Edge a, Edge b) { return a.high == b.high; }),
        changes.end());
    EXPECT_GT(changes.size(), 100);
    EXPECT_EQ(saved.edges, changes);
    EXPECT_EQ(saved.end, 5000);
    EXPECT_EQ(saved.names, (Names{"E", "D5"}));
}

TEST(Live, EndsWhenAskedTo) {
    std::atomic<bool> stop = false;
    const auto source = open_device({"demo", Ratio{1, 100'000}}, stop);
    EXPECT_FALSE(source->next().empty());
    stop = true;
    EXPECT_FALSE(drain(*source).truncated);
}

TEST(Live, NamesWhatTheDeviceLacks) {
    const std::atomic<bool> stop = false;
    using testing::HasSubstr;
    EXPECT_THAT([&] { open_device({"nonesuch"}, stop); },
                testing::ThrowsMessage<Error>(HasSubstr("no driver")));
    const DeviceOptions options{.driver = "demo", .channels = {"D99"}};
    EXPECT_THAT([&] { open_device(options, stop); },
                testing::ThrowsMessage<Error>(HasSubstr("it has D0, D1")));
}

}  // namespace
}  // namespace lcdscope
