// Any bytes as a firmware image: Intel HEX, or ELF through libelf.

#include <cstdlib>

#include "bindings/avr/image.hpp"
#include "bindings/avr/stabs.hpp"
#include "captures/support/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lcdscope;
    try {
        const avr::Image image = avr::parse_image({reinterpret_cast<const char*>(data), size});
        // However far apart its records lie, an image is no larger than the largest AVR's memories.
        if (image.flash.size() > 0x40000 || image.eeprom.size() > 0x10000) std::abort();
        avr::mcu_by_vectors(image);
        avr::stab_line(image, static_cast<std::uint32_t>(image.flash.size() / 2));
    } catch (const Error&) {
    }
    return 0;
}
