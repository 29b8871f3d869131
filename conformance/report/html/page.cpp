#include "conformance/report/html/page.hpp"

#include <fmt/format.h>

#include "captures/support/embedded.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

std::span<const EmbeddedFile> html_files();

namespace {

/// JSON has "<" only inside strings, where its escape means the same and cannot close the element.
std::string json_for_script(std::string_view json) {
    std::string out;
    out.reserve(json.size());
    for (const char c : json) {
        if (c == '<') {
            out += "\\u003c";
        } else {
            out += c;
        }
    }
    return out;
}

}  // namespace

std::string_view html_asset(std::string_view name) { return embedded(html_files(), name); }

std::string render_page(const Page& page) {
    std::string scripts;
    if (!page.data.empty())
        scripts += fmt::format("<script id=\"data\" type=\"application/json\">{}</script>\n",
                               json_for_script(page.data));
    if (!page.script.empty()) scripts += fmt::format("<script>\n\"use strict\";\n{}</script>\n", page.script);
    const std::string title = escape_markup(page.title);
    const std::string style = fmt::format("<style>\n{}{}</style>", html_asset("page.css"), page.style);
    return fmt::format(fmt::runtime(html_asset("page.html")), fmt::arg("title", title),
                       fmt::arg("style", style), fmt::arg("body", page.body), fmt::arg("scripts", scripts),
                       fmt::arg("version", LCDSCOPE_PAGE_VERSION));
}

std::string verdict_header(Verdict verdict, std::string_view heading, std::string_view summary) {
    return fmt::format(
        "<header>\n<p id=\"verdict\" class=\"verdict {0}\">{0}</p>\n<div><h1>{1}</h1><p "
        "class=\"quiet\">{2}</p></div>\n</header>\n",
        to_string(verdict), escape_markup(heading), escape_markup(summary));
}

}  // namespace lcdscope
