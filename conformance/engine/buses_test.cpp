#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

const char* module_for(Bus bus) {
    if (bus == Bus::ssd1311_spi || bus == Bus::ssd1311_i2c) return "ssd1311";
    if (bus == Bus::i2c || bus == Bus::spi_rs) return "st7036";
    return bus == Bus::ws0010_spi || bus_info(bus).interface == Interface::i8080 ? "ws0010" : "hd44780";
}

Host started(Bus bus, const std::vector<Pin>& extras = {}) {
    Host host(bus, extras);
    if (std::string_view(module_for(bus)) == "st7036") host.command(0x39).command(0x6C).gap(201ms);
    return std::string_view(module_for(bus)) == "ssd1311" ? host.init_ssd1311(false) : host.init();
}

Result check_bus(const Host& host) { return check_host(host, {.module = module_for(host.setup.bus)}); }

TEST(Buses, EachCarriesTextAndReadsWhereItHasThem) {
    for (const BusInfo& bus : all_buses()) {
        SCOPED_TRACE(bus.id);
        std::vector<Pin> extras{Pin::rw, Pin::rd, Pin::cs, Pin::miso};
        std::erase_if(extras, [&](Pin pin) { return !bus.has(pin); });
        Host host = started(bus.bus, extras).text("Hello").at(0x41, "there");
        EXPECT_TRUE(finds(check_bus(host), {}));
        EXPECT_EQ(rows_of(check_bus(host).screen), (Strings{"Hello", " there"}));
        if ((extras.empty() && bus.bus != Bus::pcf8574) || bus.bus == Bus::spi_rs) continue;
        EXPECT_TRUE(finds(check_bus(Host(host).read(false, 0x46)), {}));
        EXPECT_TRUE(finds(check_bus(Host(host).read(false, 0x47)), {"state.readback"}));
    }
}

TEST(Buses, EveryKnownWiringAndAUsersOwn) {
    std::vector<Wiring> wirings(known_wirings().begin(), known_wirings().end());
    wirings.push_back(parse_wiring("rs=7,e=0,d4=1,d5=3,d6=2,d7=4,backlight=!5", Bus::pcf8574));
    for (const Wiring& wiring : wirings) {
        Host host(wiring.chip);
        host.setup.wiring = wiring;
        host.init().text("Backpack test").at(0x40, "Second line");
        const Result given = check_host(host, {.wiring = wiring_pins(wiring)});
        EXPECT_TRUE(finds(given, {})) << wiring.name;
        EXPECT_EQ(given.screen.backlight, true);
        EXPECT_EQ(rows_of(given.screen), (Strings{"Backpack test", "Second line"}));
        const Result found = check_waveform(host.waveform());
        EXPECT_TRUE(finds(found, {})) << wiring.name;
        EXPECT_EQ(found.reading.setup.bus, wiring.chip);
        EXPECT_EQ(rows_of(found.screen), rows_of(given.screen));
    }
}

TEST(Buses, RsInTheByteThatRaisesEHasNoSetUpAtAnySampleRate) {
    Host host = started(Bus::pcf8574);
    host.hasty = true;
    const Waveform waveform = sample(host.text("Hi").waveform(), {1, 2'000'000});
    EXPECT_TRUE(finds(check_waveform(waveform, told(host)), {"timing.address-setup"}));
    EXPECT_TRUE(finds(check_waveform(waveform, told(host, {.module = "mop-al242a"})), {})) << "its tAS is 0";
}

TEST(Buses, ScansStretchingAndOtherDevicesAreOrdinary) {
    Host host(Bus::pcf8574);
    for (std::uint8_t address = 8; address < 0x78; ++address) {
        host.answers = address == 0x27 || address == 0x23;
        host.i2c_frame(address, {});
    }
    host.answers = true;
    host.init()
        .text("Lux ")
        .i2c_frame(0x23, {0x10})
        .i2c_frame(0x23, {0x12, 0x34}, true)
        .i2c_frame(0x68, {1, 2}, false, 3);
    host.timing.clock_low = 300us;
    const Result result = check_waveform(host.text("4660").waveform());
    EXPECT_TRUE(finds(result, {}));
    EXPECT_EQ(result.reading.setup.address, 0x27);
    EXPECT_EQ(rows_of(result.screen)[0], "Lux 4660");
}

