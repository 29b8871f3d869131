#pragma once

#include <libsigrok/libsigrok.h>

#include <functional>

#include "captures/stream/source.hpp"

namespace lcdscope {

/// A function of libsigrok or of the GLib that it brings. The first call loads the library, which takes
/// longer than checking a small capture. Throws Error.
void* sigrok_symbol(const char* name);
#define SIGROK(function) (reinterpret_cast<decltype(&(function))>(sigrok_symbol(#function)))

/// The warnings and errors that libsigrok has logged since the last call. They are not printed.
std::vector<std::string> take_sigrok_log();
/// The first of them, to follow a message; empty if there is none.
std::string quoted_log(const std::vector<std::string>& log);

/// A libsigrok session of one device, whose logic samples it turns into edges.
class SigrokSession {
public:
    /// Takes the next edges and the number of samples so far. It must not throw.
    using Receiver = std::function<void(std::span<const Edge>, Ticks)>;

    explicit SigrokSession(Receiver receiver);
    SigrokSession(const SigrokSession&) = delete;
    SigrokSession& operator=(const SigrokSession&) = delete;
    ~SigrokSession();

    sr_context* context() const { return context_; }
    sr_session* get() const { return session_; }
    /// Adds the device and returns its enabled logic channels. An edge has each at the bit of its index.
    std::vector<Channel> attach(sr_dev_inst* device);
    /// The rate that the data has announced, if it has.
    std::optional<Ratio> period() const { return period_; }

private:
    void receive(const sr_datafeed_packet& packet);

    Receiver receiver_;
    sr_context* context_ = nullptr;
    sr_session* session_ = nullptr;
    Levels mask_ = 0;
    Ticks samples_ = 0;
    std::optional<Ratio> period_;
    std::vector<Edge> edges_;
};

/// The data of a GLib list.
template <class Item>
std::vector<Item*> list_items(const GSList* list) {
    std::vector<Item*> items;
    for (; list != nullptr; list = list->next) items.push_back(static_cast<Item*>(list->data));
    return items;
}

}  // namespace lcdscope
