// With --expt-relaxed-constexpr, nvcc would let a kernel call any member of a fixed_table, and leave out its outside
// rule. That must fail to build.
#include <batten/piecewise/fixed_table.hpp>

__global__ void integrate(batten::fixed_table<2> f, double* x) { *x = f.integral(0, *x); }
