// What the two files of bindings share.
#pragma once

#include "model/arrays.hpp"

namespace tw {

using Reals = InVector<double>;

void bind_table(nb::module_& module);

}  // namespace tw
