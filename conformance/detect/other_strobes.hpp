#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// Adds RD# or a second E to a parallel fit, if one of the channels left over behaves like it.
void add_other_strobes(Fit& fit, const Excerpt& excerpt, const Hints& hints);

}  // namespace lcdscope
