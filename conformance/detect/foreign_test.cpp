#include "conformance/testing/checked.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;

Host with_commands(Bus bus, std::initializer_list<int> codes) {
    Host host(bus);
    if (bus == Bus::m6800_8) host.init();
    for (const int code : codes) host.command(code);
    return host;
}

void expect_other_controller(const Host& host, const char* name, const CheckOptions& options = {}) {
    const Result result = check_waveform(host.waveform(), options);
    EXPECT_EQ(result.verdict, Verdict::inconclusive) << text_report(result);
    EXPECT_THAT(text_report(result),
                HasSubstr(std::string("capture.other-controller: the traffic is for the ") + name));
}

TEST(OtherController, AKs0073SelectsFourLinesUnderBit2) {
    expect_other_controller(with_commands(Bus::m6800_8, {0x3C, 0x09, 0x38}).at(0x20, "Second row"), "KS0073");
    EXPECT_TRUE(finds(
        check_waveform(with_commands(Bus::m6800_8, {0x3C, 0x08, 0x38, 0x0C}).text("Font bit").waveform()),
        {}));
}

TEST(OtherController, AnSsd1803aHasBothKindsOfCommand) {
    Host host = with_commands(Bus::ssd1311_i2c,
                              {0x3A, 0x09, 0x06, 0x1E, 0x39, 0x1B, 0x6E, 0x56, 0x7A, 0x38, 0x0C, 0x01});
    EXPECT_THAT([&] { check_waveform(Host(host).text("Hi").waveform()); },
                testing::ThrowsMessage<Error>(HasSubstr("SSD1803A")));
    host.at(0, "Boiler on").at(0x20, "Pump running").at(0x40, "Valve open").at(0x60, "Ready");
    expect_other_controller(host, "SSD1803A", {.bus = "i2c"});
}

TEST(OtherController, AnSt7920DrawsRowsAfterTwoAddresses) {
    const auto drawing = [](int function_set) {
        Host host = with_commands(Bus::m6800_8, {function_set});
        for (int row = 0; row < 8; ++row) host.command(0x80 | row).command(0x80).text("UU");
        return host;
    };
    expect_other_controller(drawing(0x36), "ST7920");
    EXPECT_EQ(check_waveform(drawing(0x38).waveform()).verdict, Verdict::pass);
}

TEST(OtherController, AnSt7920sSerialFramesAreNamed) {
    Host host(Bus::ssd1311_spi);
    const auto send = [&](bool rs, unsigned byte) {
        host.spi_frame(bit_string(rs ? 0xFA : 0xF8, 8) + bit_string(byte & 0xF0, 8) +
                       bit_string(byte << 4, 8))
            .wait(2ms);
    };
    for (const int code : {0x30, 0x30, 0x0C, 0x01, 0x06, 0x80}) send(false, code);
    for (const char code : std::string_view("Printer ready")) send(true, code);
    EXPECT_THAT([&] { check_waveform(host.waveform()); }, testing::ThrowsMessage<Error>(HasSubstr("ST7920")));
}

}  // namespace
}  // namespace lcdscope
