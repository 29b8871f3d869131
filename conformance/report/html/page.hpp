#pragma once

// What every HTML page of ours shares: the frame and the style sheet (assets/page.css).

#include <string>
#include <string_view>

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// A file of the assets folder.
std::string_view html_asset(std::string_view name);

struct Page {
    std::string title;  ///< Text.
    std::string body;   ///< Markup, already escaped.
    std::string style;  ///< Added to page.css.
    std::string data;   ///< JSON, which the script finds in the element with id "data".
    std::string script;
};

/// A whole document that works offline; its content security policy lets it load nothing.
std::string render_page(const Page& page);
/// The verdict as a badge beside `heading`, over `summary`. Both are text.
std::string verdict_header(Verdict verdict, std::string_view heading, std::string_view summary);

}  // namespace lcdscope
