#pragma once

#include "conformance/certify/certificate.hpp"

namespace lcdscope {

/// A row for each limit that the capture's analog channels put to the test. A row that has a finding starts
/// as met, for the finding to give it its status.
std::vector<Requirement> volts_rows(const Result& result, const std::vector<Finding>& findings);

/// Drops each row that is not observable, but that another row has now judged.
void drop_answered_rows(std::vector<Requirement>& rows);

}  // namespace lcdscope
