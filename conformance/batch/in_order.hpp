#pragma once

#include <cstddef>
#include <functional>

namespace lcdscope {

/// The part of a job that must happen in turn. May be empty.
using Delivery = std::function<void()>;

/// Calls `work` for each index below `count` on up to `jobs` threads (0 for every core), and the deliveries
/// one at a time in the order of their indices. Only a bounded number of them wait. The first exception stops
/// it and is rethrown.
void run_in_order(std::size_t count, unsigned jobs, const std::function<Delivery(std::size_t)>& work);

}  // namespace lcdscope
