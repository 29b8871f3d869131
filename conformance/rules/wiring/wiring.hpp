#pragma once

#include "conformance/detect/miswiring.hpp"
#include "conformance/replay/what_if.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

/// The wiring.* rules, and the replay of the bus as it would be once mended.
class WiringRule final : public Rule {
public:
    explicit WiringRule(const Context& context);

    void on_edges(std::span<const Edge> edges) override;
    void on_transaction(const Transaction& transaction, const Pairing& before, Ledger& ledger) override;
    void catch_up() override;
    void conclude(const Ending& ending, Ledger& ledger) const override;
    /// If there is a fault.
    std::optional<Display> mended() const;

private:
    void work_off();
    void raise_expander(Ledger& ledger) const;
    void raise_miswiring(const Miswiring& fault, Ledger& ledger) const;

    std::optional<Setup> meant_;
    WhatIf mended_;
    std::unique_ptr<EdgeSink> meant_decoder_;
    std::optional<Ticks> first_;

    std::vector<Transaction> waiting_;
    std::optional<Miswiring> fault_;
};

}  // namespace lcdscope
