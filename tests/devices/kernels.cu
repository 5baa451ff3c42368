// A kernel for each kind of view. It is only compiled.
#include "calls.hpp"

using namespace batten;

template <class Calls, class View>
__attribute__((global)) void kernel(const View view, const double* q, double* out) {
  Calls::make(view, q, out);
}

#define KERNEL(Calls, ...) template __attribute__((global)) void kernel<Calls>(__VA_ARGS__, const double*, double*)

KERNEL(curve_calls<4>, pchip<double>::view_type);
KERNEL(curve_calls<4>, linear<float, vector_3>::view_type);
KERNEL(curve_calls<4>, b_spline<5>::view_type);
KERNEL(curve_calls<4>, nearest<float>::view_type);
KERNEL(curve_calls<1>, log_curve<double>::view_type);
KERNEL(curve_calls<4>, fixed_table<5, 0>);
KERNEL(curve_calls<4>, fixed_table<5, 3, float>);
KERNEL(grid_calls<2>, grid<2>::view_type);
KERNEL(grid_calls<3>, grid<3, float, vector_3>::view_type);
KERNEL(grid_calls<2>, log_grid<2>::view_type);
KERNEL(field_calls, field_grid<2>::view_type);

__attribute__((constant)) grid<2, float>::view_type in_constant_memory;

/// The other forms of points and results.
__attribute__((global)) void forms(const grid<2>::view_type g, std::array<double, 2> p, gradient_result<2>* out) {
  *out = g.value_and_gradient(p);
  out->value += g(1, 2.F) + g(g.gradient({1.0, 2})) + g.domain(1).hi;
}
