// Runge's function, 1 / (1 + 25 x²): more even nodes make a polynomial worse, and more Chebyshev nodes make it better.
#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

namespace {

double runge(double x) { return 1 / (1 + 25 * x * x); }

template <class Interpolant>
double worst_error(const std::vector<double>& nodes) {
  std::vector<double> values(nodes.size());
  std::transform(nodes.begin(), nodes.end(), values.begin(), runge);
  const Interpolant f(nodes, values);
  double worst = 0;
  for (const double x : batten::linspace(-1, 1, 2001)) worst = std::max(worst, std::abs(f(x) - runge(x)));
  return worst;
}

}  // namespace

int main() {
  using namespace batten;
  std::printf("nodes  Lagrange, even  Lagrange, Chebyshev  spline, even\n");
  for (const int n : {11, 21, 41}) {
    std::printf("%5d  %14.3g  %19.3g  %12.3g\n", n, worst_error<lagrange<>>(linspace(-1, 1, n)),
                worst_error<lagrange<>>(chebyshev_nodes(-1, 1, n)), worst_error<cubic_spline<>>(linspace(-1, 1, n)));
  }
  return 0;
}
