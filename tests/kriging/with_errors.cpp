#include "support/testing.hpp"

TEST_CASE("a site with an error is smoothed, and one without keeps its value") {
  const kriging k({0, 1, 2}, with_errors({1, 3, 2}, {0, 0.5, 0}), covariance::squared_exponential(1),
                  {.trend = trend::zero});
  CHECK(k(1) == about(2.41966997997959));
  CHECK((k(0) == 1 && k.variance(2) == 0 && k.variance(1) > 0 && k.noise() == 0));
}

TEST_CASE("one error for all is noise") {
  dice roll(84);
  const auto sites = points(roll.values(20), roll.values(20));
  const numbers z = roll.values(20);
  for (const int neighbours : {0, 5}) {
    const kriging measured(sites, with_errors(z, 0.5F), covariance(), {.noise = 0.5, .neighbours = neighbours});
    const kriging noisy(sites, z, covariance(), {.noise = 0.75, .neighbours = neighbours});
    CHECK((measured(sites[3]) == about(noisy(sites[3])) && measured.variance({0, 0}) == about(noisy.variance({0, 0}))));
    CHECK(measured.log_likelihood() == about(noisy.log_likelihood()));
    CHECK(distance_between(measured.cross_validate(), noisy.cross_validate()) < 1e-13);
  }
}

TEST_CASE("repeats with errors count as their weighted mean, and a huge error as no value") {
  const auto shape = covariance::matern32(1);
  const kriging repeated({0, 1, 1, 2, 2, 2, 3}, with_errors({1, 2, 7, 4, 9, 4, 100}, {0, 1, 2, 0, 1, 0, 1e20}), shape);
  const kriging merged({0, 1, 2}, with_errors({1, 3, 4}, {0, std::sqrt(0.8), 0}), shape);
  CHECK((repeated(0.7) == about(merged(0.7)) && repeated.variance(3) == about(merged.variance(3))));
  CHECK((repeated(2) == 4 && repeated.jitter() == 0 && repeated.weights(2)[3] == 1));
  CHECK(kriging({0, 0, 1}, with_errors({5, 7, 1}, {1, 0, 0}), shape, {.neighbours = 1})(0) == 7);
}

TEST_CASE("an update keeps the errors, unless it brings its own") {
  const numbers x{0, 1, 1, 2};
  kriging k(x, with_errors({1, 3, 3, 2}, {0.3, 0, 0, 0}), covariance());
  k.update({5, 4, 4, 1});
  const double before = kriging(x, with_errors({5, 4, 4, 1}, {0.3, 0, 0, 0}), covariance())(0);
  CHECK(k(0) == before);
  CHECK(REFUSAL(k.update(with_errors({1, 2, 3, 4}, 0))) == "repeats sites[1] with another value");
  CHECK(REFUSAL(k.update(with_errors(x, {1, 2}))) == "4 values but 2 standard errors");
  CHECK(REFUSAL(k.update(with_errors(x, {1, 1, -1, 1}))) == "that of values[2] is -1");
  CHECK(REFUSAL(k.update(with_errors(x, missing))) == "must be from 0 to 1e150");
  CHECK(k(0) == before);
  const auto owned = with_errors(numbers{1, 2, 3, 4}, std::vector<int>{1, 1, 1, 1});
  k.update(owned);
  CHECK(k(1) == about(kriging(x, {1, 2, 3, 4}, covariance(), {.noise = 1})(1)));
}
