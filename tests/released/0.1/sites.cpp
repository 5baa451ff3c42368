// Scattered sites and kriging.
#include "expect.hpp"

#include <batten/batten.hpp>
#include <batten/parallel.hpp>

#include <array>
#include <complex>
#include <cstdint>

namespace {

namespace b = batten;
using site = std::array<double, 2>;
const std::vector<site> sites{{0, 0}, {2, 0}, {0, 2}, {3, 3}};
const numbers z{1, 5, 7, 16};  // 1 + 2 x + 3 y

template <class F>
void every_field(const F& given) {
  F f = passed_around(given);
  static_assert(std::is_same_v<typename F::coordinate_type, double> && std::is_same_v<typename F::value_type, double>);
  EQUALS(20, f(2, 0.0) + f({2, 0}) + f(sites[1]) + f(numbers{2, 0}));
  EXPECT(f.evaluate(sites) == z && f.evaluate({{2, 0}, {0, 2}}) == numbers{5, 7});
  numbers out(4);
  f.update({4, 3, 2, 1});
  f.evaluate(sites, out);
  EQUALS(1, out[3]);
  f.update(z);
  b::parallel_evaluate(f, sites, out);
  EXPECT(out == z);
  THROWS(b::invalid_data, F()(0, 0));
}

void meshes() {
  const b::delaunay mesh = passed_around(b::delaunay(sites));
  HAS_TYPE((mesh), b::delaunay<double>);
  const std::vector<std::array<std::uint32_t, 3>>& triangles = mesh.triangles();
  const std::vector<std::uint32_t>& hull = mesh.hull();
  EXPECT(triangles.size() == 2 && hull[0] == 0 && b::delaunay({{0, 0}, {1, 0}, {0, 1}}).hull().size() == 3);
  EXPECT(b::delaunay<float>(sites).triangles().size() == 2);

  const b::triangulated t(sites, z);
  HAS_TYPE((t), b::triangulated<double, double>);
  every_field(t);
  const std::array<double, 2> slopes = t.gradient({0.5, 0.5});
  EQUALS(3, slopes[1]);
  const b::triangle_weights<double> shares = t.weights(site{0.5, 0.5});
  const auto [indices, weights] = shares;
  EQUALS(3.5, shares.weights[0] * z[shares.indices[0]] + weights[1] * z[indices[1]] + weights[2] * z[indices[2]]);
  EQUALS(3, b::triangulated(sites, {1, 5, 7, 16}, b::outside::hold)(1, -1));
  EQUALS(3.5, b::triangulated(sites, z, triangles)(0.5, 0.5));
  EQUALS(9, b::triangulated(sites, z, {{0, 1, 2}}, b::outside::fill(9))(2, 2));
  EXPECT(std::isnan(b::triangulated<>({{0, 0}, {1, 0}, {0, 1}}, {1, 2, 3}, b::outside::nan)(9, 9)));

  const b::nearest_neighbour nn(sites, z);
  HAS_TYPE((nn), b::nearest_neighbour<2, double, double>);
  every_field(nn);
  EXPECT(nn.index({9, 9}) == 3 && b::nearest_neighbour({0, 1}, {5, 6})(0.9) == 6);
  EQUALS(6, b::nearest_neighbour({{0, 0, 0}, {1, 1, 1}}, {5, 6})(1, 1, 2));
}

void models() {
  using b::covariance;
  for (const covariance& shape :
       {covariance(), covariance::exponential(1), covariance::spherical(2.0, 3), covariance::matern32({1, 2}),
        covariance::matern52(std::array{1.0, 2.0}, 4), covariance::squared_exponential(numbers{1, 1})}) {
    const b::kriging k(sites, z, shape);
    HAS_TYPE((k), b::kriging<2, double, double>);
    every_field(k);
    EXPECT(k.covariance() == shape && shape.length() == shape.length(0) && shape.length(1) > 0 && shape.variance() > 0);
  }
  for (const b::trend mean : {b::trend(), b::trend::constant, b::trend::linear, b::trend::zero, b::trend::known(2)}) {
    const b::kriging_options options{.trend = mean, .nugget = 0.5, .noise = 0.25, .neighbours = std::size_t{3}};
    const b::kriging k(sites, z, covariance(), options);
    const auto [trend, nugget, noise, neighbours] = k.options();
    const long long count = neighbours;
    EXPECT(trend == mean && trend.mean() <= 2 && nugget == 0.5 && noise == k.noise() && count == 3);
  }
  const auto decay =
      covariance::custom([](const site& p, const site& q) { return std::exp(-std::hypot(p[0] - q[0], p[1] - q[1])); });
  EQUALS(b::kriging(sites, z, covariance())(1, 1), b::kriging(sites, z, decay)(1, 1));
  THROWS(b::invalid_data, b::fit_kriging(sites, z, decay));
}

void predictions() {
  const numbers x{0, 1, 2};
  const b::kriging k(x, {1, 3, 2}, b::covariance::exponential(1));
  const b::prediction<double, double> one = k.predict(0.5);
  const auto [mean, variance] = one;
  EQUALS(1.984181 + 0.468774, one.mean + one.variance);
  EQUALS(mean + variance, k(0.5) + k.variance(0.5));
  numbers means(1), variances(1);
  k.predict({0.5}, means, variances);
  EQUALS(mean + variance, means[0] + variances[0]);
  EXPECT(k.weights(1) == numbers{0, 1, 0} && k.cross_validate().size() == 3 && k.jitter() == 0 && k.jitter(0.5) == 0);
  const auto decay = b::covariance::custom([](double p, double q) { return std::exp(-std::abs(p - q)); });
  EQUALS(2.525889, b::kriging({0, 1, 2}, {1, 3, 2}, decay, {.noise = 0.5})(1));
  EQUALS(1, b::kriging(x, std::vector<std::complex<double>>(3, {0, 1}), b::covariance())(0.5).imag());
  EQUALS(3, b::kriging({{0, 0}, {1, 1}}, {3, 3}, b::covariance())(0.5, 0));

  const b::kriging<1> fitted = b::fit_kriging(x, {1, 3, 2}, b::covariance::exponential(1));
  EXPECT(fitted.log_likelihood() >= k.log_likelihood());
  EXPECT(b::fit_kriging({{0, 0}, {1, 0}, {0, 1}}, x, b::covariance(), {.noise = 0.1}).noise() > 0);
}

}  // namespace

int main() {
  meshes();
  models();
  predictions();
  return failures;
}
