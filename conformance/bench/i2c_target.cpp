#include "conformance/bench/i2c_target.hpp"

#include <utility>

namespace lcdscope {

bool I2cTargets::on_lines(Duration now, bool scl, bool host_sda) {
    const bool sda = host_sda && !pulling_;
    if (scl && scl_ && sda != sda_) {
        // SDA moves under a high clock only for a START or a STOP.
        state_ = sda ? State::idle : State::address;
        clocks_ = 0;
    } else if (scl && !scl_) {
        seen_ = seen_ << 1 | (sda ? 1 : 0);
        ++clocks_;
    } else if (!scl && scl_ && state_ != State::idle) {
        on_fall(now);
    }
    scl_ = scl;
    sda_ = host_sda && !pulling_;
    return sda_;
}

void I2cTargets::on_fall(Duration now) {
    pulling_ = false;
    if (clocks_ == 8 && state_ != State::reading) return take_byte();
    if (clocks_ == 9) {
        clocks_ = 0;
        const bool acknowledged = (seen_ & 1) == 0;
        if (state_ == State::reading && !acknowledged) state_ = State::idle;
        if (state_ == State::reading) sending_ = chosen_->read(now);
    }
    if (state_ == State::reading && clocks_ < 8) pulling_ = (sending_ >> (7 - clocks_) & 1) == 0;
}

void I2cTargets::take_byte() {
    const auto byte = static_cast<std::uint8_t>(seen_);
    if (state_ == State::writing) {
        chosen_->write(byte, std::exchange(first_, false));
    } else {
        const bool read = (byte & 1) != 0;
        chosen_ = chips_[byte >> 1].get();
        const bool answers = chosen_ != nullptr && (!read || chosen_->readable());
        state_ = !answers ? State::idle : read ? State::reading : State::writing;
        first_ = true;
    }
    pulling_ = state_ != State::idle;
}

}  // namespace lcdscope
