// Boost's and Eigen's types as coordinates, values and queries.
#include "expect.hpp"

#include <batten/batten.hpp>

#include <Eigen/Core>
#include <boost/math/differentiation/autodiff.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <unsupported/Eigen/AutoDiff>

int main() {
  namespace b = batten;
  const numbers x{0, 1, 3}, y{0, 1, 9};
  using precise = boost::multiprecision::cpp_bin_float_50;
  const std::vector<precise> fine(x.begin(), x.end());
  const b::cubic_spline exact(fine, y, b::ends::slope(precise(1)));
  HAS_TYPE((exact), b::cubic_spline<precise, double>);
  EQUALS(1, exact.derivative(fine[2] * 1));

  const b::cubic_spline f(x, y, b::ends::not_a_knot);
  const auto two = boost::math::differentiation::make_fvar<double, 1>(2.0);
  EQUALS(6, f(two).derivative(1) + f.derivative(two).derivative(1));
  const b::fixed_table table(std::array{0, 1, 3}, std::array{0, 1, 9});
  EQUALS(8, table(two).derivative(1) + table.derivative(two, 1).derivative(0));
  const Eigen::AutoDiffScalar<Eigen::Vector2d> one(1.5, 2, 0);
  EQUALS(3, f(one).derivatives()[0]);

  const std::vector<Eigen::Vector2d> corners{{0, 0}, {2, 0}, {0, 2}};
  EQUALS(1, b::linear(x, corners)(0.5).x());
  EQUALS(2.5, b::triangulated(corners, y)(0.5, 0.5));
  return failures;
}
