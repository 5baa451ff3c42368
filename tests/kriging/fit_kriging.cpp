#include "peer_data.hpp"

#include <numbers>

TEST_CASE("a fit reaches scikit-learn's best likelihood from a start that is off by 100 times") {
  for (const double off : {0.01, 1.0, 100.0}) {
    const auto best = [&](const covariance& start, double noise) {
      const auto k = fit_kriging(peer::sites, peer::z, start, {.trend = trend::zero, .noise = noise / off});
      CHECK((k.noise() > 0) == (noise > 0));
      CHECK(kriging(peer::sites, peer::z, k.covariance(), k.options()).log_likelihood() == k.log_likelihood());
      return k.log_likelihood();
    };
    const numbers found{best(covariance::exponential(5 * off, off), 0), best(covariance::matern52(2 * off, 1 / off), 0),
                        best(covariance::squared_exponential(3 * off), 0.04),
                        best(covariance::matern32({5 * off, 5 / off}, off), 0.04)};
    for (std::size_t i = 0; i < found.size(); ++i) CHECK(found[i] > peer::optima[i] - 1e-6);
  }
}

TEST_CASE("a fit finds the higher of two peaks from every start") {
  for (const double length : {1e-3, 30.0, 1e5}) {
    const auto k = fit_kriging(points(peer::plume_x, peer::plume_y), peer::plume_z,
                               covariance::matern32({length, length}, 15000), {.trend = trend::zero, .noise = 1500});
    CHECK(k.log_likelihood() > peer::plume_optimum[0] - 1e-4);
    CHECK(k.covariance().length(0) > k.covariance().length(1));
  }
}

TEST_CASE("a fit of 24 lengths is as likely as scikit-learn's") {
  const int primes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89};
  std::vector<std::array<double, 24>> design(64);
  numbers z(64);
  for (std::size_t i = 0; i < 64; ++i) {
    for (std::size_t a = 0; a < 24; ++a) {
      design[i][a] = std::fmod(static_cast<double>((i + 1) * (i + 1)) * std::sqrt(primes[a]), 1);
      z[i] += std::ldexp(3 * design[i][a], -static_cast<int>(a));
    }
    z[i] = std::sin(z[i]);
  }
  CHECK(fit_kriging(design, z, covariance::matern52(numbers(24, 1)), {.trend = trend::zero}).log_likelihood() >
        peer::design_optimum[0] - 1e-4);
}

TEST_CASE("a fit keeps known errors, and a noise of 0") {
  const auto k = fit_kriging(peer::sites, with_errors(peer::z, peer::sigma), covariance::matern52({0.01, 100.0}, 1e-4),
                             {.trend = trend::zero});
  CHECK(k.log_likelihood() == about(peer::measured_optimum[0], 1e-6));
  CHECK(k.noise() == 0);
}

TEST_CASE("a fitted sum and product forecasts a trend with a season") {
  const auto start =
      covariance::squared_exponential(10) + covariance::squared_exponential(10) * covariance::periodic(1, 1, 3);
  const auto k = fit_kriging(linspace(0.0, 71.0 / 12, 72), peer::series, start, {.trend = trend::zero, .noise = 0.01});
  CHECK(k.log_likelihood() > peer::series_optimum[0] - 1e-4);
  CHECK((k.covariance().parts()[2].period() == 1 && k.covariance().parts()[2].variance() == 3));
  for (const double t : linspace(6.0, 8.0, 17)) {
    CHECK(std::abs(k(t) - (0.1 * t * t + t + std::exp(std::sin(2 * std::numbers::pi * t)))) < 0.3);
  }
}

TEST_CASE("a fitted angle turns with the sites, and the lengths keep their order") {
  const auto fit = [](double turn, double start) {
    const auto sites = mapped(peer::sites, [&](const auto& p) {
      return std::array{std::cos(turn) * p[0] - std::sin(turn) * p[1], std::sin(turn) * p[0] + std::cos(turn) * p[1]};
    });
    return fit_kriging(sites, peer::z, covariance::matern32({2, 1}).rotated(start),
                       {.trend = trend::zero, .noise = 0.04});
  };
  const auto plain = fit(0, 1);
  const auto turned = fit(0.6, 7);
  CHECK(plain.log_likelihood() > peer::optima[3]);
  CHECK(turned.log_likelihood() == about(plain.log_likelihood(), 1e-6));
  CHECK(turned.covariance().angle() == about(plain.covariance().angle() + 0.6 + 2 * std::numbers::pi, 1e-3));
  CHECK(turned.covariance().length(0) > turned.covariance().length(1));
}

TEST_CASE("a fit with a nugget ends at a peak, and always at the same") {
  const auto k = fit_kriging(peer::sites, peer::z, covariance::matern32(0.05), {.nugget = 0.05});
  CHECK(k.options().nugget == 0.05);
  CHECK(fit_kriging(peer::sites, peer::z, covariance::matern32(0.05), {.nugget = 0.05}).covariance() == k.covariance());
  for (const double step : {0.99, 1.01}) {
    const double length = k.covariance().length();
    const double variance = k.covariance().variance();
    for (const covariance& beside :
         {covariance::matern32(length * step, variance), covariance::matern32(length, variance * step)}) {
      CHECK(kriging(peer::sites, peer::z, beside, k.options()).log_likelihood() < k.log_likelihood());
    }
  }
}

TEST_CASE("a fit doesn't depend on the units") {
  const auto plain = fit_kriging(peer::sites, peer::z, covariance::exponential(1), {.noise = 1});
  const auto sites = mapped(peer::sites, [](const auto& p) { return std::array{p[0] * 1e9 + 1e12, p[1] * 1e9}; });
  const auto other =
      fit_kriging(sites, mapped(peer::z, [](double z) { return z * 1e-40; }), covariance::exponential(1), {.noise = 1});
  CHECK(other.covariance().length() / 1e9 == about(plain.covariance().length(), 1e-2));
  CHECK(other({1e12 + 5e9, 5e9}) * 1e40 == about(plain(5, 5), 1e-4));
}

TEST_CASE("away from the sites a variance is above its rounding") {
  const numbers x{0, 0, 1, 3, 5, 6, 6, 7, 9, 9}, y{3, 7, 5, 2, 2, 2, 4, 9, 8, 9};
  const auto k =
      fit_kriging(points(x, y), mapped(points(x, y), [](const auto& p) { return p[0] * p[0] + p[1] * p[1]; }),
                  covariance::squared_exponential(1));
  const auto [mean, variance] = k.predict({4.5, 4.5});
  CHECK(std::abs(mean - 40.5) < 10 * std::sqrt(variance));
  CHECK(variance < 1e-3);
}
