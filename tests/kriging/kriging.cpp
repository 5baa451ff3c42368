#include "support/grids.hpp"
#include "support/splines.hpp"

#include <complex>
#include <numeric>

TEST_CASE("kriging on the worked examples") {
  CHECK(kriging(eleven_x, eleven_cubic, covariance::squared_exponential(1), {.trend = trend::zero})(4.25) ==
        about(-27.7889633733884));
  CHECK(kriging(eleven_x, eleven_sawtooth, covariance::squared_exponential(1), {.trend = trend::zero})(4.25) ==
        about(3.31281294981199));
}

TEST_CASE("a repeated site counts once, unless there is noise") {
  kriging k({0, 1, 1, 2}, {1, 3, 3, 2}, covariance::exponential(1));
  CHECK(REFUSAL(k.update({1, 3, 4, 2})) == "sites[2] repeats sites[1] with another value: 4 and 3");
  CHECK(REFUSAL(k.update({1, 3, 4, 2})) == "of one value, clean_sites() averages them, or set the option noise");
  CHECK(k(0.5) == about(1.984181193533635));
  CHECK(k.variance(0.5) == about(0.46877433249543576));
  CHECK(k.weights(1) == numbers{0, 1, 0, 0});
  CHECK(k.cross_validate()[2] == about(1.5));

  // Two measurements are as good as their mean with half the noise.
  const kriging twice({0, 0, 1, 1}, {1, 2, 3, 5}, covariance::matern32(1), {.noise = 0.4});
  const kriging once({0, 1}, {1.5, 4.0}, covariance::matern32(1), {.noise = 0.2});
  CHECK((twice(0.3) == about(once(0.3)) && twice.variance(0.3) == about(once.variance(0.3))));
}

TEST_CASE("a nugget keeps the values, and noise smooths them") {
  const auto [mean, variance] = kriging({0, 1, 2}, {1, 3, 2}, covariance::exponential(1), {.nugget = 0.5}).predict(1);
  CHECK((mean == 3 && variance == 0));
  const kriging noisy({0, 1, 2}, {1, 3, 2}, covariance::exponential(1), {.noise = 0.5});
  CHECK(noisy(1) == about(2.5258892173126784));
  CHECK(noisy.variance(1) == about(0.34196307243755947));
}

TEST_CASE("a site is its own nearest neighbour, however far away another is") {
  CHECK(kriging({-1e303, 0.0, 1.0, 2.0}, {1, 2, 3, 4}, covariance{}, {.neighbours = 2})(2) == 4);
}

TEST_CASE("constant data, or one site") {
  for (const numbers& x : {numbers{3}, seven_x}) {
    const numbers z(x.size(), 5);
    for (const auto& k :
         {kriging(x, z, covariance::matern52(1)), fit_kriging(x, z, covariance::matern52(1), {.noise = 0.1})}) {
      CHECK(k.evaluate({-100.0, 0.3, 3.0, inf}) == numbers(4, 5));
      CHECK(std::isnan(k(missing)));
    }
  }
}

TEST_CASE("a fit to values that the trend meets returns its start") {
  const auto start = covariance::matern32(1);
  CHECK(fit_kriging({0, 1, 2, 3}, {1, 3, 5, 7}, start, {.trend = trend::linear}).covariance() == start);
}

TEST_CASE("a matrix that is singular to rounding gives no garbage") {
  const auto square = [](double t) { return t * t; };
  const numbers x = linspace(0, 1, 9);
  const kriging close(x, mapped(x, square), covariance::squared_exponential(std::sqrt(0.5)));
  CHECK(std::abs(close(1.0 / 16) - 0.0039055) < 1e-7);
  numbers q = linspace(0, 1, 333);
  numbers variances(q.size());
  close.predict(q, numbers(q.size()), variances);
  CHECK(*std::min_element(variances.begin(), variances.end()) == 0);

  const numbers dense = linspace(0, 1, 200);
  CHECK(REFUSAL(grid(axes(dense), dense, method::kriging(covariance::squared_exponential(1)))) ==
        "set the option noise");
  kriging smooth(dense, mapped(dense, square), covariance::squared_exponential(1));
  CHECK((smooth.jitter() > 0 && smooth.jitter() < 1e-11));
  CHECK(REFUSAL(smooth.update(dice(70).values(200))) == "set the option noise");
  CHECK(distance_between(smooth.evaluate(q), mapped(q, square)) < 1e-6);
  CHECK(distance_between(fit_kriging(dense, mapped(dense, square), covariance::squared_exponential(100)).evaluate(q),
                         mapped(q, square)) < 1e-5);
  CHECK(REFUSAL(kriging(x, x, covariance::custom([](double p, double r) { return p == r ? 1 : -0.9; }))) ==
        "not positive definite");
}

