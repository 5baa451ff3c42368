#include "support/testing.hpp"

#include <array>

namespace of_smoothing_grid {

template <std::size_t N>
struct survey {
  grid_axes<N> knots;
  std::vector<std::array<double, N>> sites;
  numbers z;

  /// As in dense_surfaces.py.
  survey(const std::vector<std::size_t>& lengths, const std::string& layout, std::size_t count) {
    for (std::size_t a = 0; a < N; ++a) {
      knots[a] = mapped(linspace(0, lengths[a] - 1, lengths[a]), [](double k) { return k + 0.3 * std::sin(2 * k); });
    }
    for (const double i : linspace(1, count, count)) {
      std::array<double, N> u{};
      for (std::size_t a = 0; a < N; ++a) u[a] = std::fmod(i * std::sqrt(std::array{2, 3, 5}[a]), 1);
      if (layout == "lines") u[1] = std::fmod(i, 4) / 5 + 0.3 * u[0] + 0.01 * std::sin(9 * u[0]) + 0.02;
      for (double& one : u) one *= layout == "corner" ? 0.15 : 1;
      z.push_back(std::sin(5 * u[0]) * std::cos(4 * u[N - 1]) + 0.1 * std::fmod(i * std::sqrt(7), 1));
      for (std::size_t a = 0; a < N; ++a) u[a] *= knots[a].back();
      sites.push_back(u);
    }
  }

  smoothing_grid<N> fit(const smoothing& choice) const { return {knots, sites, z, choice}; }

