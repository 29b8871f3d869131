#pragma once

#include <memory>

#include "conformance/rules/capture/glitch.hpp"
#include "decoder/signal/roles.hpp"

namespace lcdscope {

/// Between the edges and the bus decoder: sets spikes aside, and keeps up a second replay that does not.
class SignalStage {
public:
    /// What the stage hands its work to.
    class Client {
    public:
        virtual ~Client() = default;
        virtual void decode(std::span<const Edge> clean, std::span<const Spike> spikes) = 0;
        /// A replay that goes on from where the client's is.
        virtual std::unique_ptr<WhatIf> fork() const = 0;
    };

    /// `stretch` is the start of the capture, from which spikes are told. If it is too short for that, the
    /// stage learns from the edges as they come. `glitch` is the user's word on the longest spike.
    SignalStage(const Subject& subject, std::span<const Edge> stretch, std::optional<Duration> glitch,
                Client& client);

    void feed(std::span<const Edge> edges);
    /// Passes on the edges that wait to be told from spikes.
    void flush();
    /// The replay in which the display saw every spike; null while it is the same as the client's.
    const WhatIf* if_seen() const { return if_seen_.get(); }

private:
    void learn(std::span<const Edge> stretch);
    void pass(const SpikeFilter::Batch& batch);
    void begin_second_replay();

    const Subject& subject_;
    std::optional<Duration> glitch_;
    Client& client_;
    std::optional<SpikeFilter> filter_;
    /// The edges so far, until there are enough to learn from.
    std::optional<std::vector<Edge>> lesson_;
    std::optional<Edge> last_;
    std::unique_ptr<WhatIf> if_seen_;
    std::unique_ptr<EdgeSink> raw_decoder_;
};

}  // namespace lcdscope
