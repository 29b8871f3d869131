// init.sequence. A capture that shows no start of an initialisation is not asked for one.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class SequenceRule final : public Rule {
public:
    using Rule::Rule;

    void on_incident(const Incident& incident, Ledger& /*ledger*/) override {
        // The internal reset does all the other steps.
        if (incident.kind != Incident::Kind::power_on || incident.to < subject_.start) return;
        begin();
        std::erase_if(due_, [](Instruction step) { return step != Instruction::function_set; });
    }

    void on_transaction(const Transaction& /*t*/, const Pairing& /*before*/, Ledger& /*ledger*/) override {
        if (wake_ups_.begins_initialisation()) begin();
    }

    void on_step(const Step& step, Ledger& ledger) override {
        const Operation& op = step.operation;
        const Instruction instruction = step.effect.instruction;
        if (!op.is_write() || op.uncertain || op.known != 0xFF) return;
        if (instruction == Instruction::function_set) return on_function_set(step);
        // Five zeros and a 2 make a Return Home, and a restart in the middle of a byte may.
        const bool by_product = instruction == Instruction::synchronise || instruction == Instruction::home;
        if (is_due(Instruction::function_set) && !by_product && !early_) early_ = step;
        if (instruction == Instruction::clear) late_.reset();  // The whole initialisation is being repeated.
        std::erase(due_, instruction);
        if (instruction != Instruction::write_data) return;
        running_ = true;
        if (step.effect.ram != Ram::cgram) on_text(step, ledger);
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override { raise_late(ledger); }

private:
    void begin() {
        due_ = subject_.profile->init.steps;
        early_.reset();
        late_.reset();
        running_ = false;
    }

    bool is_due(Instruction instruction) const { return std::ranges::count(due_, instruction) > 0; }

    void on_function_set(const Step& step) {
        const bool eight_bits = (step.operation.value & opcode::eight_bits_bit) != 0;
        if (!eight_bits || subject_.bus().data_lines != 4) std::erase(due_, Instruction::function_set);
        const bool banned = !subject_.profile->init.late_function_set.empty();
        if (running_ && banned && step.effect.changed_format) late_ = step;
    }

    void on_text(const Step& step, Ledger& ledger) {
        const Initialisation& init = subject_.profile->init;
        if (Finding* finding =
                due_.empty() ? nullptr : ledger.raise("init.sequence", step.operation.latch, 0)) {
            std::vector<std::string> names;
            for (const Instruction instruction : due_) names.emplace_back(instruction_name(instruction));
            finding->message = "the initialisation has no " + listed(names);
            finding->detail =
                "the first text comes without " + std::string(names.size() == 1 ? "it" : "them");
            finding->source = init.source;
            finding->fix = "send " + listed(names) + " before any text";
        }
        const bool out_of_order = early_ && !is_due(Instruction::function_set);
        if (Finding* finding =
                out_of_order ? ledger.raise("init.sequence", early_->operation.latch, 1) : nullptr) {
            finding->message = "Function Set does not come first";
            finding->detail = operation_name(*early_) + " comes before it";
            finding->source = init.source;
            finding->fix = "send Function Set before every other instruction";
        }
        raise_late(ledger);
        due_.clear();
        early_.reset();
        late_.reset();
    }

    void raise_late(Ledger& ledger) const {
        if (Finding* finding = late_ ? ledger.raise("init.sequence", late_->operation.latch, 2) : nullptr) {
            finding->message = "{n} late Function Set{s}";
            finding->detail = fmt::format("{}; it is replayed, but the chip need not obey it",
                                          describe(late_->operation, late_->effect));
            finding->source = subject_.profile->init.late_function_set;
            finding->fix = "set the lines and the font once, or repeat the whole initialisation";
        }
    }

    std::vector<Instruction> due_;
    std::optional<Step> early_;
    std::optional<Step> late_;

    bool running_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_sequence_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<SequenceRule>(context);
}

}  // namespace lcdscope
