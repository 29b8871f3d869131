// The functions that lcdscope/engine.py loads. They are plain C, so one build suits whichever Python
// libsigrokdecode embeds. Text goes both ways as lines of fields with tabs between.

#include <fmt/format.h>

#include <map>

#include "bindings/sigrok/engine/annotator.hpp"
#include "captures/support/text.hpp"

namespace lcdscope::sigrok {
namespace {

Settings settings_of(const char* const* pairs) {
    std::map<std::string, std::string> given;
    for (; *pairs != nullptr; pairs += 2) given[pairs[0]] = pairs[1];
    Settings settings{{.module = given["module"],
                       .size = given["size"],
                       .timing = given["timing"],
                       .bus = given["bus"],
                       .wiring = given["wiring"],
                       .address = given["address"],
                       .samplerate = given["samplerate"],
                       .ignore = {given["ignore"]},
                       .threads = 1,
                       .glitch = given["glitch"],
                       .invert = given["invert"]}};
    for (const std::string_view pin : split_list(given["pins"])) settings.pins.emplace_back(pin);
    settings.stacked = given.contains("stacked");
    settings.whole_words = given.contains("whole_words");
    return settings;
}

std::string lines_of(const std::vector<Annotation>& annotations) {
    std::string lines;
    for (const auto& [kind, from, to, labels] : annotations) {
        lines += fmt::format("{}\t{}\t{}", kind, from, std::max(to, from + 1));
        for (const std::string& label : labels) lines += "\t" + printable(label);
        lines += '\n';
    }
    return lines;
}

}  // namespace

struct Engine {
    Settings settings;
    std::optional<Annotator> annotator;
    std::vector<Edge> edges;
    std::string lines;
};

#pragma GCC visibility push(default)
extern "C" {

/// `pairs` holds keys and values, and ends in null. The first feed reports a mistake in them.
Engine* lcdscope_sigrok_open(const char* const* pairs) { return new Engine{settings_of(pairs)}; }

void lcdscope_sigrok_close(Engine* engine) { delete engine; }

/// `numbers` holds the sample number and the levels of `count` edges. Returns the annotations, one of the
/// kind "error", or null for none.
const char* lcdscope_sigrok_feed(Engine* engine, const std::int64_t* numbers, std::size_t count) {
    try {
        if (!engine->annotator) engine->annotator.emplace(engine->settings);
        engine->edges.clear();
        for (std::size_t i = 0; i < count; ++i)
            engine->edges.push_back({numbers[2 * i], static_cast<Levels>(numbers[2 * i + 1])});
        engine->lines = lines_of(engine->annotator->feed(engine->edges));
    } catch (const std::exception& error) {
        engine->lines = lines_of({{"error", 0, 0, {error.what()}}});
    }
    return engine->lines.empty() ? nullptr : engine->lines.c_str();
}

/// The values that the option "module" can take, and "wiring" on each kind of backpack.
const char* lcdscope_sigrok_choices() {
    static const std::string lines = [] {
        std::string text;
        for (const std::string& id : builtin_profile_ids()) text += fmt::format("module\t{}\n", id);
        for (const Wiring& wiring : known_wirings())
            text += fmt::format("{}\t{}\n", bus_info(wiring.chip).id, wiring.name);
        return text;
    }();
    return lines.c_str();
}
}
#pragma GCC visibility pop

}  // namespace lcdscope::sigrok