TEST_CASE("weights, residuals and sites agree with the means") {
  dice roll(71);
  for (const std::size_t n : {6U, 16U, 37U}) {
    const auto sites = points(roll.values(n), roll.values(n), roll.values(n));
    const auto q = points(roll.values(21), roll.values(21), roll.values(21));
    const numbers z = roll.values(n);
    for (const kriging_options& options :
         {kriging_options{}, {.trend = trend::linear, .noise = 0.1}, {.trend = trend::zero, .neighbours = 5}}) {
      const auto shape = covariance::matern32({1, 2, 0.5});
      const kriging k(sites, z, shape, options);
      numbers means(q.size());
      numbers variances(q.size());
      k.predict(q, means, variances);
      CHECK(distance_between(means, mapped(q, [&](const auto& p) {
                               return std::inner_product(z.begin(), z.end(), k.weights(p).begin(), 0.0);
                             })) < 1e-12);
      CHECK(distance_between(variances, mapped(q, [&](const auto& p) { return k.variance(p); })) < 1e-13);
      CHECK((k.evaluate(sites) == z) == (options.noise == 0));
      const kriging others(std::span{sites}.first(n - 1), std::span{z}.first(n - 1), shape, options);
      CHECK(k.cross_validate().back() == about(z.back() - others(sites.back()), 1e-12));
      CHECK(distance_between(kriging<3, long double>(sites, z, shape, options).evaluate(q), means) < 1e-12);
    }
  }
}

TEST_CASE("map coordinates and a large mean lose no accuracy") {
  dice roll(72);
  const auto snapped = [&](double shift) { return [shift](double v) { return std::round(v * 1024) / 1024 + shift; }; };
  const numbers x = roll.values(30);
  const numbers y = roll.values(30);
  const numbers z = roll.values(30);
  const auto build = [&](double east, double north, double up) {
    return kriging(points(mapped(x, snapped(east)), mapped(y, snapped(north))), mapped(z, snapped(up)),
                   covariance::matern52(0.3), {.trend = trend::linear});
  };
  const auto wanted = build(0, 0, 0).predict({0.25, 0.5});
  const auto found = build(500000, 5400000, 1e9).predict({500000.25, 5400000.5});
  CHECK((std::abs(found.mean - 1e9 - wanted.mean) < 1.2e-7 && found.variance == about(wanted.variance)));
  CHECK(build(500000, 5400000, 1e9).log_likelihood() == about(build(0, 0, 0).log_likelihood()));
}

TEST_CASE("custom covariances, complex values and copies") {
  const auto shape = covariance::custom([](const std::array<double, 2>& p, const std::array<double, 2>& q) {
    return std::exp(-std::hypot(p[0] - q[0], p[1] - q[1]));
  });
  const auto sites = points(seven_x, seven_y);
  kriging<2> copy;
  CHECK(REFUSAL(copy.noise()) == "it is empty");
  {
    const kriging original(sites, seven_y, shape, {.nugget = 0.1});
    copy = original;
  }
  const kriging same(sites, mapped(seven_y, [](double v) { return std::complex(2.0, v); }), covariance::exponential(1),
                     {.nugget = 0.1});
  CHECK((copy(2, 1) == about(same(2, 1).imag()) && same(2, 1).real() == 2 &&
         copy.variance({2, 1}) == about(same.variance({2, 1}))));
  CHECK(copy.evaluate(sites) == seven_y);
  CHECK(REFUSAL(fit_kriging(sites, seven_y, shape)) == "no length or variance to fit");
}

