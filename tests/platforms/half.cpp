// Compiled twice, with different -m flags and a different HALF, and linked into one program.
#include <batten/batten.hpp>
#include <batten/parallel.hpp>

double plain();
double wide();

#if defined(HALF)
double HALF() {
  const batten::cubic_spline f({0, 1, 3}, {0, 1, 9});
  return f.evaluate(std::vector<double>(40, 2.0))[39];
}
#endif

#if defined(WITH_MAIN)
int main() { return std::abs(plain() - 4.25) + std::abs(wide() - 4.25) < 1e-14 ? 0 : 1; }
#endif
