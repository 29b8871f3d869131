#pragma once

#include "conformance/rules/address_usage.hpp"
#include "conformance/rules/ledger.hpp"

namespace lcdscope {

/// state.row-offset and state.row-spill: the addresses that a driver used, against the glass.
void check_rows(const AddressUsage& usage, const Controller& controller, const Geometry& glass,
                Ledger& ledger);

}  // namespace lcdscope
