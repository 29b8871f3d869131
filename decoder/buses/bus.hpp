#pragma once

#include <string>
#include <vector>

#include "decoder/buses/i2c.hpp"
#include "decoder/buses/spi.hpp"

namespace lcdscope {

/// The wires from the MCU, which pick the decoder and the search.
enum class Link : std::uint8_t { strobes, i2c, spi };

/// 7-bit, both included.
struct AddressRange {
    std::uint8_t first = 0;
    std::uint8_t last = 0;
};

/// What a simulated host sends in one frame: bytes on I²C; on SPI, '0' and '1' for MOSI and for MISO.
struct HostFrame {
    std::vector<std::uint8_t> bytes;
    std::string bits;
    std::string answer;
};

/// Takes the eight outputs of an expander.
class Port {
public:
    virtual ~Port() = default;
    /// The first call gives the starting state.
    virtual void on_outputs(const Edge& outputs) = 0;
    virtual void on_read(std::uint8_t /*levels*/) {}
};

/// What a listener on a serial link is made from.
struct Hookup {
    const Setup& setup;
    const Timebase& timebase;
    Sink& sink;
    /// Behind an expander; else null.
    std::unique_ptr<Port> port;
};

/// All that is particular to one bus. Each is defined in the file of its decoder, and listed in table.cpp.
struct BusDescriptor {
    BusInfo info;
    Link link;

    /// On I²C: where the chip can be, and where it usually is.
    std::span<const AddressRange> addresses;
    std::uint8_t usual_address = 0;
    /// What to try when it does not acknowledge, if the rule's own advice does not fit.
    std::string_view no_ack_fix;
    /// Whether a write that begins with this byte is one that only this expander's drivers make.
    bool (*is_own_write)(std::uint8_t first_byte) = nullptr;
    /// On SPI: its frames are not whole bytes.
    bool odd_frames = false;
    /// On SPI: nothing but CS# tells its bytes from another device's.
    bool framed_by_select = false;
    /// The bus whose framing it has, and whose name therefore stands for it too.
    std::optional<Bus> kind_of;

    /// The decoder: the one of these that suits `link`.
    std::unique_ptr<I2cListener> (*listen_i2c)(Hookup) = nullptr;
    std::unique_ptr<SpiListener> (*listen_spi)(Hookup) = nullptr;

    /// The simulated host. A serial display has the first, and a backpack the second, in which `first` asks
    /// for the expander to be set up too.
    HostFrame (*frame_of_byte)(const Transaction& byte) = nullptr;
    std::vector<HostFrame> (*frames_of_outputs)(std::span<const std::uint8_t> outputs, bool first) = nullptr;

    bool may_be_at(int address) const;
};

std::span<const BusDescriptor* const> bus_descriptors();
const BusDescriptor& descriptor_of(Bus bus);

inline constexpr std::array i2c_pins{Pin::scl, Pin::sda};

/// A byte of a serial bus as a transaction.
constexpr Transaction serial_byte(Ticks start, Ticks latch, unsigned data, bool rs) {
    Transaction t{start, latch, start, start, static_cast<std::uint8_t>(data)};
    t.rs = rs;
    return t;
}

/// The low `count` bits of `value` as '0' and '1', the highest first unless told otherwise.
std::string bit_string(unsigned value, int count, bool lowest_first = false);

}  // namespace lcdscope
