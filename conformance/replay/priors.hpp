#pragma once

#include <cstdint>

namespace lcdscope {

/// Evidence: log2 of how much likelier something is in a display's traffic than in noise.
using Bits = float;

/// How usual an instruction code is.
Bits instruction_bits(std::uint8_t code);

/// A character is judged in two ways, since a display may show words or may show anything.
struct TextBits {
    Bits as_words = 0;
    Bits as_symbols = 0;  ///< By its kind alone: letter, digit, space, punctuation.
};
/// `previous` is 0 at the start of a run of text.
TextBits text_bits(std::uint8_t previous, std::uint8_t code);

}  // namespace lcdscope
