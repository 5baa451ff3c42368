// The vapour pressure of mercury between the rows of a table.
// Data: Weast, Handbook of Chemistry and Physics (1973), as R's `pressure` data set gives it.
#include <batten/batten.hpp>

#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

int main() {
  const std::vector<double> celsius = batten::linspace(0, 360, 19);
  std::vector<double> log_mmhg{0.0002, 0.0012, 0.006, 0.03, 0.09, 0.27, 0.75, 1.85, 4.2, 8.8,
                               17.3,   32.1,   57,    96,   157,  247,  376,  558,  806};
  for (double& pressure : log_mmhg) pressure = std::log(pressure);  // seven decades: the logarithm is far smoother

  const batten::cubic_spline curve(celsius, log_mmhg);

  const std::vector<double> wanted{25, 110, 250, 356.73};
  const std::vector<double> found = curve.evaluate(wanted);
  for (std::size_t i = 0; i < wanted.size(); ++i) std::printf("%6.2f C: %.7g mmHg\n", wanted[i], std::exp(found[i]));

  for (const double boiling : curve.solve(std::log(760.0))) std::printf("boils at %.4f C\n", boiling);

  std::printf("vector level: %s\n", batten::simd::name(batten::simd::active()));
  return 0;
}
