#include "captures/sigrok/live.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <thread>
#include <utility>

#include "captures/sigrok/library.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr const char* usb_permission_remedy =
    "install sigrok's udev rules, join the plugdev group and plug it in again; close PulseView if it is open";

sr_dev_inst* find_device(sr_context* context, const std::string& spec) {
    const std::string name = spec.substr(0, spec.find(':'));
    sr_dev_driver** drivers = SIGROK(sr_driver_list)(context);
    while (*drivers != nullptr && (*drivers)->name != name) ++drivers;
    if (*drivers == nullptr || SIGROK(sr_driver_init)(context, *drivers) != SR_OK) {
        throw Error(fmt::format("libsigrok has no driver {}; sigrok-cli -L lists them", excerpt(name)));
    }
    sr_config connection{SR_CONF_CONN, nullptr};
    if (spec != name) {
        const std::string lead = name + ":conn=";
        if (!spec.starts_with(lead))
            throw Error(fmt::format("write the driver as {0} or {0}:conn=PORT", name));
        connection.data = SIGROK(g_variant_new_string)(spec.c_str() + lead.size());
    }
    GSList options{&connection, nullptr};
    GSList* found = SIGROK(sr_driver_scan)(*drivers, connection.data == nullptr ? nullptr : &options);
    if (connection.data != nullptr) SIGROK(g_variant_unref)(connection.data);
    if (found == nullptr) {
        throw Error(
            fmt::format("no {} device was found; check its cable, and that its firmware is installed "
                        "(sigrok-firmware-fx2lafw for most cheap ones). If lsusb shows it, {}",
                        name, usb_permission_remedy));
    }
    auto* device = static_cast<sr_dev_inst*>(found->data);
    SIGROK(g_slist_free)(found);
    return device;
}

void enable_channels(sr_dev_inst* device, const std::vector<std::string>& wanted) {
    const auto channels = list_items<sr_channel>(SIGROK(sr_dev_inst_channels_get)(device));
    std::vector<std::string> names;
    for (sr_channel* channel : channels) {
        names.emplace_back(channel->name);
        SIGROK(sr_dev_channel_enable)(channel, wanted.empty() && channel->type == SR_CHANNEL_LOGIC ? 1 : 0);
    }
    for (const std::string& entry : wanted) {
        const std::size_t equals = entry.find('=');
        const auto found = std::ranges::find(names, entry.substr(0, equals));
        if (found == names.end()) {
            throw Error(fmt::format("the device has no channel {}; it has {}", excerpt(entry),
                                    fmt::join(names, ", ")));
        }
        sr_channel* channel = channels[found - names.begin()];
        SIGROK(sr_dev_channel_enable)(channel, 1);
        if (equals != std::string::npos) SIGROK(sr_dev_channel_name_set)(channel, entry.c_str() + equals + 1);
    }
}

bool set_device_number(sr_dev_inst* device, std::uint32_t key, std::uint64_t value) {
    return SIGROK(sr_config_set)(device, nullptr, key, SIGROK(g_variant_new_uint64)(value)) == SR_OK;
}

/// The period that the device really uses.
Ratio set_device_rate(sr_dev_inst* device, std::optional<Ratio> period) {
    if (period && !set_device_number(device, SR_CONF_SAMPLERATE, period->den / period->num)) {
        throw Error(fmt::format("the device cannot sample at {}; sigrok-cli --show lists its rates",
                                rate_text(*period)));
    }
    GVariant* value = nullptr;
    std::int64_t rate = 0;
    if (SIGROK(sr_config_get)(SIGROK(sr_dev_inst_driver_get)(device), device, nullptr, SR_CONF_SAMPLERATE,
                              &value) == SR_OK) {
        rate = static_cast<std::int64_t>(SIGROK(g_variant_get_uint64)(value));
        SIGROK(g_variant_unref)(value);
    }
    if (rate <= 0) throw Error("the device states no sample rate; give one with --samplerate");
    return {1, rate};
}

