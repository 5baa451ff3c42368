// vspline behind a plain interface, as with its own dependencies it compiles only up to C++14.
#pragma once

#include <cstddef>
#include <functional>

namespace bench {

/// Writes the values at so many points, whose coordinates are flat, with that of the fastest axis first.
using vspline_batch = std::function<void(const float* points, std::size_t count, float* out)>;

/// Natural ends, on the knots 0, 1, 2 … of 2 or 3 axes of one length, on one thread.
vspline_batch build_vspline(std::size_t rank, std::size_t side, int degree, const float* values);

}  // namespace bench