TEST_CASE("kriging is a method for bases and grid axes") {
  dice roll(73);
  const numbers q = roll.values(9, -3, 22);
  for (const covariance& shape : {covariance::squared_exponential(3), covariance::exponential(3),
                                  covariance::matern32(3), covariance::matern52(3), covariance::spherical(9),
                                  covariance::matern52(8) * covariance::periodic(11, 2) + covariance::matern32(3)}) {
    const kriging_options options{.trend = trend::linear, .neighbours = shape.length() == 9 ? 4 : 0};
    const auto derivative = [&](double shift, int order) {
      return factors(seven_x, mapped(q, [&](double at) { return at + shift; }), method::kriging(shape, options), order)
          .apply(seven_y);
    };
    CHECK(distance_between(derivative(0, 0), kriging(seven_x, seven_y, shape, options).evaluate(q)) < 1e-12);
    for (const int order : {1, 2}) {
      numbers difference = derivative(1e-4, order - 1);
      for (std::size_t k = 0; k < q.size(); ++k) {
        difference[k] = (difference[k] - derivative(-1e-4, order - 1)[k]) / 2e-4;
      }
      CHECK(distance_between(derivative(0, order), difference) < 1e-8);
    }
  }
  for (const trend mean : {trend::constant, trend::known(7)}) {
    const line_function by_class = [&](const numbers& x, const numbers& y, double at, int) {
      return kriging(x, y, covariance::matern32(2), {.trend = mean})(at);
    };
    CHECK(grid(axes(three_x, four_y), twelve_z, method::kriging(covariance::matern32(2), {.trend = mean}))(2, 7) ==
          about(line_by_line({three_x, four_y}, twelve_z, {by_class, by_class}, numbers{2, 7})));
  }
  CHECK(REFUSAL(cardinal_basis(three_x, 1, method::kriging(covariance{}, {.trend = trend::known(7)}))) ==
        "not linear in y");
}

TEST_CASE("a known mean is the same for the class and for an axis, and keeps the values at the sites") {
  const auto shape = covariance::exponential(1);
  const kriging_options about_ten{.trend = trend::known(10)};
  const grid line(axes({0, 1}), {0.1, 0.2}, method::kriging(shape, about_ten));
  CHECK((line(0) == 0.1 && line.resample(axes({1, 0})) == numbers{0.2, 0.1}));

  const std::vector<std::complex<double>> z{{1, 2}, {3, 4}};
  CHECK(kriging({0, 1}, z, shape, about_ten)(1000) == 10.0);
  CHECK(grid(axes({0, 1}), z, method::kriging(shape, about_ten))(1000) == 10.0);
  CHECK(REFUSAL(grid(axes({0, 1}), std::vector<money>(2), method::kriging(shape, about_ten))) == "a known mean");
}

TEST_CASE("a custom covariance gives no tangent") {
  const auto own = method::kriging(covariance::custom([](double p, double q) { return std::exp(-std::abs(p - q)); }));
  CHECK(REFUSAL(grid(axes({0, 1}), {1, 2}, own, outside::linear)) == "needs a slope");
  CHECK(REFUSAL(factors({0, 1}, {2}, own, outside::linear)) == "needs a slope");
}

TEST_CASE("a fit takes braced sites, and a prediction's type is easy to name") {
  const auto k = fit_kriging({{0, 0}, {1, 0}, {0, 1}}, {1, 2, 3}, covariance::exponential(1));
  const prediction<> at_site = k.predict({1, 0});
  CHECK((at_site.mean == 2 && at_site.variance == 0));
}

TEST_CASE("bad kriging models are refused") {
  const numbers x{0, 1, 2};
  CHECK(REFUSAL(kriging(x, x, covariance::exponential(0))) == "length must be from");
  CHECK(REFUSAL(kriging(x, x, covariance::exponential(1, missing))) == "variance must be from");
  CHECK(REFUSAL(kriging(x, x, covariance::exponential({1, 2}))) == "2 lengths, but the sites have 1");
  CHECK(REFUSAL(kriging(points(x, x, x, x), x, covariance::spherical(1))) == "isn't valid in 4 dimensions");
  CHECK(REFUSAL(kriging(x, x, covariance{}, {.noise = -1})) == "the noise must be finite and not negative");
  CHECK(REFUSAL(kriging(x, x, covariance{}, {.neighbours = -1})) == "can't be negative");
  CHECK(REFUSAL(kriging(x, {0.0, inf, 1.0}, covariance{})) == "values[1] = inf is not finite");
  CHECK(REFUSAL(kriging(x, {1.7e308, 2.0, 1.0}, covariance{}, {.noise = 1})) == "values[0] is beyond 1e+280");
  CHECK(REFUSAL(kriging(points(x, x), x, covariance{}, {.trend = trend::linear})) == "span every dimension");
  const numbers many = linspace(0, 1, 20001);
  CHECK(REFUSAL(kriging(many, many, covariance{})) == "more than the limit of 20000; set the option neighbours");
  CHECK(kriging(many, many, covariance{}, {.trend = trend::linear, .neighbours = 4})(0.123456) == about(0.123456));
}
