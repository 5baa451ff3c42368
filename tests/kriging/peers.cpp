#include "peer_data.hpp"

namespace {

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
  // gstat's angle is in degrees clockwise from north.
  check(covariance::spherical({9, 4.5}, 2).rotated(std::acos(-1.0) / 6) + covariance::exponential(1, 0.5),
        {.nugget = 0.1}, peer::nested);
}

TEST_CASE("kriging agrees with scikit-learn") {
  const auto check = [](const covariance& shape, double noise, const numbers& wanted,
                        const numbers& sigma = numbers(40)) {
    const kriging k(peer::sites, with_errors(peer::z, sigma), shape, {.trend = trend::zero, .noise = noise});
    numbers found = means_and_variances(k);
    found.push_back(k.log_likelihood());
    CHECK(distance_between(found, wanted) < 1e-11);
  };
  check(covariance::squared_exponential({1.5, 3}, 2), 0.04, peer::smooth);
  check(covariance::matern52(2, 2), 0.01, peer::matern);
  check(covariance::matern52(2, 2), 0.01, peer::measured, peer::sigma);

  const auto shape =
      covariance::squared_exponential(4, 2) * covariance::periodic(3, 0.8) + covariance::matern32(1, 0.5);
  const kriging seasonal(peer::x, peer::z, shape, {.trend = trend::zero, .noise = 0.04});
  for (std::size_t i = 0; i < 4; ++i) {
    CHECK(seasonal(peer::qx[i]) == about(peer::seasonal[i], 1e-11));
    CHECK(seasonal.variance(peer::qx[i]) == about(peer::seasonal[4 + i], 1e-11));
  }
  CHECK(seasonal.log_likelihood() == about(peer::seasonal[8], 1e-11));
}

TEST_CASE("a variogram agrees with gstat") {
  numbers found;
  for (const variogram_bin& bin : variogram(peer::sites, peer::z, {0, 1, 2.5, 6})) {
    found.insert(found.end(), {static_cast<double>(bin.pairs), bin.distance, bin.semivariance});
  }
  CHECK(distance_between(found, peer::bins) < 1e-13);
}

TEST_CASE("radial basis functions agree with SciPy") {
  at_every_level([] {
    numbers found;
    for (const radial& shape :
         {radial::linear, radial::thin_plate, radial::cubic, radial::quintic, radial::multiquadric(1.25),
          radial::inverse_multiquadric(1.25), radial::gaussian(1.25)}) {
      for (const rbf_options& options : {rbf_options{}, {.degree = 2, .smoothing = 0.3}}) {
        for (const double value : rbf(peer::sites, peer::z, shape, options).evaluate(peer::queries))
          found.push_back(value);
      }
    }
    CHECK(distance_between(found, peer::radial_kinds) < 1e-8);
    CHECK(distance_between(rbf(peer::sites, peer::z, radial::gaussian(1.25), {.degree = -1}).evaluate(peer::queries),
                           peer::no_polynomial) < 1e-11);
  });
}
