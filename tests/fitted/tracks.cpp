// Paths that are centripetal, followed through a crossing, or near noisy fixes.
#include "support/testing.hpp"

namespace {

using spot = std::array<double, 2>;
const double full_turn = 2 * std::acos(-1.0);

/// With normal errors of that size.
std::vector<spot> with_noise(std::vector<spot> all, double sigma, dice& roll) {
  for (spot& p : all) {
    const double size = sigma * std::sqrt(-2 * std::log(1 - roll.between(0, 1))), angle = roll.between(0, full_turn);
    p = {p[0] + size * std::cos(angle), p[1] + size * std::sin(angle)};
  }
  return all;
}

double way_between(const spot& a, const spot& b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }

}  // namespace

TEST_CASE("a centripetal path") {
  const std::vector<spot> corners{{0, 0}, {3, 4}, {9, 4}, {9, 0}};
  CHECK(spline_path(corners, path_rule::centripetal).length() == about(15.5823057986, 1e-10));
  CHECK(spline_path(corners, path_rule::chordal).length() == spline_path(corners).length());
  // A direction at an end means the same in any units.
  const auto steered = [&](double unit) {
    const auto scaled = mapped(corners, [&](const spot& p) { return spot{p[0] * unit, p[1] * unit}; });
    return spline_path(scaled, path_rule::centripetal, ends::clamped(spot{1, 0}, spot{0, -5}), outside::hold);
  };
  CHECK(steered(1e5).length() == about(1e5 * steered(1).length(), 1e-10));
  CHECK(distance_between(steered(3).tangent(99), spot{0, -1}) < 1e-14);
}

TEST_CASE("the closest point of a stretch, by brute force") {
  dice roll(291);
  const auto eight = mapped(linspace(0, full_turn * 0.99, 100),
                            [](double a) { return spot{100 * std::sin(a), 40 * std::sin(2 * a)}; });
  for (const spline_path<2>& path :
       {spline_path(eight, ends::periodic), spline_path(eight, outside::linear), spline_path(eight)}) {
    const bool is_clipped = OUTSIDE(path(-1)) == "off the path";
    for (int trial = 0; trial < 40; ++trial) {
      const spot q{roll.between(-120, 120), roll.between(-50, 50)};
      const double from = roll.between(-1, 2) * path.length(), to = from + std::pow(10, roll.between(-1, 3));
      const double lo = is_clipped ? std::max(from, 0.0) : from, hi = is_clipped ? std::min(to, path.length()) : to;
      if (lo > hi) {
        CHECK(REFUSAL(path.closest(q, from, to)) == "holds none of the path");
        continue;
      }
      const auto [s, distance] = path.closest(q, from, to);
      CHECK((lo <= s && s <= hi));
      CHECK(way_between(path(s), q) == about(distance, 1e-8));
      const numbers all =
          mapped(path.evaluate(linspace(lo, hi, 400)), [&](const spot& p) { return way_between(p, q); });
      CHECK(distance <= *std::min_element(all.begin(), all.end()) + 1e-7);
    }
    CHECK(path.closest({3, 9}, -inf, inf).distance <= path.closest({3, 9}).distance + 1e-12);
    CHECK(path.closest({3, 9}, 7, 7).s == 7);
    CHECK(std::isnan(path.closest({missing, 9.0}, 0, 9).s));
    CHECK(REFUSAL(path.closest({3, 9}, 8, 7)) == "the range from s = 8 to 7");
    CHECK(REFUSAL(path.closest({3, 9}, missing, 7)) == "the range from s = nan to 7");
  }
}

TEST_CASE("a noisy circle with a stop keeps its curvature and length") {
  dice roll(292);
  for (std::size_t trial = 0; trial < 12; ++trial) {
    auto truth = mapped(linspace(0, 599, 600), [](double k) {
      return spot{5e5 + 300 * std::cos(k * full_turn / 600), 5e6 + 300 * std::sin(k * full_turn / 600)};
    });
    const std::size_t stop = std::array<std::size_t, 3>{0, 250, 599}[trial % 3];
    truth.insert(truth.begin() + static_cast<std::ptrdiff_t>(stop), 100, spot(truth[stop]));
    const spline_path path(with_errors(with_noise(truth, 3, roll), 3), trial % 2 == 0 ? ends::natural : ends::periodic);
    CHECK(path.length() == about(300 * full_turn, 0.01));
    const numbers curvatures =
        mapped(linspace(0, path.length(), 1000), [&](double s) { return std::abs(path.curvature(s)); });
    CHECK(*std::max_element(curvatures.begin(), curvatures.end()) < 3.0 / 300);
    const auto stations = path.stations();
    REQUIRE(stations.size() == truth.size());
    CHECK(std::is_sorted(stations.begin(), stations.end()));
    double worst = 0;
    for (std::size_t i = 0; i < truth.size(); ++i) worst = std::max(worst, way_between(path(stations[i]), truth[i]));
    CHECK(worst < 4 * 3);
  }
}

