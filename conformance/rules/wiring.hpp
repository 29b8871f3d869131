#pragma once

#include "conformance/detect/assembler.hpp"
#include "conformance/detect/miswiring.hpp"
#include "conformance/rules/rule.hpp"

namespace lcdscope {

/// A replay that only keeps the display: for asking what it would show if the bus were otherwise.
class WhatIf final : public Sink, private OperationSink {
public:
    WhatIf(const Chip& chip, int data_lines);
    WhatIf(const WhatIf&) = delete;

    void on_transaction(const Transaction& transaction) override {
        assemblers_[transaction.chip].take(transaction);
    }
    const Display& display();

private:
    void on_paired(const Transaction& transaction, const Pairing& before,
                   const std::optional<Operation>& operation) override;

    Display display_;
    std::array<Assembler, 2> assemblers_;
};

/// The wiring.* rules, and the replay of the bus as it would be once mended.
class WiringRules {
public:
    /// `meant` is the backpack that the driver was written for, if it is not the one in the subject's setup.
    WiringRules(const Subject& subject, const std::optional<Setup>& meant);

    void feed(std::span<const Edge> edges);
    void on_transaction(const Transaction& transaction);
    /// Returns the mended display, if there is a fault.
    std::optional<Display> conclude(Ledger& ledger);

private:
    void work_off();
    void raise_expander(Ledger& ledger) const;
    void raise_miswiring(const Miswiring& fault, Ledger& ledger) const;

    const Subject& subject_;
    std::optional<Setup> meant_;
    WhatIf mended_;
    std::unique_ptr<EdgeSink> meant_decoder_;
    std::optional<Ticks> first_;
    bool watching_;
    std::vector<Transaction> waiting_;
    std::optional<Miswiring> fault_;
};

}  // namespace lcdscope
