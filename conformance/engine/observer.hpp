#pragma once

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// Follows a check as it runs.
class Observer {
public:
    virtual ~Observer() = default;

    /// Comes first, once the bus and the module are known.
    virtual void on_start(const Header& /*header*/, const Setup& /*setup*/, const Profile& /*profile*/) {}
    virtual void on_transaction(const Transaction& /*transaction*/) {}
    /// `display` is as the step left it.
    virtual void on_step(const Step& /*step*/, const Display& /*display*/) {}
    /// The first occurrence of a finding. Those that only the end can show are in the Result alone.
    virtual void on_finding(const Finding& /*finding*/) {}
};

}  // namespace lcdscope
