#include "support/testing.hpp"

namespace {
namespace peer {
#include "peer_kriging.inc"

const auto sites = points(x, y);
const auto queries = points(qx, qy);
}  // namespace peer

numbers means_and_variances(const kriging<2>& k) {
  numbers all(8);
  k.predict(peer::queries, std::span(all).first(4), std::span(all).last(4));
  return all;
}

}  // namespace

TEST_CASE("kriging agrees with gstat") {
  const auto check = [](const covariance& shape, const kriging_options& options, const numbers& wanted) {
    at_every_level([&] {
      const kriging k(peer::sites, peer::z, shape, options);
      numbers found = means_and_variances(k);
      const numbers residuals = k.cross_validate();
      found.insert(found.end(), residuals.begin(), residuals.begin() + 4);
      CHECK(distance_between(found, wanted) < 1e-11);
    });
  };
  check(covariance::exponential(3, 2), {}, peer::ordinary);
  check(covariance::spherical(6, 2), {.trend = trend::known(4), .nugget = 0.3}, peer::simple);
  check(covariance::matern32(3, 2), {.trend = trend::linear, .nugget = 0.1}, peer::universal);
  check(covariance::squared_exponential(2, 2), {.nugget = 0.1, .neighbours = 7}, peer::local);
  check(covariance::exponential(3, 2), {.trend = trend::linear, .neighbours = 19}, peer::local_universal);
}

TEST_CASE("kriging agrees with scikit-learn") {
  const auto check = [](const covariance& shape, double noise, const numbers& wanted) {
    const kriging k(peer::sites, peer::z, shape, {.trend = trend::zero, .noise = noise});
    numbers found = means_and_variances(k);
    found.push_back(k.log_likelihood());
    CHECK(distance_between(found, wanted) < 1e-11);
  };
  check(covariance::squared_exponential({1.5, 3}, 2), 0.04, peer::smooth);
  check(covariance::matern52(2, 2), 0.01, peer::matern);
}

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

TEST_CASE("a fit with a nugget, or with neighbours, ends at a peak") {
  for (const kriging_options& options :
       {kriging_options{.nugget = 0.05}, kriging_options{.noise = 0.1, .neighbours = 10}}) {
    const auto k = fit_kriging(peer::sites, peer::z, covariance::matern32(0.05), options);
    CHECK(k.options().nugget == options.nugget);
    CHECK(fit_kriging(peer::sites, peer::z, covariance::matern32(0.05), options).covariance() == k.covariance());
    for (const double step : {0.95, 1.05}) {
      const double length = k.covariance().length();
      const double variance = k.covariance().variance();
      for (const covariance& beside :
           {covariance::matern32(length * step, variance), covariance::matern32(length, variance * step)}) {
        CHECK(kriging(peer::sites, peer::z, beside, k.options()).log_likelihood() < k.log_likelihood());
      }
    }
  }
}
