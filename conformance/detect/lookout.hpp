#pragma once

#include <optional>
#include <span>
#include <vector>

#include "conformance/detect/detect.hpp"
#include "conformance/detect/memo.hpp"

namespace lcdscope {

/// Holds edges back until a display is found in them, in bounded memory however long that takes.
class Lookout {
public:
    /// Both outlive it. One that is `eager` looks after every few edges, for a viewer that draws as it goes.
    Lookout(const Header& header, const Hints& hints, bool eager);

    /// Takes edges off the front until there are none, or the display is found for certain.
    std::optional<Detection> take(std::span<const Edge>& edges);
    /// The best that what is held can give. With `last_chance`, named pins need not have carried anything.
    std::optional<Detection> look(bool last_chance) const;
    /// What the latest look found, if that was not yet certain.
    const std::optional<Detection>& likely() const { return likely_; }

    std::span<const Edge> held() const { return held_; }
    /// The channels whose edges before `thinned_until()` have been let go as another device's.
    Levels thinned() const { return thinned_; }
    Ticks thinned_until() const { return thinned_until_; }
    /// What each channel has looked like, for a capture without a display.
    std::string describe() const;

private:
    using Counts = std::array<std::size_t, max_stream_channels>;

    bool is_certain(const Detection& detection) const;
    bool begins_late(const Setup& setup) const;
    bool drop_free_running_clocks();
    bool has_news() const;
    void make_room();

    const Header& header_;
    const Hints& hints_;
    bool eager_;
    /// Channels that may matter.
    Levels heeded_ = ~Levels{0};
    std::vector<Edge> held_;
    std::size_t next_look_;
    std::optional<Detection> likely_;
    mutable SearchMemo memo_;
    /// The most edges that each channel has had in a full stretch that showed no display.
    std::optional<Counts> fruitless_;
    Levels moved_ = 0;
    Levels thinned_ = 0;
    Ticks thinned_until_ = 0;
};

}  // namespace lcdscope
