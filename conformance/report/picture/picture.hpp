#pragma once

#include <string>
#include <vector>

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// The bytes of a file that shows the dot grid in the module's colours.
std::string render_png(const Screen& screen, const Profile& profile);
std::string render_svg(const Screen& screen, const Profile& profile);
/// The run, from Result::history; without a history, the final screen alone.
std::string render_gif(const Result& result);

/// The custom glyphs on the screen, side by side in block characters under their marks; none if it has none.
std::vector<std::string> custom_glyph_lines(const Screen& screen);
/// A graphic-mode screen in braille characters, 2x4 dots each; none in character mode.
std::vector<std::string> pixel_lines(const Screen& screen);

}  // namespace lcdscope
