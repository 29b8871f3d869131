// capture.other-controller: the driver is written for a chip that no family models.

#include <fmt/format.h>

#include "conformance/detect/foreign.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class OtherControllerRule final : public Rule {
public:
    using Rule::Rule;

    void on_step(const Step& step, Ledger& ledger) override {
        const std::optional<ForeignController> found =
            wants_steps_ ? signs_.take(step.operation) : std::nullopt;
        if (!found) return;
        wants_steps_ = false;
        if (Finding* finding = ledger.raise("capture.other-controller", step.operation.latch)) {
            finding->message =
                fmt::format("the traffic is for the {}, which lcdscope has no model of", found->name);
            finding->detail = fmt::format("it has {}; the screen and the limits here are the {}'s",
                                          found->evidence, subject_.profile->controller);
        }
        ledger.question("capture.other-controller", Premise::chip);
    }

private:
    ForeignSigns signs_;
};

}  // namespace

std::unique_ptr<Rule> make_other_controller_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<OtherControllerRule>(context);
}

}  // namespace lcdscope
