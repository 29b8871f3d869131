// The four buses that ParallelDecoder reads.

#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

constexpr std::array m6800_4_pins{Pin::rs, Pin::e, Pin::d4, Pin::d5, Pin::d6, Pin::d7};
constexpr std::array m6800_8_pins{Pin::rs, Pin::e,  Pin::d0, Pin::d1, Pin::d2,
                                  Pin::d3, Pin::d4, Pin::d5, Pin::d6, Pin::d7};
constexpr std::array m6800_extras{Pin::rw, Pin::e2, Pin::cs, Pin::res, Pin::vdd, Pin::backlight};
constexpr std::array i8080_4_pins{Pin::rs, Pin::wr, Pin::d4, Pin::d5, Pin::d6, Pin::d7};
constexpr std::array i8080_8_pins{Pin::rs, Pin::wr, Pin::d0, Pin::d1, Pin::d2,
                                  Pin::d3, Pin::d4, Pin::d5, Pin::d6, Pin::d7};
constexpr std::array i8080_extras{Pin::rd, Pin::cs, Pin::res, Pin::vdd};

}  // namespace

extern constinit const BusDescriptor m6800_4_bus{
    .info = {Bus::m6800_4, "6800-4", "4-bit bus", Interface::m6800, 4, false, m6800_4_pins, m6800_extras},
    .link = Link::strobes,
};
extern constinit const BusDescriptor m6800_8_bus{
    .info = {Bus::m6800_8, "6800-8", "8-bit bus", Interface::m6800, 8, false, m6800_8_pins, m6800_extras},
    .link = Link::strobes,
};
extern constinit const BusDescriptor i8080_4_bus{
    .info = {Bus::i8080_4, "8080-4", "4-bit 8080 bus", Interface::i8080, 4, false, i8080_4_pins,
             i8080_extras},
    .link = Link::strobes,
};
extern constinit const BusDescriptor i8080_8_bus{
    .info = {Bus::i8080_8, "8080-8", "8-bit 8080 bus", Interface::i8080, 8, false, i8080_8_pins,
             i8080_extras},
    .link = Link::strobes,
};

}  // namespace lcdscope