TEST(Buses, NobodyAtTheAddress) {
    Host host(Bus::pcf8574);
    host.i2c_frame(0x3F, {}).answers = false;
    const Result result = check_waveform(host.init().text("Hi").waveform());
    ASSERT_TRUE(finds(result, {"protocol.no-ack"}));
    EXPECT_THAT(result.findings[0].detail, testing::HasSubstr("0x3F"));
    EXPECT_EQ(result.verdict, Verdict::fail);
}

TEST(Buses, ACutFrameIsAFindingAndDecodingGoesOn) {
    const std::vector<Host> hosts{
        started(Bus::ssd1311_i2c).text("Cut ").i2c_frame(0x3C, {0x40}, false, 4),
        started(Bus::ssd1311_i2c).text("Cut ").i2c_frame(0x3C, {0x80}),
        started(Bus::pcf8574).text("Cut ").i2c_frame(0x27, {}, false, 5),
        started(Bus::ws0010_spi).text("Cut ").spi_frame("1001010"),
        started(Bus::ssd1311_spi, {Pin::cs}).text("Cut ").spi_frame("11111010101"),
        started(Bus::ssd1311_spi).text("Cut ").spi_frame("1111101001000000011"),
        started(Bus::ssd1311_spi).text("Cut ").spi_frame("111110101010010001000000"),
    };
    for (Host host : hosts) {
        const Result result = check_bus(host.text("frame"));
        EXPECT_TRUE(finds(result, {"protocol.framing"}));
        EXPECT_EQ(rows_of(result.screen)[0], "Cut frame");
    }
}

TEST(Buses, SeveralBytesInOneFrame) {
    EXPECT_EQ(
        rows_of(check_bus(started(Bus::ssd1311_i2c).i2c_frame(0x3C, {0x80, 0xC0, 0xC0, 'a', 0x40, 'b', 'c'}))
                    .screen)[1],
        "abc");
    EXPECT_EQ(rows_of(check_bus(started(Bus::ws0010_spi)
                                    .spi_frame("0011000000"
                                               "10"
                                               "01100001"
                                               "01100010"))
                          .screen)[1],
              "ab");
    EXPECT_EQ(rows_of(check_bus(started(Bus::ssd1311_spi)
                                    .spi_frame("11111010"
                                               "1000000001100000"
                                               "0100000001100000"))
                          .screen)[0],
              "ab");
    EXPECT_TRUE(finds(check_bus(started(Bus::ws0010_spi)
                                    .spi_frame("1001100001"
                                               "000000")),
                      {}))
        << "padded to whole bytes";
}

TEST(Buses, StrobesForAnotherChipAreIgnored) {
    Host host = started(Bus::m6800_8, {Pin::cs}).text("a");
    host.wait(1ms).set(Pin::rs, true).set(Pin::e, true).wait(20ns).set(Pin::e, false).wait(1ms);
    EXPECT_TRUE(finds(check_bus(host.text("b")), {}));
    EXPECT_EQ(rows_of(check_bus(host).screen)[0], "ab");
}

TEST(Buses, FortyByFourIsTwoControllers) {
    Host host(Bus::m6800_4, {Pin::e2});
    host.enables = 3;
    host.init().enables = 1;
    host.text("First row of four").at(0x40, "Second row").command(0x02).gap(70us).enables = 2;
    host.text("Third row, other chip").at(0x40, "Fourth row");
    Waveform bare = host.waveform();
    for (Channel& channel : bare.header.channels) channel.name = "ch" + std::to_string(channel.index);
    for (const Result& result : {check_host(host, {.size = "40x4"}), check_waveform(bare)}) {
        EXPECT_TRUE(finds(result, {}));
        EXPECT_EQ(rows_of(result.screen),
                  (Strings{"First row of four", "Second row", "Third row, other chip", "Fourth row"}));
    }
}

TEST(Buses, ResetReturnsTheControllerToItsDefaults) {
    Host host = started(Bus::ssd1311_spi, {Pin::res}).text("Hi");
    EXPECT_TRUE(check_bus(host).screen.display_on);
    EXPECT_FALSE(check_bus(host.set(Pin::res, false).wait(5us).set(Pin::res, true)).screen.display_on);
}

TEST(Buses, NoTrafficIsAnErrorAndSoIsABusThatTheModuleLacks) {
    EXPECT_THROW(check_host(Host(Bus::m6800_4).wait(1ms).set(Pin::rs, true)), Error);
    EXPECT_THROW(check_host(started(Bus::ssd1311_i2c), {.module = "mop-al242a"}), WrongBus);
}

}  // namespace
}  // namespace lcdscope
