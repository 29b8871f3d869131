// The I²C and SPI layers against libsigrokdecode's, on the outside captures.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "decoder/buses/i2c.hpp"
#include "decoder/buses/spi.hpp"

namespace lcdscope {
namespace {

/// Both decoders' findings as words: "78 ACK 00 ACK", "00 01 01".
using Words = std::vector<std::string>;

class I2cWords final : public I2cListener {
public:
    explicit I2cWords(Words& words) : words_(words) {}
    bool on_address(const I2cByte& byte) override {
        on_data(byte);
        return false;
    }
    void on_data(const I2cByte& byte) override {
        words_.push_back(fmt::format("{:02X}", byte.value));
        words_.emplace_back(byte.ack ? "ACK" : "NACK");
    }
    void on_end(Ticks /*begun*/, Ticks /*time*/, int /*loose_bits*/, unsigned /*bits*/) override {}

private:
    Words& words_;
};

class SpiWords final : public SpiListener {
public:
    explicit SpiWords(Words& words) : words_(words) {}
    void on_bit(const SpiBit& bit) override { words_.emplace_back(bit.mosi ? "01" : "00"); }
    void on_deselect(Ticks /*time*/) override {}

private:
    Words& words_;
};

class AgreesWithLibsigrokdecode : public testing::Test, protected Sink {
protected:
    void SetUp() override {
        const char* const corpus = std::getenv("LCDSCOPE_CORPUS");
        if (corpus == nullptr || *corpus == 0) GTEST_SKIP() << "LCDSCOPE_CORPUS is not set";
        folder_ = corpus;
    }
    void on_transaction(const Transaction& /*transaction*/) override {}

    template <typename Decoder, typename Listener>
    Words ours(const std::string& file, const std::vector<std::pair<Pin, std::string>>& names) {
        const auto source = open_capture(folder_ + "/" + file);
        PinMap pins;
        const std::vector<Channel>& channels = source->header().channels;
        for (const auto& [pin, name] : names)
            pins.set(pin,
                     static_cast<int>(std::ranges::find(channels, name, &Channel::name) - channels.begin()));
        Words words;
        Decoder decoder(pins, std::make_unique<Listener>(words), *this);
        for (auto edges = source->next(); !edges.empty(); edges = source->next()) decoder.feed(edges);
        return words;
    }

    Words theirs(const std::string& file, const std::string& decoder) const {
        const std::string command = fmt::format("sigrok-cli -i '{}/{}' {} -P {}", folder_, file,
                                                file.ends_with(".vcd") ? "-I vcd:compress=2" : "", decoder);
        const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
        Words words;
        for (std::array<char, 80> buffer{};
             std::fgets(buffer.data(), buffer.size(), output.get()) != nullptr;) {
            const std::string line(buffer.data());
            const std::size_t last = line.rfind(' ') + 1;
            const std::string word = line.substr(last, line.size() - last - 1);
            if (word != "Write" && word != "Read") words.push_back(word);
        }
        return words;
    }

private:
    std::string folder_;
};

TEST_F(AgreesWithLibsigrokdecode, OnI2cBytes) {
    for (const auto& [file, scl, sda] : std::vector<std::array<std::string, 3>>{
             {"drivers/pcf8574_johnrickman_16x2.vcd", "SCL", "SDA"},
             {"drivers/pcf8574_hd44780_i2cexp_auto_20x4.vcd", "scl", "sda"},
             {"drivers/pcf8574_hd44780_i2cexp_mjkdz_400k_16x2.vcd", "I2C_SCL", "I2C_SDA"},
             {"drivers/ssd1311_gadjet_i2c_16x2.vcd", "SCL", "SDA"},
             {"drivers/us2066_newhaven_i2c_20x4.vcd", "scl", "sda"},
             {"formats/sr/v1-no-samplerate.sr", "SCL", "SDA"},
             {"formats/sr/v2-many-chunks.sr", "SCL", "SDA"}}) {
        const Words expected =
            theirs(file, fmt::format("i2c:scl={}:sda={}:address_format=unshifted -A "
                                     "i2c=address-read:address-write:data-read:data-write:ack:nack",
                                     scl, sda));
        EXPECT_GT(expected.size(), 10) << file;
        EXPECT_EQ((ours<I2cDecoder, I2cWords>(file, {{Pin::scl, scl}, {Pin::sda, sda}})), expected) << file;
    }
}

// Bit by bit, since neither display's frames are whole bytes.
TEST_F(AgreesWithLibsigrokdecode, OnSpiBits) {
    for (const auto& [file, sck, mosi, cs] : std::vector<std::array<std::string, 4>>{
             {"drivers/ws0010_newhaven_spi_20x4.vcd", "SCL", "SDI", "CS"},
             {"drivers/us2066_newhaven_spi_20x4.vcd", "SCLK", "SDIN", "/CS"}}) {
        const Words expected =
            theirs(file, fmt::format("spi:clk={}:mosi={}:cs={}:wordsize=1 -A spi=mosi-data", sck, mosi, cs));
        EXPECT_GT(expected.size(), 500) << file;
        EXPECT_EQ((ours<SpiDecoder, SpiWords>(file, {{Pin::sck, sck}, {Pin::mosi, mosi}, {Pin::cs, cs}})),
                  expected)
            << file;
    }
}

}  // namespace
}  // namespace lcdscope
