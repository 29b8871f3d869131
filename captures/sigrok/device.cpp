#include "captures/sigrok/device.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/stream/resolution.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// USB 2 carries 24 MB/s only on a port of its own and a quiet computer.
constexpr std::uint64_t sustained_bytes_per_second = 16'000'000;
/// The fx2lafw driver refuses more than this with any channel above the eighth.
constexpr std::int64_t fastest_wide_fx2 = 12'000'000;
constexpr int narrow_fx2_channels = 8;

/// libsigrok returns one error code for everything, so the cause is in its log.
std::optional<std::string> known_cause(const std::string& driver, const std::vector<std::string>& log) {
    const auto said = [&](std::string_view words) {
        return std::ranges::find_if(
            log, [&](const std::string& line) { return line.find(words) != std::string::npos; });
    };
    if (const auto line = said("Failed to open resource '"); line != log.end()) {
        const std::size_t name = line->find('\'');
        return fmt::format("its firmware {} is not installed; {}",
                           line->substr(name, line->rfind('\'') + 1 - name),
                           driver == "fx2lafw" ? "install the package sigrok-firmware-fx2lafw"
                                               : "put it in ~/.local/share/sigrok-firmware");
    }
    if (said("LIBUSB_ERROR_ACCESS") != log.end() || said("Permission denied") != log.end())
        return "you lack the permission; install sigrok's udev rules, join the plugdev group and plug it in "
               "again";
    if (said("already claimed") != log.end()) return "another program is using it; close PulseView";
    return std::nullopt;
}

[[noreturn]] void fail_to_open(const std::string& driver, bool found) {
    const std::vector<std::string> log = take_sigrok_log();
    if (const auto cause = known_cause(driver, log))
        throw Error(fmt::format("the {} device cannot be opened: {}", driver, *cause));
    throw Error(
        found ? fmt::format("the {} device cannot be opened; plug it in again{}", driver, quoted_log(log))
              : fmt::format("no {} device was found; check its cable, or name its --driver{}", driver,
                            quoted_log(log)));
}

sr_dev_inst* open_first_device(sr_context* context, const std::string& spec) {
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
    if (found == nullptr) fail_to_open(name, false);
    auto* device = static_cast<sr_dev_inst*>(found->data);
    SIGROK(g_slist_free)(found);
    if (SIGROK(sr_dev_open)(device) != SR_OK) fail_to_open(name, true);
    return device;
}

bool device_can(sr_dev_inst* device, std::uint32_t key, sr_configcap what) {
    return (SIGROK(sr_dev_config_capabilities_list)(device, nullptr, static_cast<int>(key)) & what) != 0;
}

bool set_device_number(sr_dev_inst* device, std::uint32_t key, std::uint64_t value) {
    return SIGROK(sr_config_set)(device, nullptr, key, SIGROK(g_variant_new_uint64)(value)) == SR_OK;
}

using Variant = std::unique_ptr<GVariant, void (*)(GVariant*)>;

Variant owned_variant(GVariant* value) { return {value, SIGROK(g_variant_unref)}; }

/// Null if the device does not list them.
Variant device_choices(sr_dev_inst* device, std::uint32_t key) {
    GVariant* choices = nullptr;
    if (device_can(device, key, SR_CONF_LIST))
        SIGROK(sr_config_list)(SIGROK(sr_dev_inst_driver_get)(device), device, nullptr, key, &choices);
    return owned_variant(choices);
}

/// The numbers of an array or a tuple; none of null.
std::vector<std::uint64_t> variant_numbers(const Variant& container) {
    std::vector<std::uint64_t> numbers(container ? SIGROK(g_variant_n_children)(container.get()) : 0);
    for (std::size_t i = 0; i < numbers.size(); ++i)
        numbers[i] = SIGROK(g_variant_get_uint64)(
            owned_variant(SIGROK(g_variant_get_child_value)(container.get(), i)).get());
    return numbers;
}

std::vector<std::uint64_t> device_rates(sr_dev_inst* device, const char* kind) {
    const Variant choices = device_choices(device, SR_CONF_SAMPLERATE);
    return variant_numbers(
        owned_variant(choices ? SIGROK(g_variant_lookup_value)(choices.get(), kind, nullptr) : nullptr));
}

}  // namespace

SigrokDevice::SigrokDevice(sr_context* context, const DeviceOptions& options)
    : device_(open_first_device(context, options.driver), SIGROK(sr_dev_close)) {
    enable_channels(options.channels);
    if (enabled_channels().empty()) throw Error("the device has no logic channel to record");
    fit_channels_to_rate(options);
    set_rate(options.period ? options.period->den / options.period->num : sustained_rate(options.duration));
    set_length(options.duration);
    take_sigrok_log();
    options.tell(fmt::format("recording {} channels at {}{}", enabled_channels().size(), rate_text(period()),
                             options.period ? "" : " (--samplerate sets another rate)"));
}

