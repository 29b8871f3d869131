// Writes the simulated captures of captures/examples into the folder given.

#include <fmt/format.h>

#include "captures/formats/writers.hpp"
#include "decoder/simulate/host.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

/// As a cheap analyzer records it: sampled, with the channels still called D0, D1, ...
Waveform as_recorded(const Host& host, const char* rate) {
    Waveform waveform = sample(host.waveform(), parse_samplerate(rate));
    for (Channel& channel : waveform.header.channels) channel.name = fmt::format("D{}", channel.index);
    return waveform;
}

Host thermometer(Duration after_clear) {
    Host host(Bus::m6800_4, {}, {.between_nibbles = 60us, .after_byte = 155us, .after_clear = 2500us});
    host.init().command(0x40);
    for (const int row : {0x04, 0x0A, 0x0A, 0x0E, 0x0E, 0x1F, 0x1F, 0x0E}) host.data(row);
    host.at(0x00, "Starting up...").wait(30ms).command(0x01).gap(after_clear);
    host.text(
            "Boiler 64.5\xDF"
            "C")
        .at(0x40, "Pump running");
    return host;
}

Host backpack() {
    Host host(Bus::pcf8574);
    host.init().command(0x40);
    for (const int row : {0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x00}) host.data(row);
    host.at(0x00, "Weather station")
        .at(0x40, "Wind 12 km/h north")
        .at(0x14, "Rain 0.4 mm")
        .at(0x54, "All is well ")
        .data(0);
    return host;
}

Host glitch() {
    Host host(Bus::m6800_4);
    host.init().text("Door closed").at(0x40, "Battery ").nibble(0, true).text("level 87 %").wait(20ms);
    return host;
}

Host oled() {
    Host host(Bus::ssd1311_spi, {Pin::cs});
    host.init_ssd1311(true).at(0x00, "Now playing").at(0x20, "Track 7 of 12").at(0x60, "Volume 18");
    return host;
}

}  // namespace
}  // namespace lcdscope

int main(int argc, char** argv) try {
    using namespace lcdscope;
    const std::string folder = argc > 1 ? argv[1] : ".";
    write_sr(folder + "/boot.sr", as_recorded(thermometer(2500us), "24M"));
    write_sr(folder + "/missing-wait.sr", as_recorded(thermometer(155us), "24M"));
    write_sr(folder + "/backpack.sr", as_recorded(backpack(), "4M"));
    write_sr(folder + "/oled-spi.sr", as_recorded(oled(), "12M"));
    write_vcd(folder + "/glitch.vcd", glitch().waveform());
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
