#pragma once

#include <vector>

#include "conformance/replay/plausibility.hpp"

namespace lcdscope {

/// Takes what an Assembler makes of each transaction.
class OperationSink {
public:
    virtual ~OperationSink() = default;
    /// `before` is the pairing that met `transaction`; `operation` is what that completed, if anything.
    virtual void on_paired(const Transaction& transaction, const Pairing& before,
                           const std::optional<Operation>& operation) = 0;
};

/// Joins one controller's transactions into operations. A capture of a 4-bit bus may begin in 8-bit mode or
/// at either half of a byte: the first transactions wait until those hypotheses merge or evidence picks one.
class Assembler {
public:
    Assembler(Dialect dialect, int data_lines, OperationSink& sink);

    /// Goes on from where `other` is, into another sink.
    Assembler(const Assembler& other, OperationSink& sink);

    void take(const Transaction& transaction);
    /// Picks the best hypothesis now, and passes on whatever is waiting.
    void settle();
    /// The controller has been reset or powered.
    void reset();
    /// It may have taken strobes that it was not given.
    void lose_phase();

private:
    void pass(const Transaction& transaction, bool doubtful);

    OperationSink& sink_;
    bool halves_;
    Pairing after_reset_;
    Pairing pairing_;
    /// Empty once the phase is settled.
    std::vector<Plausibility> hypotheses_;
    std::vector<Transaction> waiting_;
    std::size_t writes_waiting_ = 0;
};

}  // namespace lcdscope
