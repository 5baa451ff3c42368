#include "support/testing.hpp"

namespace {

using spot = std::array<double, 2>;
using spots = std::vector<spot>;

const spots three_legs{{0, 0}, {3, 4}, {9, 4}, {9, 0}};

double apart(const spot& a, const spot& b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }

/// A walk that turns by up to that angle at each step, and so winds and crosses itself.
spots wandering(dice& roll, std::size_t n, double turn) {
  spots walk{{0, 0}};
  for (double heading = 0; walk.size() < n; heading += roll.between(-turn, turn)) {
    const double step = std::pow(10.0, roll.between(-1, 0.5));
    walk.push_back({walk.back()[0] + step * std::cos(heading), walk.back()[1] + step * std::sin(heading)});
  }
  return walk;
}

spots on_circle(std::size_t n, double radius) {
  return mapped(linspace(0, 2 * std::acos(-1.0), n),
                [&](double a) { return spot{radius * std::cos(a), radius * std::sin(a)}; });
}

}  // namespace

TEST_CASE("the worked example of a path, in any units") {
  for (const double unit : {1.0, 1e-300, 1e300}) {
    const spline_path road(mapped(three_legs, [&](spot p) { return spot{p[0] * unit, p[1] * unit}; }));
    CHECK(road.length() / unit == about(15.6025851538642, 1e-12));
    CHECK(apart(road(7 * unit), {4.77310367229963 * unit, 4.69594152854434 * unit}) < 1e-9 * unit);
    CHECK(road.curvature(7 * unit) * unit == about(-0.129682608153935, 1e-10));
    const path_point<> nearest = road.closest({6 * unit, 7 * unit});
    CHECK((nearest.s / unit == about(8.36451523940946, 1e-10) && nearest.distance / unit == about(2.10373804697456)));
  }
  CHECK(spline_path({{0, 0}, {3, 4}}).length() == about(5));
}

TEST_CASE("a path is the spline over its chords, by its true length") {
  dice roll(182);
  for (const ends choice : {ends::natural, ends::not_a_knot, ends::periodic}) {
    spots corners = wandering(roll, 12, 3);
    const spline_path path(corners, choice);
    if (choice == ends::periodic) corners.push_back(corners[0]);
    numbers u{0};
    for (std::size_t i = 1; i < corners.size(); ++i) u.push_back(u.back() + apart(corners[i], corners[i - 1]));
    const cubic_spline curve(u, corners, choice);
    // Simpson's rule, from each corner to the next.
    const auto speed = [&](double at) { return apart(curve.derivative(at), {}); };
    double s = 0;
    double worst = 0;
    for (std::size_t i = 1; i < u.size(); ++i) {
      const numbers t = linspace(u[i - 1], u[i], 2001);
      for (std::size_t k = 1; k < t.size(); ++k) {
        s += (t[k] - t[k - 1]) * (speed(t[k - 1]) + 4 * speed((t[k - 1] + t[k]) / 2) + speed(t[k])) / 6;
        worst = std::max(worst, apart(path(std::min(s, path.length())), curve(t[k])));
      }
    }
    CHECK((worst < 1e-10 * s && path.length() == about(s, 1e-11)));
    corners.resize(12);
    const numbers q = roll.values(300, 0, path.length());
    at_every_level([&] {
      CHECK(path.evaluate(path.stations()) == corners);
      const spots batch = path.evaluate(q);
      for (std::size_t k = 0; k < q.size(); ++k) REQUIRE(apart(batch[k], path(q[k])) < 1e-13);
    });
  }
}

