#pragma once

#include "conformance/certify/certificate.hpp"

namespace lcdscope {

/// Marks the requirements that every driver must be seen to keep before it can pass, and says what to capture
/// for those that are not exercised.
void require_core(std::vector<Requirement>& rows);

}  // namespace lcdscope
