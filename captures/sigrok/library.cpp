#include "captures/sigrok/library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <mutex>
#include <utility>

#include "captures/stream/scan.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::mutex sigrok_log_mutex;
std::vector<std::string> sigrok_log;

int keep_sigrok_message(void* /*data*/, int /*level*/, const char* format, va_list arguments) {
    constexpr std::size_t most_kept = 32;
    std::array<char, 256> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    const std::lock_guard lock(sigrok_log_mutex);
    if (sigrok_log.size() < most_kept) sigrok_log.emplace_back(text.data());
    return SR_OK;
}

}  // namespace

std::vector<std::string> take_sigrok_log() {
    const std::lock_guard lock(sigrok_log_mutex);
    return std::exchange(sigrok_log, {});
}

std::string quoted_log(const std::vector<std::string>& log) {
    return log.empty() ? "" : fmt::format(" (libsigrok says: {})", log[0]);
}

void* sigrok_symbol(const char* name) {
    static void* const library = ::dlopen("libsigrok.so.4", RTLD_LAZY | RTLD_LOCAL);
    void* symbol = library == nullptr ? nullptr : ::dlsym(library, name);
    if (symbol == nullptr)
        throw Error("this needs libsigrok 0.5, which cannot be loaded; install libsigrok4");
    return symbol;
}

SigrokSession::SigrokSession(Receiver receiver) : receiver_(std::move(receiver)), edges_(2048) {
    SIGROK(sr_log_loglevel_set)(SR_LOG_WARN);
    SIGROK(sr_log_callback_set)(keep_sigrok_message, nullptr);
    if (SIGROK(sr_init)(&context_) != SR_OK) throw Error("libsigrok cannot start; is USB available here?");
    take_sigrok_log();
    SIGROK(sr_session_new)(context_, &session_);
    const auto callback = [](const sr_dev_inst* /*device*/, const sr_datafeed_packet* packet, void* self) {
        static_cast<SigrokSession*>(self)->receive(*packet);
    };
    SIGROK(sr_session_datafeed_callback_add)(session_, callback, this);
}

SigrokSession::~SigrokSession() {
    SIGROK(sr_session_destroy)(session_);
    SIGROK(sr_exit)(context_);
}

std::vector<Channel> SigrokSession::attach(sr_dev_inst* device) {
    std::vector<Channel> channels;
    for (const sr_channel* channel : list_items<sr_channel>(SIGROK(sr_dev_inst_channels_get)(device))) {
        const auto index = static_cast<std::size_t>(channel->index);
        if (channel->type != SR_CHANNEL_LOGIC || channel->enabled == 0 || index >= max_stream_channels)
            continue;
        channels.push_back({as_utf8(channel->name), "", index});
        mask_ |= Levels{1} << index;
    }
    SIGROK(sr_session_dev_add)(session_, device);
    return channels;
}

void SigrokSession::receive(const sr_datafeed_packet& packet) {
    if (packet.type == SR_DF_META) {
        for (const sr_config* config :
             list_items<sr_config>(static_cast<const sr_datafeed_meta*>(packet.payload)->config)) {
            if (config->key != SR_CONF_SAMPLERATE) continue;
            const auto rate = static_cast<std::int64_t>(SIGROK(g_variant_get_uint64)(config->data));
            if (rate > 0) period_ = Ratio{1, rate};
        }
    }
    if (packet.type != SR_DF_LOGIC) return;
    const auto& logic = *static_cast<const sr_datafeed_logic*>(packet.payload);
    if (logic.unitsize < 1 || logic.unitsize > sizeof(Levels)) return;
    const SampleLayout layout{logic.unitsize, mask_};
    const std::size_t count = logic.length / logic.unitsize;
    SampleBlock block{{static_cast<const char*>(logic.data), count * logic.unitsize}, samples_};
    while (!block.done(layout)) {
        const std::size_t found = scan_edges(block, layout, edges_);
        receiver_(std::span(edges_).first(found), samples_ + static_cast<Ticks>(block.position));
    }
    samples_ += static_cast<Ticks>(count);
}

}  // namespace lcdscope
