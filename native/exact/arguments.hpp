// What the two files of bindings share.
#pragma once

#include "model/arrays.hpp"

namespace tw {

void bind_cuts(nb::module_& module);

}  // namespace tw