TEST_CASE("closest finds the nearest point of a path that winds and crosses itself") {
  dice roll(183);
  for (int trial = 0; trial < (full_size ? 24 : 4); ++trial) {
    const spline_path path(wandering(roll, 2 + roll.below(80), trial % 4 < 2 ? 3.1 : 0.8),
                           trial % 2 == 0 ? ends::natural : ends::periodic);
    const spots fine = path.evaluate(linspace(0, path.length(), 20'000));
    for (int k = 0; k < 30; ++k) {
      const double reach = std::pow(10.0, roll.between(-2, 2.5));
      const spot on = fine[roll.below(fine.size())];
      const spot q{on[0] + roll.between(-reach, reach), on[1] + roll.between(-reach, reach)};
      double least = inf;
      for (const spot& p : fine) least = std::min(least, apart(p, q));
      const auto [s, distance] = path.closest(q);
      REQUIRE(distance <= least + 1e-12);
      REQUIRE(apart(path(s), q) == about(distance, 1e-12));
      REQUIRE(path.closest(on).distance < 1e-12);
    }
  }
}

TEST_CASE("closest keeps its digits in map coordinates, and from far away") {
  const spline_path road(mapped(three_legs, [](spot p) { return spot{p[0] + 5e5, p[1] + 6e6}; }));
  for (const double s : linspace(road.stations()[1] - 1e-4, road.stations()[1] + 1e-4, 41)) {
    const spot p = road(s);
    const spot t = road.tangent(s);
    CHECK(road.closest({p[0] - t[1], p[1] + t[0]}).s == about(s, 1e-8));
  }
  const spline_path path(three_legs);
  for (const double height : {1e12, 1e300}) {
    const auto [s, distance] = path.closest({0.0, height});
    CHECK((path.tangent(s)[1] == about(0, 1e-9) && distance == about(height, 1e-11)));
  }
  CHECK((path.closest({-1, -1}).s == 0 && path.closest({9, -1}).s == path.length()));
  CHECK((std::isnan(path.closest({missing, 0.0}).s) && std::isnan(path.closest({inf, 0.0}).distance)));
}

TEST_CASE("a closed path wraps, and takes a closing point that is off by rounding") {
  const spots ring = on_circle(201, 2);
  const spline_path lap(ring, ends::periodic);
  CHECK(lap.length() == about(4 * std::acos(-1.0), 1e-8));
  CHECK((lap.stations().size() == 201 && lap.stations().back() == lap.length()));
  for (const double s : {0.0, 1e-9, 1.0, lap.length(), -3.0, 100.0}) {
    CHECK(apart(lap(s), {2 * std::cos(s / 2), 2 * std::sin(s / 2)}) < 1e-6);
    CHECK(apart(lap.tangent(s), {-std::sin(s / 2), std::cos(s / 2)}) < 1e-6);
    CHECK(lap.curvature(s) == about(0.5, 1e-4));
  }
  CHECK(spline_path(reversed(ring), ends::periodic).curvature(1) == about(-0.5, 1e-4));
  CHECK(lap.closest({0, 0}).distance == about(2, 1e-8));
}

TEST_CASE("a joint that repeats a point to rounding counts once") {
  const spline_path straight({{0, 0.3}, {10, 0.3}, {10, 0.1 + 0.2}, {20, 0.3}});
  CHECK(distance_between(straight.stations(), numbers{0, 10, 10, 20}) < 1e-13);
  CHECK(straight.tangent(10)[0] == about(1));

  const auto as_float = [](const spot& p) { return spot{through_float(p[0]), through_float(p[1])}; };
  const auto next_float = [](const spot& p) { return spot{p[0], std::nextafter(static_cast<float>(p[1]), 1e9F)}; };
  for (const spot& origin : {spot{0, 0}, {-3.1, -4.1}, {1000.1, -2000.1}, {500000.1, 5400000.1}}) {
    const spots road = mapped(three_legs, [&](spot p) { return spot{p[0] + origin[0] + 0.1, p[1] + origin[1] + 0.1}; });
    // Point k gets copies, which for the first point of a closed path are at the end.
    const auto check = [&](const spots& once, std::size_t k, const spots& copies) {
      for (const ends choice : {ends::natural, ends::periodic}) {
        INFO("origin " << origin[0] << ", point " << k << ", closed " << (choice == ends::periodic));
        const std::size_t place = k == 0 && choice == ends::periodic ? once.size() : k + 1;
        spots twice = once;
        twice.insert(twice.begin() + static_cast<std::ptrdiff_t>(place), copies.begin(), copies.end());
        spots moved = once;
        if (k > 0) moved[k] = copies.back();
        const spline_path wanted(moved, choice), path(twice, choice);
        numbers s(wanted.stations().begin(), wanted.stations().end());
        s.insert(s.begin() + static_cast<std::ptrdiff_t>(place), copies.size(),
                 place == k + 1 ? s[k] : wanted.length());
        CHECK(distance_between(path.stations(), s) < 1e-12);
      }
    };
    for (std::size_t k = 0; k < road.size(); ++k) {
      const auto [x, y] = road[k];
      const double bit = 2e-16 * (std::abs(y) + 1);
      check(road, k, {{x, y + 5 * bit}});
      check(road, k, {{x, y + bit}, {x, y + bit}, {x - bit, y - bit}});
      if (origin[0] < 1e5) check(road, k, {as_float(road[k])});
      if (origin[0] > 1e5) check(road, k, {{x + 1e-3, y}});
      check(mapped(road, as_float), k, {next_float(as_float(road[k]))});
    }
  }
}

TEST_CASE("short steps of a path are kept, unless they are rounding") {
  const auto meets_all = [](const spots& corners) {
    const spline_path path(corners);
    return path.evaluate(path.stations()) == corners;
  };
  CHECK(meets_all({{0, 0}, {10, 0}, {10, 1e-3}, {20, 0}}));
  CHECK(meets_all({{5e5, 54e5}, {500010, 54e5}, {500010, 5400000.5}, {500020, 54e5}}));
  CHECK(meets_all({{5e5, 5e6}, {5e5, 5003000}, {5e5, 5003002}, {503000, 5003002}}));
  CHECK(meets_all(mapped(linspace(0, 1e-6, 101), [](double d) { return spot{5e5 + d, 54e5}; })));
}

TEST_CASE("a stretch of a path is measured however small it is beside the rest") {
  for (const double step : {1e-155, 1e-158, 1e-161, 1e-200}) {
    const spline_path path({{0.0, 0.0}, {3 * step, 4 * step}, {6 * step, 8 * step}, {0.6, 0.8}});
    CHECK(path.stations()[1] / step == about(5));
    CHECK(path(7.5 * step)[1] / step == about(6, 1e-10));
  }
}

TEST_CASE("a path that turns straight back has a cusp") {
  const spline_path there_and_back({{0, 0}, {0.3, 0.4}, {0, 0}});
  CHECK(there_and_back.length() == about(1));
  const double cusp = there_and_back.stations()[1];
  CHECK((std::isnan(there_and_back.tangent(cusp)[0]) && std::isnan(there_and_back.curvature(cusp))));
  for (const double s : {0.1, 0.5 - 1e-7, 0.5 + 1e-9, 0.8}) {
    CHECK(there_and_back(s)[1] == about(0.8 * std::min(s, 1 - s), 1e-10));
    CHECK(there_and_back.tangent(s)[0] == about(s < 0.5 ? 0.6 : -0.6, 1e-9));
  }
  // Here the cusp is between two points.
  const cubic_spline x({0, 2, 3}, {0, 2, 1});
  const double furthest = x(x.solve(0, 1).at(0));
  const spline_path overshoot({{0, 0}, {2, 0}, {1, 0}});
  CHECK(overshoot.length() == about(2 * furthest - 1, 1e-10));
  for (const double s : linspace(1.9, 2.2, 50))
    CHECK(overshoot(s)[0] == about(furthest - std::abs(s - furthest), 1e-10));
  CHECK(overshoot.closest({5, 0}).s == about(furthest, 1e-10));
}

TEST_CASE("the ends and the rules of a path") {
  const spline_path steered(three_legs, ends::clamped(spot{0, 50}, spot{-3, -4}),
                            outside::sides(outside::linear, outside::hold));
  CHECK((apart(steered.tangent(0), {0, 1}) < 1e-15 && apart(steered.tangent(99), {-0.6, -0.8}) < 1e-15));
  const spots beyond = steered.evaluate({-2, 99});
  CHECK((apart(beyond[0], {0, -2}) < 1e-15 && beyond[1] == three_legs.back()));
  CHECK((steered.curvature(-1) == 0 && steered.curvature(99) == steered.curvature(steered.length())));
  CHECK(steered.length() == about(spline_path(three_legs, ends::clamped(spot{0, 1}, spot{-0.6, -0.8})).length()));
  const spline_path open(three_legs, outside::nan);
  CHECK((std::isnan(open(-1)[0]) && std::isnan(open.tangent(-1)[1]) && std::isnan(open.curvature(missing))));
  CHECK(OUTSIDE(spline_path(three_legs).tangent(16)) == "spline_path: s = 16 is off the path, whose length is 15.6");
  CHECK(REFUSAL(spline_path(three_legs, outside::extend)) == "must be outside::error, nan, hold or linear");
  CHECK(REFUSAL(spline_path(three_legs, ends::periodic, outside::hold)) == "no outside rule but outside::wrap");
  CHECK(REFUSAL(spline_path(three_legs, ends::clamped(0, 0))) == "is a direction");
  CHECK(REFUSAL(spline_path(spots(3, {1, 2}))) == "at least 2 different points");
  CHECK(REFUSAL(spline_path({{0, 0}, {1, inf}})) == "points[1] = (1, inf) is not finite");
  CHECK(REFUSAL(spline_path({{-1e308, 0}, {1e308, 0}})) == "its length overflows");
  CHECK(REFUSAL(spline_path<2>().closest({0, 0})) == "it is empty");
}

TEST_CASE("a path of floats meets its points, though some are too close for s to tell") {
  std::vector<std::array<float, 2>> corners{{-4096, 0}, {0, 0}, {0, 0}, {1e-5F, 0}};
  // After a leap to the rest, they would count as repeats.
  while (corners.back()[0] < 1) corners.push_back({3 * corners.back()[0], 0});
  const spline_path path(corners);
  const auto s = path.stations();
  CHECK((s[1] == s[2] && s[2] == s[5] && path(s[5]) == corners[5] && path(s[6]) == corners[6]));
  const spline_path lap({{5e5F, 5e6F}, {500100.F, 5e6F}, {500100.F, 5000100.F}, {5e5F, 5000006.F}}, ends::periodic);
  CHECK(lap(lap.stations()[3]) == std::array{5e5F, 5000006.F});
  CHECK(path.closest({5e-6F, -1e-3F}).s == s[1]);
}
