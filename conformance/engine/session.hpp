#pragma once

#include "captures/support/error.hpp"
#include "conformance/detect/detect.hpp"
#include "conformance/engine/observer.hpp"
#include "conformance/engine/options.hpp"

namespace lcdscope {

class Analysis;
class Lookout;
struct Subject;

/// The capture is of a bus that the module does not have.
class WrongBus : public Error {
public:
    using Error::Error;
};

/// Checks one stream of edges that the caller pushes. Unless the plan is `complete`, the
/// first stretch of activity is held back until bus, pins and module have been found. Every member may throw
/// Error.
class Session {
public:
    /// `name` is for messages. Bit n of an edge is header.channels[n]. `observer` outlives the session.
    Session(std::string name, Header header, Plan plan, Observer* observer = nullptr);
    Session(const Session&) = delete;
    ~Session();

    void feed(std::span<const Edge> edges);
    /// For a bus that has gone quiet: starts on what is held back if a display can be made out in it.
    /// Returns whether the check is under way.
    bool settle();
    /// The display as it is now. Only once the check is under way.
    Screen screen() const;
    /// The same on the best guess so far, while the bus or the nibble phase is still open; empty if there is
    /// none.
    std::optional<Screen> likely_screen() const;
    /// The outcome for a capture that ends at `end`. More edges may still be fed afterwards.
    Result result(Ticks end, const std::optional<std::string>& truncated = std::nullopt);

private:
    Subject subject_for(const Detection& detection, std::span<const Edge> stretch, std::string& why) const;
    void start(const Detection& detection, std::span<const Edge> stretch);
    void keep_opening(std::span<const Edge> edges);
    void try_other_modules(Result& result) const;
    std::vector<Alternative> alternatives(const Geometry& geometry) const;
    [[noreturn]] void fail(const std::string& cause) const;

    std::string name_;
    Header header_;
    Plan plan_;
    Observer* observer_;
    /// One of the two, by whether the display has been found.
    std::unique_ptr<Lookout> lookout_;
    std::unique_ptr<Analysis> analysis_;
    std::vector<std::string> inferred_;
    /// While the module is only assumed: the start of the capture, to try the others on if it fails.
    std::vector<Edge> opening_;
    bool opening_is_all_ = true;
    /// Each rival reading, and the one chosen, with what it makes of the first stretch.
    std::vector<std::pair<Setup, Display>> readings_;
};

}  // namespace lcdscope