TEST_CASE("a stray fix, a wild one with a large error, an overlap and a short walk") {
  const auto circle = [](double laps) {
    return mapped(linspace(0, laps * full_turn, static_cast<std::size_t>(500 * laps)),
                  [](double a) { return spot{300 * std::cos(a), 300 * std::sin(a)}; });
  };
  const auto check_round = [](const spline_path<2>& path) {
    CHECK(path.length() == about(300 * full_turn, 0.01));
    const numbers curvatures =
        mapped(linspace(0, path.length(), 2000), [&](double s) { return std::abs(path.curvature(s)); });
    CHECK(*std::max_element(curvatures.begin(), curvatures.end()) < 3.0 / 300);
  };
  std::vector<spot> strayed = circle(1);
  for (double& coordinate : strayed[100]) coordinate *= 1.05;
  check_round(spline_path(with_errors(strayed, 3)));
  dice roll(295);
  for (const double laps : {1.01, 1.03, 1.2})
    check_round(spline_path(with_errors(with_noise(circle(laps), 3, roll), 3), ends::periodic));

  const auto straight = mapped(linspace(0, 995, 200), [](double s) { return spot{s, 0}; });
  for (const std::size_t wild : {0U, 100U, 199U}) {
    std::vector<spot> fixes = straight;
    numbers errors(200, 3);
    fixes[wild] = {wild == 199 ? 2000.0 : -300.0, 400};
    errors[wild] = 1e6;
    const spline_path path(with_errors(fixes, errors));
    CHECK(path.length() == about(wild == 100 ? 995 : 990, 1e-4));
    CHECK(path(path.stations()[98])[0] == about(490, 1e-4));
  }
  CHECK(spline_path(with_errors(points(linspace(0, 25, 26), numbers(26)), 3)).length() == about(25, 1e-6));
}

TEST_CASE("a noisy track keeps a street corner, and its straights stay straight") {
  dice roll(293);
  for (const double step : {0.5, 3.0, 12.0}) {
    const auto truth = mapped(linspace(-600, 600, static_cast<std::size_t>(1200 / step) + 1),
                              [](double s) { return spot{std::min(s, 0.0), std::max(s, 0.0)}; });
    const spline_path path(with_errors(with_noise(truth, 3, roll), 3));
    CHECK(path.closest({0, 0}).distance < 3.5 * 3);
    CHECK(path.length() == about(1200, 0.015));
    for (const double s : linspace(0, 400, 50)) CHECK(std::abs(path.curvature(s)) < 1.0 / 300);
  }
}

TEST_CASE("fixes with errors of their own, tiny errors, and bad ones") {
  const std::vector<spot> fixes{{0, 0}, {30, 40}, {900, -400}, {90, 40}, {90, 0}};
  const spline_path path(with_errors(fixes, {1e-9, 1e-9, 1e3, 1e-9, 1e-9}), outside::hold);
  CHECK(path.length() == about(156.02585, 1e-6));
  CHECK(way_between(path(path.stations()[3]), fixes[3]) < 1e-7);
  CHECK(spline_path(with_errors(std::vector<std::array<float, 3>>{{0, 0, 0}, {20, 30, 60}}, 1)).length() ==
        about(70, 1e-6));
  CHECK(REFUSAL(spline_path(with_errors(fixes, 1e3))) == "too close together, beside their standard errors");
  CHECK(REFUSAL(spline_path(with_errors(fixes, 0))) == "that of points[0] is 0");
  CHECK(REFUSAL(spline_path(with_errors(fixes, {1, 2}))) == "5 values but 2 standard errors");
  CHECK(REFUSAL(spline_path(with_errors(fixes, 1), ends::not_a_knot)) == "ends::natural or ends::periodic");
}
