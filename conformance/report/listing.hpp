#pragma once

#include <functional>

#include "conformance/engine/observer.hpp"

namespace lcdscope {

/// "instruction", "data", "status", "read" or "reset".
std::string_view to_string(Access access);

/// Each digit that the capture does not show in full is a '?'.
std::string hex_digits(unsigned value, unsigned known, int digits);

/// Writes one line for each operation, or for each transaction, as the check runs.
class Listing final : public Observer {
public:
    enum class Format : std::uint8_t { text, csv, jsonl };

    Listing(Format format, bool transactions, std::function<void(std::string_view)> write);

    void on_start(const Header& header, const Setup& setup, const Profile& profile) override;
    void on_transaction(const Transaction& transaction) override;
    void on_step(const Step& step, const Display& display) override;

private:
    Format format_;
    bool transactions_;
    std::function<void(std::string_view)> write_;
    Timebase timebase_;
    int data_lines_ = 8;
    bool two_chips_ = false;
};

}  // namespace lcdscope