  double misfit(const grid<N>& g) const {
    double sum = 0;
    for (std::size_t i = 0; i < z.size(); ++i) sum += std::pow(g(sites[i]) - z[i], 2);
    return sum;
  }
};

struct dense_surface {
  std::vector<std::size_t> lengths;
  std::string layout;
  std::size_t count;
  double lambda, freedom;
  numbers some_values;
};

const dense_surface dense_surfaces[] = {
#include "dense_surfaces.inc"
};

template <std::size_t N>
void check_against(const dense_surface& dense) {
  const survey<N> s(dense.lengths, dense.layout, dense.count);
  const smoothing_grid g = s.fit(smoothing::lambda(dense.lambda));
  const numbers values = g.resample(s.knots);
  numbers some;
  for (std::size_t k = 0; k < 10; ++k) some.push_back(values[k * (values.size() - 1) / 9]);
  CHECK(distance_between(some, dense.some_values) < 1e-8 * distance_between(values, numbers(values.size())));
  CHECK(std::abs(g.freedom() - dense.freedom) <
        (values.size() <= 2048 ? 1e-6 * dense.freedom : std::sqrt(dense.freedom)));
}

TEST_CASE("a smoothing grid agrees with a dense solve, from nearly interpolating to nearly flat") {
  for (const dense_surface& dense : dense_surfaces) {
    INFO(dense.lengths[0] << " knots, " << dense.layout << ", lambda " << dense.lambda);
    const auto check = [&] { dense.lengths.size() == 2 ? check_against<2>(dense) : check_against<3>(dense); };
    if (dense.lengths[0] < 10 || dense.lambda == 1e4) {
      at_every_level(check);
    } else if (full_size) {
      check();
    }
  }
}

TEST_CASE("a smoothing grid gives the worked example") {
  const smoothing_grid fit(axes({0, 1, 2, 3}, {0, 1.5, 3}), {{0, 0}, {2, 0}, {0, 2}, {3, 3}, {1, 1.5}}, {1, 5, 7, 2, 4},
                           smoothing::lambda(0.5), outside::hold);
  CHECK(fit(1, 0.5) == about(3.71388584712554));
  CHECK(fit.freedom() == about(3.77581592707778));
  CHECK(fit.lambda() == 0.5);
  grid<2> table;
  table = fit;
  CHECK(table(1, -9) == fit(1, 0));
  CHECK(fit.view()(1, 0.5) == about(3.71388584712554));
  CHECK(REFUSAL(smoothing_grid<2>().lambda()) == "smoothing_grid");
}

TEST_CASE("a smoothing grid keeps a plane at any lambda") {
  for (const std::size_t length : {2U, 9U, full_size ? 60U : 20U}) {
    survey<2> s({length, length + 1}, "corner", 50);
    const auto plane = [](const std::array<double, 2>& p) { return 7 + 2 * p[0] - 3 * p[1]; };
    s.z = mapped(s.sites, plane);
    const std::array far_corner{s.knots[0].back(), s.knots[1].back()};
    for (const double lambda : {1e-6, 1.0, 1e12, 1e300, inf}) {
      CHECK(s.fit(smoothing::lambda(lambda))(far_corner) == about(plane(far_corner), 1e-9));
    }
    CHECK(s.fit(smoothing::gcv).lambda() == inf);
    CHECK(s.fit(smoothing::gcv).freedom() == 3);
  }
  const auto corners = points({0, 1, 0, 1, 0}, {0, 0, 1, 1, 0}, {0, 0, 0, 0, 1});
  const smoothing_grid closest(axes({0, 1}, {0, 1}, {0, 0.5, 1}), corners, {0, 0, 0, 4, 5}, smoothing::freedom(4));
  CHECK(closest(1, 1, 1) == about(9));
}

TEST_CASE("a raster that varies along one axis gives the smoothing spline") {
  const numbers x = dice(295).knots(full_size ? 300 : 30), line = dice(296).values(x.size()), y = linspace(0, 2, 9);
  const numbers areas = mapped(y, [&](double at) {
    return cubic_spline(y, mapped(y, [&](double knot) { return knot == at ? 1.0 : 0.0; })).integral(0, 2);
  });
  numbers z, errors;
  for (std::size_t k = 0; k < x.size() * y.size(); ++k) {
    z.push_back(line[k / y.size()]);
    errors.push_back(1 / std::sqrt(areas[k % y.size()]));
  }
  for (const double lambda : {1e-9, 1e-3, 1e3}) {
    const smoothing_grid g(axes(x, y), with_errors(z, errors), smoothing::lambda(lambda));
    const numbers expected = smoothing_spline(x, line, smoothing::lambda(lambda)).evaluate(x);
    CHECK(distance_between(g.resample(axes(x, {0.7})), expected) < 1e-8);
  }
}

TEST_CASE("a smoothing grid doesn't depend on the origin, the units or the order of its axes") {
  const survey<2> s({12, 7}, "lines", 80);
  const numbers expected = s.fit(smoothing::lambda(0.1)).resample(s.knots);
  const auto moved = [&](double scale, double stretch, const auto& mark, double lambda) {
    const auto north = [=](double y) { return 6e6 - scale * stretch * y; };
    const auto east = [=](double x) { return 5e5 + scale * x; };
    const auto sites = mapped(s.sites, [&](const auto& p) { return std::array{north(p[1]), east(p[0])}; });
    const smoothing_grid g(axes(mapped(s.knots[1], north), mapped(s.knots[0], east)), mark(sites),
                           with_errors(mapped(s.z, [](double z) { return 100 * z - 4000; }), 5),
                           smoothing::lambda(lambda));
    numbers found;
    for (const double x : s.knots[0]) {
      for (const double y : s.knots[1]) found.push_back((g(north(y), east(x)) + 4000) / 100);
    }
    return found;
  };
  CHECK(distance_between(moved(30, 1, [](const auto& p) { return p; }, 0.1 * 900 / 25), expected) < 1e-9);
  CHECK(
      distance_between(moved(1, 1e4, [](const auto& p) { return rescaled(p, {1e4, 1}); }, 0.1 / 25), expected) < 1e-8);

  const auto narrow = [](const numbers& all) { return std::vector<float>(all.begin(), all.end()); };
  const smoothing_grid in_float(axes(narrow(s.knots[0]), narrow(s.knots[1])), s.sites, narrow(s.z),
                                smoothing::lambda(0.1));
  static_assert(std::same_as<decltype(in_float(1, 1)), float>);
  CHECK(distance_between(in_float.resample(s.knots), expected) < 1e-5);
}

TEST_CASE("a smoothing grid finds the lambda of a freedom, a misfit or the least score") {
  const survey<2> s({9, 7}, "spread", 150);
  for (const double freedom : {3.01, 12.0, 62.0}) {
    const smoothing_grid g = s.fit(smoothing::freedom(freedom));
    CHECK(s.fit(smoothing::lambda(g.lambda())).freedom() == about(freedom, 1e-6));
  }
  for (const double misfit : {0.2, 5.0}) {
    const double found = s.misfit(s.fit(smoothing::misfit(misfit)));
    CHECK((found <= misfit && found > misfit * (1 - 1e-6)));
  }
  CHECK(s.fit(smoothing::misfit(1e3)).lambda() == inf);
  CHECK(REFUSAL(s.fit(smoothing::misfit(1e-3))) == "the least misfit that it can reach");
  CHECK(survey<2>({9, 7}, "spread", 9).fit(smoothing::misfit(0)).freedom() == about(9, 1e-6));

  const auto score = [&](const smoothing_grid<2>& g) { return s.misfit(g) / std::pow(150 - g.freedom(), 2); };
  const smoothing_grid best = s.fit(smoothing::gcv);
  for (const double power : linspace(-14, 9, 47)) {
    CHECK(score(best) <= score(s.fit(smoothing::lambda(std::exp(power)))) * (1 + 1e-6));
  }

  survey<2> twice = s;
  twice.sites.insert(twice.sites.end(), s.sites.begin(), s.sites.end());
  twice.z.insert(twice.z.end(), s.z.begin(), s.z.end());
  CHECK(twice.fit(smoothing::gcv).lambda() == about(best.lambda()));
}

TEST_CASE("cross-validation on a large grid removes most of the noise, and repeats") {
  if (!full_size) return;
  const survey<2> s({70, 60}, "spread", 6000);
  const smoothing_grid g = s.fit(smoothing::gcv);
  double worst = 0;
  for (const auto& [x, y] : s.sites) {
    const double truth = std::sin(5 * x / s.knots[0].back()) * std::cos(4 * y / s.knots[1].back()) + 0.05;
    worst = std::max(worst, std::abs(g(x, y) - truth));
  }
  CHECK(worst < 0.03);  // the noise is up to 0.05
  CHECK(s.fit(smoothing::lambda(g.lambda())).freedom() == g.freedom());
  CHECK(s.fit(smoothing::freedom(200)).freedom() == about(200, 2e-4));
}

TEST_CASE("a point with a tiny error is met") {
  const survey<2> s({9, 7}, "spread", 40);
  numbers errors(40, 1);
  errors[3] = errors[17] = 1e-12;
  for (const double lambda : {1e-4, 1.0, inf}) {
    const smoothing_grid g(s.knots, s.sites, with_errors(s.z, errors), smoothing::lambda(lambda));
    CHECK(g(s.sites[3]) == about(s.z[3], 1e-8));
    CHECK(g(s.sites[17]) == about(s.z[17], 1e-8));
  }
}

TEST_CASE("cross-validation isn't misled by one vague or exact sample, nor by floats on a map") {
  const survey<2> s({21, 21}, "spread", full_size ? 300 : 80);
  const numbers z = mapped(s.z, [random = dice(299)](double one) mutable { return one + random.between(-0.2, 0.2); });
  const double usual = smoothing_grid(s.knots, s.sites, z).freedom();
  const numbers x = linspace(0, 9, z.size());
  const numbers wave =
      mapped(x, [random = dice(300)](double at) mutable { return std::sin(at) + random.between(-0.2, 0.2); });
  const std::vector<float> narrow(z.begin(), z.end());
  for (const double error : {1e-12, 10.0, 1e6}) {
    numbers errors(z.size(), 0.1);
    errors[7] = error;
    CHECK(smoothing_spline(x, with_errors(wave, errors)).freedom() == about(smoothing_spline(x, wave).freedom(), 0.3));
    CHECK(smoothing_grid(s.knots, s.sites, with_errors(z, errors)).freedom() == about(usual, 0.3));
    CHECK(smoothing_grid(s.knots, s.sites, with_errors(z, errors), smoothing::freedom(30)).freedom() ==
          about(30, 1e-6));
  }

  const auto on_map = [](double at) { return 6e6 + 50 * at; };
  std::vector<float> heights(z.size());
  for (std::size_t i = 0; i < z.size(); ++i) heights[i] = narrow[i] + 5 * static_cast<float>(s.sites[i][1]);
  const auto places = mapped(s.sites, [&](const auto& p) { return std::array{on_map(p[0]), on_map(p[1])}; });
  const grid_axes<2> knots{mapped(s.knots[0], on_map), mapped(s.knots[1], on_map)};
  CHECK(smoothing_grid(knots, places, heights).freedom() == about(usual, 1e-2));
}

TEST_CASE("a smoothing grid fills a whole line of thin cells") {
  const numbers x = linspace(0, 100, 20), y = linspace(0, 1, 20);
  numbers z;
  for (std::size_t k = 0; k < 400; ++k) z.push_back(k / 20 == 3 ? missing : std::sin(x[k / 20] / 30) + y[k % 20]);
  CHECK(smoothing_grid(axes(x, y), z, smoothing::lambda(0))(x[3], 0.5) == about(std::sin(x[3] / 30) + 0.5, 1e-3));
}

TEST_CASE("a smoothing grid fills the holes of a raster") {
  CHECK(smoothing_grid(axes({0, 1}, {0, 1, 2}), {{1, missing, 3}, {4, 5, 6}}, smoothing::lambda(0))(0, 1) == about(2));
  for (const std::size_t n : {8U, full_size ? 50U : 12U}) {
    const numbers x = linspace(n - 1, 0, n), y = dice(297).knots(n + 1);
    numbers z = dice(298).values(n * (n + 1)), known, by_column(z.size());
    std::vector<std::array<double, 2>> sites;
    for (std::size_t k = 0; k < z.size(); ++k) {
      const std::size_t i = k / (n + 1), j = k % (n + 1);
      if (k % 7 == 0 || (i < n / 2 && j > n / 2)) z[k] = missing;
      if (!std::isnan(z[k])) sites.push_back({x[i], y[j]}), known.push_back(z[k]);
      by_column[j * n + i] = z[k];
    }
    const auto at_nodes = [&](const grid<2>& g) { return g.resample(axes(x, y)); };
    const smoothing_grid filled(axes(x, y), z, smoothing::lambda(0));
    CHECK(filled.evaluate(sites) == known);
    CHECK(filled.freedom() == static_cast<double>(known.size()));
    const smoothing_grid nearly(axes(x, y), sites, known, smoothing::lambda(1e-11));
    CHECK(distance_between(at_nodes(filled), at_nodes(nearly)) < 1e-6);
    CHECK(distance_between(at_nodes(smoothing_grid(axes(x, y), column_major(by_column), smoothing::lambda(2))),
                           at_nodes(smoothing_grid(axes(x, y), sites, known, smoothing::lambda(2)))) < 1e-8);
  }
}

TEST_CASE("a smoothing grid refuses bad input in words") {
  const auto square = axes({0, 0.5, 1}, {0, 0.3});
  const auto three = points({0, 1, 0}, {0, 0, 0.3});
  const numbers z{1, 2, 3};
  CHECK(smoothing_grid(square, points({0, 1, 0}, {0, 0, 0.1 + 0.2}), z)(0, 0.3) == about(3));
  CHECK(smoothing_grid(square, points({0, 1, 0}, {0, 0, through_float(0.3)}), z)(0, 0.3) == about(3));
  CHECK(REFUSAL(smoothing_grid(square, points({0, 1, 0}, {0, 0, 0.4}), z)) == "points[2] = (0, 0.4) is outside axis 1");
  CHECK(REFUSAL(smoothing_grid(square, points({0, 0.5, 1}, {0, 0.15, 0.3}), z)) == "lie along a line");
  const numbers along = linspace(0, 1, 50);
  const numbers rounded = mapped(along, [](double x) { return std::round(3000 * x) / 1e4; });
  CHECK(REFUSAL(smoothing_grid(square, points(along, rounded), along)) == "lie along a line");
  CHECK(REFUSAL(smoothing_grid(square, points({0, 1}, {0, 0}), {1, 2})) == "at least 3 points");
  CHECK(REFUSAL(smoothing_grid(square, three, {1, 2})) == "3 sites but 2 values");
  CHECK(REFUSAL(smoothing_grid(square, three, {1, 2, missing})) == "z[2] = nan");
  CHECK(REFUSAL(smoothing_grid(square, three, with_errors(z, 0))) == "standard error");
  CHECK(REFUSAL(smoothing_grid(square, three, z, smoothing::lambda(0))) == "lambda must be above 0");
  CHECK(REFUSAL(smoothing_grid(square, three, z, smoothing::freedom(4))) == "from 3 to the number of values, 3");
  CHECK(REFUSAL(smoothing_grid(square, three, z, smoothing::misfit(-1))) == "misfit must be");
  CHECK(REFUSAL(smoothing_grid(axes({0, 1}, {0}), three, z)) == "axis 1: needs at least 2");
  CHECK(REFUSAL(smoothing_grid(axes({0, 1}, {0, 1, 0.5}), three, z)) == "not sorted");
  CHECK(REFUSAL(smoothing_grid(axes({0, 1}, {0, 1e-40, 1}), three, z)) == "rescale them");
  CHECK(REFUSAL(smoothing_grid(square, z)) == "there are 3 values, but the axes need 6");
  CHECK(REFUSAL(smoothing_grid(square, {1, 2, 3, 4, 5, inf})) == "z[5] = inf");
  CHECK(REFUSAL(smoothing_grid(square, {1, missing, 3, missing, 5, missing})) == "known values lie along a line");
  CHECK(REFUSAL(smoothing_grid(square, numbers(6, missing))) == "aren't NaN");
  CHECK(REFUSAL(survey<2>({18, 15}, "lines", 300).fit(smoothing::lambda(1e-18))) == "doesn't converge");
}

}  // namespace of_smoothing_grid
