#include "conformance/engine/info.hpp"

#include "captures/support/text.hpp"

namespace lcdscope {

Info inspect(const std::string& path, Plan plan, const OnProgress& progress) {
    plan.read.count_edges = true;
    const std::unique_ptr<Source> source = open_capture(path, plan.read);
    Info info{path, source->header()};
    std::optional<Session> session;
    // A failure to find a display is an answer here; only a failure to read is an error.
    const auto attempt = [&](auto action) {
        try {
            action();
        } catch (const Error& error) {
            info.no_display = std::string(error.what()).substr(printable(path).size() + 2);
            session.reset();
        }
    };
    const Header streamed = streamed_header(*source, path, plan);
    attempt([&] { session.emplace(path, streamed, plan); });
    std::optional<Ticks> start;
    for (auto edges = source->next(); !edges.empty(); edges = source->next()) {
        if (progress) progress(source->progress());
        start = start.value_or(edges[0].time);
        if (session) attempt([&] { session->feed(edges); });
    }
    info.start = start.value_or(0);
    info.end = source->end();
    info.edges = source->edge_counts();
    info.truncated = source->truncated();
    if (session) attempt([&] { info.display = session->result(info.end, info.truncated); });
    return info;
}

}  // namespace lcdscope
