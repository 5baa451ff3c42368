#include "source.hpp"

FUZZ(in) {
  const std::size_t n = in.below(8) == 0 ? 18 : 1 + in.below(6);
  const numbers x = in.list(n);
  const numbers y = in.list(n);
  const numbers z = in.list(n);
  const auto sites = points(x, y);
  allowing_errors([&] {
    std::size_t pairs = 0;
    for (const variogram_bin& bin : variogram(sites, z, {-1.0, std::abs(in.number()), HUGE_VAL})) pairs += bin.pairs;
    EXPECT(pairs == n * (n - 1) / 2);
  });
  using maker = covariance (*)(double, double);
  const maker makers[] = {[](double l, double v) { return covariance::squared_exponential(l, v); },
                          [](double l, double v) { return covariance::exponential(l, v); },
                          [](double l, double v) { return covariance::matern52(l, v); },
                          [](double l, double v) { return covariance::spherical(l, v); }};
  const auto part = [&] {
    const double length = std::abs(in.number());
    const double variance = std::abs(in.number());
    const covariance one = in.below(8) == 0 ? covariance::periodic(std::abs(in.number()), {length, 1}, variance)
                                            : makers[in.below(4)](length, variance);
    return in.below(8) == 0 ? one.rotated(in.number()) : one;
  };
  covariance shape = part();
  for (int k = 0; k < 2 && in.below(4) == 0; ++k) shape = in.below(2) == 0 ? shape + part() : shape * part();
  const auto sometimes = [&] { return in.below(3) == 0 ? std::abs(in.number()) : 0; };
  const trend trends[] = {trend::constant, trend::linear, trend::known(sometimes())};
  const kriging_options options{trends[in.below(3)], sometimes(), sometimes(), in.below(4)};
  numbers sigma(n);
  for (std::size_t i = in.below(4) == 0 ? 0 : n; i < n; ++i) sigma[i] = sometimes();
  const auto values = with_errors(z, sigma);
  const auto k =
      in.below(16) == 0 && n < 5 ? fit_kriging(sites, values, shape, options) : kriging(sites, values, shape, options);
  EXPECT(k.covariance().variance() > 0 && std::isfinite(k.noise()) && !std::isnan(k.covariance().at(1)));

  for (std::size_t i = 0; i < n; ++i) {
    if (k.noise() == 0 && sigma[i] == 0 && k.jitter(sites[i]) == 0)
      EXPECT(k(sites[i]) == z[i] && k.variance(sites[i]) == 0);
  }
  for (int round = 0; round < 4; ++round) {
    const std::array q{in.query(x), in.query(y)};
    const auto [mean, variance] = k.predict(q);
    static_cast<void>(k.gradient(q));
    EXPECT(!(variance < 0));
    // A linear trend may overflow far from the sites.
    if (std::isfinite(q[0]) && std::isfinite(q[1]) && options.trend != trend::linear) {
      EXPECT(!std::isnan(mean) && !std::isnan(variance));
    }
    EXPECT(k.weights(q).size() == n);
  }
  EXPECT(k.cross_validate().size() == n);
}
