// A smooth closed curve through points in the plane: one periodic spline with array values.
#include <batten/batten.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

int main() {
  // Periodic data includes its closing sample, so the first point comes again at the end.
  const std::vector<std::array<double, 2>> corners{{0, 0}, {4, -1}, {6, 1}, {4, 3}, {2, 2}, {0, 3}, {0, 0}};

  // The distance along the polygon makes a good parameter.
  std::vector<double> along{0};
  for (std::size_t i = 1; i < corners.size(); ++i) {
    along.push_back(along.back() + std::hypot(corners[i][0] - corners[i - 1][0], corners[i][1] - corners[i - 1][1]));
  }
  const batten::cubic_spline curve(along, corners, batten::ends::periodic);

  for (const auto [x, y] : curve.evaluate(batten::linspace(0.0, along.back(), 13))) std::printf("%7.3f %7.3f\n", x, y);

  // By Green's theorem, the area is the integral of x dy.
  const std::vector<double> t = batten::linspace(0.0, along.back(), 200);
  std::vector<double> x_dy(t.size());
  for (std::size_t i = 0; i < t.size(); ++i) x_dy[i] = curve(t[i])[0] * curve.derivative(t[i])[1];
  std::printf("encloses %.3f\n", batten::cubic_spline(t, x_dy).integral(0.0, along.back()));
  return 0;
}
