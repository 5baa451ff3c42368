// Grids, method values and factors.
#include "expect.hpp"

#include <batten/batten.hpp>
#include <batten/parallel.hpp>

#include <array>
#include <complex>
#include <span>

namespace {

namespace b = batten;
const numbers x{0, 1, 2}, y{0, 2}, z{0, 20, 1, 21, 2, 22};  // x + 10 y
using row = std::span<const double>;

template <class G>
void every_grid(const G& given) {
  G g = passed_around(given);
  static_assert(std::is_same_v<typename G::coordinate_type, double> && std::is_same_v<typename G::value_type, double>);
  EQUALS(42, g(0.5, 1) + g({0.5, 1}) + g(std::array{0.5, 1.0}) + g(numbers{0.5, 1}));
  EQUALS(10, g.gradient({0.5, 1})[1]);
  EQUALS(2, g.derivative({0.5, 1}, {1, 0}) + g.derivative(numbers{0.5, 1}, std::vector{1, 0}));
  numbers out(2);
  g.evaluate(b::points(y, y), out);
  EXPECT(out == numbers{0, 22} && g.evaluate(numbers{0, 0, 2, 2}) == out);
  b::parallel_evaluate(g, numbers{2, 2, 0, 0}, out, 2);
  EXPECT(out == numbers{22, 0} && g.resample(b::axes({2, 0}, {0})) == numbers{2, 0});
  const row knots = g.knots(1);
  const b::interval<double> domain = g.domain(0);
  EXPECT(g.rank() == 2 && knots.size() == 2 && domain.hi == 2);
  g.update({1, 1, 1, 1, 1, 1});
  EQUALS(1, g(0.5, 1));
  g.update(b::column_major(numbers{0, 1, 2, 20, 21, 22}));
  g.update(b::borrow(z));
  EQUALS(10.5, g(0.5, 1));
  THROWS(b::out_of_domain, g(9, 0));
}

void forms() {
  const b::grid_axes<2, double> both = b::axes(x, y);
  const std::array<numbers, 2>& arrays = both;
  every_grid(b::grid(arrays, z));
  every_grid(b::grid<b::dynamic>(std::vector{x, y}, z));
  every_grid(b::bilinear(x, y, z));
  HAS_TYPE((b::grid(both, z).gradient({0, 0})), std::array<double, 2>);
  HAS_TYPE((b::grid(std::vector{x, y}, z).gradient({0, 0})), numbers);
  HAS_TYPE((b::grid(b::axes(std::vector<float>()), {1.0F})), b::grid<1, float>);
  HAS_TYPE((b::axes({0}, {0}, {0}, x)), b::grid_axes<4>);
  HAS_TYPE((b::points({0}, {0}, {0}, x)), std::vector<std::array<double, 4>>);
  const b::grid<2> base = b::bilinear({0, 1}, {0, 1}, {{0, 1}, {2, 3}}, b::outside::hold);
  EQUALS(3, base.evaluate({{9, 9}, {0, 0}})[0]);
  EQUALS(1, b::bilinear<>({0, 1}, {0, 1}, {0, 1, 2, 3}, b::per_axis(b::outside::hold, b::outside::nan))(-1, 1));
  EQUALS(1.5, b::grid(b::axes({0, 1}), {1, 2}).evaluate({0.5})[0]);
  EQUALS(10.5, b::grid(both, {{0, 20}, {1, 21}, {2, 22}})(0.5, 1));
  EQUALS(10.5, b::grid(both, std::vector<numbers>{{0, 20}, {1, 21}, {2, 22}})(0.5, 1));
  const std::vector<std::array<double, 2>> rows{{0, 20}, {1, 21}, {2, 22}};
  EQUALS(10.5, b::grid<2>(both, rows)(0.5, 1));
  EQUALS(20.5, b::grid(b::axes(x), rows)(0.5)[1]);
  EQUALS(10.5, b::grid(b::axes(y, x), b::column_major(b::borrow(z)))(1, 0.5));
  EQUALS(10.5, b::grid(b::axes(y, x), b::borrow(b::column_major(z)))(1, 0.5));
  EQUALS(22, b::grid(both, z, b::outside::hold)(9, 9));
  EQUALS(7, b::grid(both, z, std::vector{b::outside::fill(7), b::outside::hold})(9, 9));
  EQUALS(10.5, b::grid(both, z, std::array{b::method::pchip(), b::method::pchip()})(0.5, 1));
}

template <class M>
void every_method(const M& method) {
  EQUALS(21, b::grid(b::axes(x, y), z, b::per_axis(method, b::method::linear()))(1, 2));
  EQUALS(2, b::grid(b::axes(x), x, method, b::outside::hold)(2));
}

void methods() {
  every_method(b::method::nearest());
  every_method(b::method::linear());
  every_method(b::method::quadratic_spline());
  every_method(b::method::quadratic_spline(b::recursion::backward(0)));
  every_method(b::method::cubic_spline());
  every_method(b::method::cubic_spline(b::ends::clamped(1, 1)));
  every_method(b::method::akima());
  every_method(b::method::akima(b::akima_rule::simple_ends));
  every_method(b::method::pchip());
  every_method(b::method::lagrange());
  every_method(b::method::rational());
  every_method(b::method::rational(b::blend(1)));
  every_method(b::method::trigonometric(3.0));
  every_method(b::method::sinc());
  every_method(b::method::sinc(b::window::lanczos(2)));
  every_method(b::method::kriging(b::covariance::exponential(1)));
  every_method(b::method::kriging(b::covariance::matern32(1), {.trend = b::trend::known(1)}));
  every_method(b::method::custom([](row, row values, double q) { return values[static_cast<std::size_t>(q)]; }));
  every_method(b::method::cardinal([](row, double q, std::span<double> w) { w[static_cast<std::size_t>(q)] = 1; }));
}

void matrices() {
  const auto straight = b::method::linear();
  const b::factors H = passed_around(b::factors(x, {0.5}, straight));
  HAS_TYPE((H), b::factors<double>);
  EXPECT(H.rows() == 1 && H.cols() == 3 && H.dense() == numbers{0.5, 0.5, 0});
  EXPECT(H.apply({2, 4, 0}) == numbers{3} && H.apply_transposed({2}) == numbers{1, 1, 0});
  numbers one(1), three(3);
  H.apply(x, one);
  H.apply_transposed(one, three);
  EQUALS(0.25, three[0]);
  EQUALS(1, H.apply(std::vector<std::complex<double>>(3, {0, 1}))[0].imag());
  EQUALS(1, b::factors(x, one, straight, 1).apply(x)[0]);
  EQUALS(2, b::factors({0, 1, 2}, {9.0}, straight, b::outside::hold).apply(x)[0]);
  EQUALS(1, b::factors<>(x, {9.0}, straight, 1, b::outside::extend).apply(x)[0]);
  const auto both = b::axes(x, y);
  const auto beyond = b::points({9.0}, {1.0});
  EQUALS(10.5, b::factors(both, {{0.5, 1}}, straight).apply(z)[0]);
  EQUALS(10, b::factors(both, numbers{0.5, 1}, b::per_axis(straight, b::method::lagrange()), {0, 1}).apply(z)[0]);
  EQUALS(12, b::factors(both, beyond, straight, b::outside::hold).apply(z)[0]);
  EQUALS(1, b::factors(both, beyond, straight, {1, 0}, b::per_axis(b::outside::extend, b::outside::error)).apply(z)[0]);
  EXPECT(b::cardinal_basis(x, 0.5, straight) == H.dense());
  EXPECT(b::cardinal_basis({0, 1}, 0.5, straight, 1) == numbers{-1, 1});
  EXPECT(b::cardinal_basis(x, 9, straight, b::outside::hold) == numbers{0, 0, 1});
  EXPECT(b::cardinal_basis(x, 9, straight, 1, b::outside::linear) == numbers{0, -1, 1});
}

}  // namespace

int main() {
  forms();
  methods();
  matrices();
  return failures;
}
