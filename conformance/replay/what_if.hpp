#pragma once

#include "conformance/controllers/step.hpp"
#include "conformance/replay/address_usage.hpp"
#include "conformance/replay/assembler.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

/// How the display's answers agree with a replay.
struct ReadTally {
    std::uint64_t wrong = 0;
    std::optional<Ticks> last_right;

    void take(const Step& step);

private:
    Byte old_address_;
};

/// A replay that only keeps the display: for asking what it would show if the bus were otherwise.
class WhatIf final : public Sink, private OperationSink {
public:
    WhatIf(const Chip& chip, int data_lines);
    /// Goes on from a replay that is under way.
    WhatIf(const Display& display, const AddressUsage& usage, std::array<const Assembler*, 2> assemblers);
    WhatIf(const WhatIf&) = delete;

    void on_transaction(const Transaction& transaction) override {
        assemblers_[transaction.chip].take(transaction);
    }
    void on_incident(const Incident& incident) override;
    /// Passes on the transactions that wait for the nibble phase to become clear.
    void settle();
    const Display& display() const { return display_; }
    const ReadTally& reads() const { return reads_; }
    const AddressUsage& usage() const { return usage_; }

private:
    void on_paired(const Transaction& transaction, const Pairing& before,
                   const std::optional<Operation>& operation) override;

    Display display_;
    AddressUsage usage_;
    ReadTally reads_;
    std::array<Assembler, 2> assemblers_;
};

}  // namespace lcdscope