std::vector<sr_channel*> SigrokDevice::enabled_channels() const {
    auto channels = list_items<sr_channel>(SIGROK(sr_dev_inst_channels_get)(get()));
    std::erase_if(channels, [](const sr_channel* channel) {
        return channel->enabled == 0 || channel->type != SR_CHANNEL_LOGIC;
    });
    return channels;
}

void SigrokDevice::enable_channels(const std::vector<std::string>& wanted) {
    const auto channels = list_items<sr_channel>(SIGROK(sr_dev_inst_channels_get)(get()));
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

void SigrokDevice::fit_channels_to_rate(const DeviceOptions& options) {
    const std::vector<sr_channel*> channels = enabled_channels();
    if (!options.driver.starts_with("fx2lafw") || !options.period ||
        channels.back()->index < narrow_fx2_channels ||
        options.period->den / options.period->num <= fastest_wide_fx2)
        return;
    const std::string limit =
        fmt::format("above {} this board records only D0 to D7", rate_text({1, fastest_wide_fx2}));
    if (!options.channels.empty())
        throw Error(limit + "; name only those in --channels, or lower --samplerate");
    for (sr_channel* channel : channels)
        SIGROK(sr_dev_channel_enable)(channel, channel->index < narrow_fx2_channels ? 1 : 0);
    options.tell(limit + "; for the others, lower --samplerate and choose them with --channels");
}

// 0 if the device lists no rates.
std::uint64_t SigrokDevice::sustained_rate(std::optional<Duration> duration) const {
    std::uint64_t most = sustained_bytes_per_second / (enabled_channels().back()->index / 8 + 1);
    // One that records into its own memory has to make that last.
    const std::vector<std::uint64_t> memory = variant_numbers(device_choices(get(), SR_CONF_LIMIT_SAMPLES));
    if (duration && !memory.empty())
        most = static_cast<std::uint64_t>(
            std::min(static_cast<double>(memory.back()) / to_seconds(*duration), static_cast<double>(most)));
    const std::vector<std::uint64_t> range = device_rates(get(), "samplerate-steps");
    if (range.size() >= 2) return std::max(range[0], std::min(most, range[1]));
    std::vector<std::uint64_t> rates = device_rates(get(), "samplerates");
    std::ranges::sort(rates);
    const auto too_fast = std::ranges::upper_bound(rates, most);
    return rates.empty() ? 0 : too_fast == rates.begin() ? rates[0] : too_fast[-1];
}

void SigrokDevice::set_rate(std::uint64_t rate) {
    if (rate != 0 && !set_device_number(get(), SR_CONF_SAMPLERATE, rate)) {
        const auto text = [](std::uint64_t hertz) {
            return rate_text({1, static_cast<std::int64_t>(hertz)});
        };
        std::vector<std::string> rates;
        for (const std::uint64_t offered : device_rates(get(), "samplerates")) rates.push_back(text(offered));
        throw Error(fmt::format("the device cannot sample at {}; {}", text(rate),
                                rates.empty() ? "sigrok-cli --show lists its rates"
                                              : fmt::format("it has {}", fmt::join(rates, ", "))));
    }
    GVariant* value = nullptr;
    if (SIGROK(sr_config_get)(SIGROK(sr_dev_inst_driver_get)(get()), get(), nullptr, SR_CONF_SAMPLERATE,
                              &value) == SR_OK)
        rate_ = static_cast<std::int64_t>(SIGROK(g_variant_get_uint64)(owned_variant(value).get()));
    if (rate_ <= 0) throw Error("the device states no sample rate; give one with --samplerate");
}

void SigrokDevice::set_length(std::optional<Duration> duration) {
    if (duration) limit_ = std::max<Ticks>(sampled(period(), "").ticks(*duration), 1);
    if (device_can(get(), SR_CONF_CONTINUOUS, SR_CONF_SET)) {
        // A DSLogic streams only when told to, and even then needs a length: 32 bits that count 16 samples.
        constexpr Ticks whole_block = 1024;
        constexpr Ticks longest_stream = (Ticks{1} << 36) - whole_block;
        SIGROK(sr_config_set)(get(), nullptr, SR_CONF_CONTINUOUS, SIGROK(g_variant_new_boolean)(1));
        limit_ = std::min(limit_, longest_stream);
        set_device_number(get(), SR_CONF_LIMIT_SAMPLES,
                          (limit_ + whole_block - 1) / whole_block * whole_block);
    } else if (duration) {
        set_device_number(get(), SR_CONF_LIMIT_SAMPLES, limit_);
    } else if (SIGROK(sr_dev_has_option)(get(), SR_CONF_CONTINUOUS) == 0) {
        throw Error("this device cannot record without end; give a length with --time");
    }
}

}  // namespace lcdscope
