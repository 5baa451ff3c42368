// Noisy measurements under three amounts of smoothing: too little, that of cross-validation, and too much.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <cmath>
#include <cstdio>

int main() {
  using batten::smoothing;
  const batten::samples<> readings = stories::pulse_readings();

  for (const smoothing& amount : {smoothing::freedom(60), smoothing::gcv, smoothing::freedom(4)}) {
    const batten::smoothing_spline f(readings.x, readings.y, amount);
    double squares = 0;
    for (const double t : readings.x) squares += std::pow(f(t) - stories::pulse(t), 2);
    std::printf("freedom %4.1f, lambda %7.1e: off by %.3f rms, with %2zu turning points\n", f.freedom(), f.lambda(),
                std::sqrt(squares / static_cast<double>(readings.x.size())), f.solve(0, 1).size());
  }
  return 0;
}
