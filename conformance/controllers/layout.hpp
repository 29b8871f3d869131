#pragma once

#include "conformance/controllers/controller.hpp"

namespace lcdscope {

/// How DDRAM is divided into lines. Each line is a ring, and the address counter runs through them in turn.
struct Layout {
    int lines = 2;
    int length = 40;
    int stride = 0x40;

    bool holds(int address) const { return address / stride < lines && address % stride < length; }
    std::uint8_t address(int line, int offset) const {
        return static_cast<std::uint8_t>(line * stride + offset);
    }

    /// The address `cells` further on. One in the gap after a line runs into the next line, as firmware that
    /// uses 0x28 for 0x40 relies on.
    std::uint8_t advance(int from, int cells) const {
        // Within a line, as nearly always, no division is needed: the stride is a power of two.
        const int offset = (from & (stride - 1)) + cells;
        if (from < lines * stride && offset - cells < length && offset >= 0 && offset < length)
            return static_cast<std::uint8_t>(from + cells);
        const int total = lines * length;
        const int index = (from / stride * length + from % stride + cells + total) % total;
        return address(index / length, index % length);
    }
};

Layout layout_of(const Controller& controller);
/// One line, or two that are 0x40 apart: HD44780U datasheet rev. 0.0, figures 2 and 4.
Layout hd44780_layout(const Controller& controller);

}  // namespace lcdscope
