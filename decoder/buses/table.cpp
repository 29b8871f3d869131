#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {

extern const BusDescriptor m6800_4_bus, m6800_8_bus, i8080_4_bus, i8080_8_bus, ws0010_spi_bus,
    ssd1311_spi_bus, ssd1311_i2c_bus, pcf8574_bus, mcp23008_bus, hc595_bus, i2c_bus, spi_rs_bus;

std::span<const BusDescriptor* const> bus_descriptors() {
    // In the order of Bus.
    static constexpr std::array table{&m6800_4_bus,    &m6800_8_bus,     &i8080_4_bus,     &i8080_8_bus,
                                      &ws0010_spi_bus, &ssd1311_spi_bus, &ssd1311_i2c_bus, &pcf8574_bus,
                                      &mcp23008_bus,   &hc595_bus,       &i2c_bus,         &spi_rs_bus};
    return table;
}

const BusDescriptor& descriptor_of(Bus bus) {
    const auto index = static_cast<std::size_t>(bus);
    if (index >= bus_descriptors().size()) throw std::logic_error("a Bus is missing from the table of buses");
    return *bus_descriptors()[index];
}

const BusInfo& bus_info(Bus bus) { return descriptor_of(bus).info; }

std::span<const BusInfo> all_buses() {
    static const std::vector<BusInfo> infos = [] {
        std::vector<BusInfo> all;
        for (const BusDescriptor* bus : bus_descriptors()) all.push_back(bus->info);
        return all;
    }();
    return infos;
}

Bus parse_bus(std::string_view id) {
    const std::string wanted = lower_case(id);
    if (wanted == "pcf8574a") return Bus::pcf8574;
    std::string ids;
    for (const BusInfo& info : all_buses()) {
        if (info.id == wanted) return info.bus;
        ids += fmt::format("{}{}", ids.empty() ? "" : ", ", info.id);
    }
    throw Error(fmt::format("no bus is called '{}'; the buses are {}", printable(id), ids));
}

bool BusDescriptor::may_be_at(int address) const {
    return std::ranges::any_of(
        addresses, [&](AddressRange range) { return address >= range.first && address <= range.last; });
}

std::string bit_string(unsigned value, int count, bool lowest_first) {
    std::string bits;
    for (int i = 0; i < count; ++i)
        bits += (value >> (lowest_first ? i : count - 1 - i) & 1) != 0 ? '1' : '0';
    return bits;
}

}  // namespace lcdscope
