#pragma once

#include <map>

#include "conformance/certify/certificate.hpp"
#include "conformance/suite/scenarios.hpp"

namespace lcdscope {

/// Finds the suite's scenarios in a capture. Each ends by writing a marker such as "<C=20x4>" as text, so its
/// screen is the one just before the "<". A "-" in place of "=" says that it was skipped, and a "?" that it
/// is still to come.
class ScenarioFinder {
public:
    void on_step(const Step& step, const Display& display);

    /// A row for each scenario. Adds a finding and a mismatch to `result` for each wrong screen. `glass` is
    /// the size that the suite must have been built for, if any.
    std::vector<Requirement> conclude(Result& result, const std::optional<Geometry>& glass) const;

private:
    struct Sighting {
        Ticks time = 0;
        Display display;
        std::vector<Writers> writers;
        Geometry size;
        bool played = false;
        /// The cursor was on at some time since the marker before.
        bool cursor_shown = false;
        /// Since then, a write came while the controller was busy.
        bool hasty = false;
    };

    void on_marker();
    static Requirement judge(const Scenario& scenario, const Sighting& sighting, Result& result);

    Display before_;
    std::vector<Writers> writers_{2};
    std::string marker_;
    Sighting candidate_;
    bool cursor_shown_ = false;
    bool hasty_ = false;
    /// The last scenario of the suite that is played, if it has said so.
    char announced_ = 0;
    /// By letter. Firmware that plays the suite in a loop is judged on the first pass that is wrong.
    std::map<char, Sighting> sightings_;
};

}  // namespace lcdscope
