#include <batten/batten.hpp>

int main() {
  const batten::cubic_spline f({-1, 0, 3}, {0.5, 0.0, 3.0});
  return std::abs(f.evaluate({1.5})[0] - 111.0 / 128) < 1e-14 ? 0 : 1;
}