/// libsigrok runs on a thread of its own, so that drawing the screen never makes it miss a USB transfer.
class DeviceReader : public Reader {
public:
    DeviceReader(const DeviceOptions& options, const std::atomic<bool>& stop)
        : Reader(false),
          stop_(stop),
          session_([this](auto edges, Ticks samples) { receive(edges, samples); }),
          device_(nullptr, SIGROK(sr_dev_close)) {
        sr_dev_inst* device = find_device(session_.context(), options.driver);
        if (SIGROK(sr_dev_open)(device) != SR_OK) {
            throw Error(fmt::format("the {} device cannot be opened, probably for lack of permission; {}",
                                    printable(options.driver), usb_permission_remedy));
        }
        device_.reset(device);
        keeps_repeats_ = true;
        enable_channels(device, options.channels);
        header_ = {options.driver + " device", session_.attach(device),
                   sampled(set_device_rate(device, options.period), "the device's sample rate")};
        if (header_.channels.empty()) throw Error("the device has no logic channel to record");
        set_channel_bits(header_.channels);
        if (options.duration) {
            limit_ = std::max<Ticks>(header_.timebase.ticks(*options.duration), 1);
            set_device_number(device, SR_CONF_LIMIT_SAMPLES, limit_);
        } else if (SIGROK(sr_dev_has_option)(device, SR_CONF_CONTINUOUS) == 0) {
            throw Error("this device cannot record without end; give a length with --time");
        }
    }
    DeviceReader(const DeviceReader&) = delete;
    DeviceReader& operator=(const DeviceReader&) = delete;
    ~DeviceReader() override {
        if (!thread_.joinable()) return;
        std::unique_lock lock(mutex_);
        abandoned_ = true;
        changed_.notify_all();
        while (!changed_.wait_for(lock, beat, [&] { return finished_; })) request_stop(lock);
        lock.unlock();
        thread_.join();
    }

private:
    static constexpr std::chrono::milliseconds beat{50};
    static constexpr std::size_t most_waiting_edges = 1 << 19;

    void acquire() {
        const bool started = SIGROK(sr_session_start)(session_.get()) == SR_OK;
        if (started) SIGROK(sr_session_run)(session_.get());
        const std::lock_guard lock(mutex_);
        finished_ = true;
        changed_.notify_all();
    }

    void receive(std::span<const Edge> edges, Ticks samples) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return abandoned_ || waiting_.size() < most_waiting_edges; });
        if (abandoned_) return;
        waiting_.insert(waiting_.end(), edges.begin(), edges.end());
        samples_ = samples;
        if (waiting_.size() >= batch_edges) changed_.notify_all();
    }

    /// libsigrok may call receive() from within.
    void request_stop(std::unique_lock<std::mutex>& lock) {
        lock.unlock();
        SIGROK(sr_session_stop)(session_.get());
        lock.lock();
    }

    bool read_more() override {
        if (!thread_.joinable()) thread_ = std::thread([this] { acquire(); });
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, beat, [&] { return finished_ || waiting_.size() >= batch_edges; });
        const bool finished = finished_;
        const Ticks samples = std::min(samples_, limit_);
        taken_.clear();
        taken_.swap(waiting_);
        changed_.notify_all();
        lock.unlock();

        std::erase_if(taken_, [&](const Edge& edge) {
            return edge.time >= limit_ || std::exchange(levels_, edge.high) == edge.high;
        });
        if (taken_.empty() && levels_ && samples > end_ && !finished)
            taken_.push_back({samples - 1, *levels_});
        hand_over(taken_);
        end_ = samples;
        if (stop_ || samples == limit_) return false;
        if (finished) report_early_end();
        return !finished;
    }

    void report_early_end() {
        if (!levels_) throw Error("the device sent no samples; try a lower --samplerate or another USB port");
        truncated_ = fmt::format(
            "the device stopped after {}, so samples were lost; use a lower --samplerate, fewer channels, "
            "or a USB port that it does not share",
            format_duration(header_.timebase.duration(end_)));
    }

    const std::atomic<bool>& stop_;
    SigrokSession session_;
    std::unique_ptr<sr_dev_inst, int (*)(sr_dev_inst*)> device_;
    Ticks limit_ = max_ticks;
    std::vector<Edge> taken_;
    std::optional<Levels> levels_;
    std::thread thread_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Edge> waiting_;
    Ticks samples_ = 0;
    bool finished_ = false;
    bool abandoned_ = false;
};

}  // namespace

std::unique_ptr<Source> open_device(const DeviceOptions& options, const std::atomic<bool>& stop) {
    return std::make_unique<DeviceReader>(options, stop);
}

}  // namespace lcdscope
