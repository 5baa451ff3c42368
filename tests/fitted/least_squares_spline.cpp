#include "support/splines.hpp"

TEST_CASE("the worked example of least squares") {
  const least_squares_spline f(seven_x, seven_y, of_degree<3>, {5});
  CHECK(distance_between(f.evaluate({-1, 3, 18}), numbers{-0.675996036350096, 0.897661444238807, 1.64662716909982}) <
        1e-13);
  CHECK(std::ranges::equal(f.knots(), numbers{-1.5, 5, 20}));
  CHECK(least_squares_spline<1>(seven_x, seven_y, {})(3) == about(0.268444771225735));
}

TEST_CASE("least squares gives back a spline on its knots, whatever the weights and units") {
  dice roll(177);
  for (int trial = 0; trial < 30; ++trial) {
    const double unit = std::pow(10.0, roll.between(-200, 200));
    const numbers sites = mapped(roll.knots(9), [&](double t) { return t * unit; });
    const b_spline<7> truth(sites, roll.values(9), ends::natural);
    numbers x = roll.queries(sites, 300);
    x.insert(x.end(), {sites.back(), x[0], sites[0], sites[4]});
    const numbers y = mapped(x, [&](double t) { return truth(t); });
    // Normal equations would square these 12 decades.
    const numbers sigma = mapped(x, [&](double) { return std::pow(10.0, roll.below(60) == 0 ? -12 : 0); });
    least_squares_spline<7> f(x, with_errors(x, sigma), reversed(numbers(sites.begin() + 1, sites.end() - 1)));
    f.update(y);
    for (const double q : roll.queries(sites, 10)) CHECK(f(q) == about(truth(q), 1e-9));
  }
}

TEST_CASE("least squares on just enough samples meets them") {
  CHECK(least_squares_spline<3>(seven_x, seven_y, {1, 5, 10})(3) ==
        about(cubic_spline(seven_x, seven_y, ends::not_a_knot)(3)));
  CHECK(least_squares_spline<1>({0, 1, 1, 2}, with_errors({0, 1, 6, 0}, {1, 1, 2, 1}), {1})(1) == about(2));
}

TEST_CASE("least squares is refused just where the samples leave a B-spline free") {
  CHECK(REFUSAL(least_squares_spline<3>(seven_x, seven_y, {16, 17, 18})) == "span from x = 16 to 20 has too few");
  CHECK(REFUSAL(least_squares_spline<3>({0, 1, 1, 2}, {0, 1, 2, 3}, {})) == "span from x = 0 to 2 has too few");
  CHECK(REFUSAL(least_squares_spline<1>({0, 1, 3, 4}, {0, 1, 2, 3}, {1, 2, 3})) == "span from x = 1 to 3 has too few");
  const numbers gappy{0, 0.1, 0.2, 3 * 0.1, 0.7, 0.8, 0.9};  // the fourth is just above 0.3
  CHECK(REFUSAL(least_squares_spline<1>(gappy, gappy, {0.3, 0.5, 0.7})) == "from x = 0.3 to 0.7 has too few");
  CHECK(REFUSAL(least_squares_spline<1>({-0.2, -0.1, 0.1 + 0.2 - 0.3, 0.4, 0.5}, {1, 2, 1, 2, 1}, {0, 0.2, 0.4})) ==
        "from x = 0 to 0.4 has too few");
  const numbers rounded = mapped(numbers{100.1, 100.2, 100.3, 100.7, 100.8}, through_float);
  CHECK(REFUSAL(least_squares_spline<1>(rounded, {1, 2, 1, 2, 1}, {100.3, 100.5, 100.7})) ==
        "from x = 100.3 to 100.7 has too few");
  for (const double copy : {0.1 + 0.2, through_float(0.3)}) {
    CHECK(REFUSAL(least_squares_spline<3>({0.0, 0.3, copy, 1.0}, {1, 2, 3, 1}, {})) == "too few different x");
  }
  // For lines, a run of knots is free if no more samples than it has knots lie between the knots beside it.
  dice roll(178);
  for (int trial = 0; trial < 300; ++trial) {
    numbers x{0, 8};
    for (const double t : linspace(0.5, 7.5, 15)) {
      if (roll.below(2) == 0) x.push_back(t);
    }
    bool is_free = false;
    for (int first = 0; first <= 8; ++first) {
      for (int last = first; last <= 8; ++last) {
        is_free = is_free ||
                  std::ranges::count_if(x, [&](double t) { return first - 1 < t && t < last + 1; }) <= last - first;
      }
    }
    CHECK((REFUSAL(least_squares_spline<1>(x, x, linspace(1, 7, 7))) == "don't determine it") == is_free);
  }
}

TEST_CASE("least squares refuses knots that aren't inner ones") {
  const auto on = [](const numbers& knots) { return REFUSAL(least_squares_spline<1>(seven_x, seven_y, knots)); };
  CHECK(on({-1.5, 5}) == "inner_knots[0] = -1.5 is not between the least x, -1.5, and the greatest, 20");
  CHECK(on({5, 5}) == "sorted and all different");
  CHECK(on({1, 10, 5}) == "inner_knots[2] = 5 follows 10");
  CHECK(on({missing}) == "inner_knots[0] = nan");
  CHECK(REFUSAL(least_squares_spline<1>().update({1})) == "it is empty");
}
