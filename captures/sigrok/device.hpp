#pragma once

#include "captures/sigrok/library.hpp"
#include "captures/sigrok/live.hpp"

namespace lcdscope {

/// An analyzer that has been found, opened and set up to record. Throws Error, with the remedy.
class SigrokDevice {
public:
    SigrokDevice(sr_context* context, const DeviceOptions& options);

    sr_dev_inst* get() const { return device_.get(); }
    /// The one that it really uses.
    Ratio period() const { return {1, rate_}; }
    /// The samples after which the recording is complete.
    Ticks sample_limit() const { return limit_; }

private:
    void enable_channels(const std::vector<std::string>& wanted);
    void fit_channels_to_rate(const DeviceOptions& options);
    std::uint64_t sustained_rate(std::optional<Duration> duration) const;
    void set_rate(std::uint64_t rate);
    void set_length(std::optional<Duration> duration);
    std::vector<sr_channel*> enabled_channels() const;

    std::unique_ptr<sr_dev_inst, int (*)(sr_dev_inst*)> device_;
    std::int64_t rate_ = 0;
    Ticks limit_ = max_ticks;
};

}  // namespace lcdscope
