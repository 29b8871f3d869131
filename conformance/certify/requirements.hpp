#pragma once

#include "conformance/certify/certificate.hpp"
#include "conformance/engine/observer.hpp"

namespace lcdscope {

/// Counts what a capture does, since a rule that finds nothing may have had nothing to judge.
class Coverage : public Observer {
public:
    void on_start(const Header& header, const Setup& setup, const Profile& profile) override;
    void on_step(const Step& step, const Display& display) override;

    std::uint64_t instructions = 0;
    std::uint64_t addresses = 0;
    std::uint64_t data_writes = 0;
    std::uint64_t data_reads = 0;
    std::uint64_t status_reads = 0;
    /// 1 if every step of the initialisation came, with no text between them.
    std::uint64_t initialisations = 0;

private:
    std::vector<Instruction> steps_;
    std::vector<Instruction> due_;
};

/// Every requirement that bears on one capture's bus. `result` was checked with no rule ignored.
std::vector<Requirement> requirements_of(const Result& result, const Coverage& coverage,
                                         bool has_expectation);

}  // namespace lcdscope
