#include "support/grids.hpp"

TEST_CASE("a log_grid reproduces a power law times an exponential") {
  const auto law = [](double a, double b) { return 3e-20 * std::pow(a, 2.5) * std::exp(-b); };
  const numbers a{1e9, 1e3, 1, 1e-8}, b{0, 1, 5};
  numbers z, by_column(12);
  for (std::size_t i = 0; i < 12; ++i) z.push_back(by_column[i % 3 * 4 + i / 3] = law(a[i / 3], b[i % 3]));
  const auto both = axes(logs(a), b);
  const auto q = points({1e-8, 3e-3, 7.0, 1e9, 1e11, 1e-9}, {0.0, 0.3, 4.0, 5.0, -1.0, 7.0});
  for (const log_grid<2>& g : {log_grid(both, logs(z), outside::linear),
                               log_grid(both, logs(column_major(by_column)), method::pchip(), outside::extend),
                               log_grid(both, column_major(logs(by_column)),
                                        per_axis(method::cubic_spline(), method::catmull_rom()), outside::linear)}) {
    at_every_level([&] {
      const numbers batch = g.evaluate(q);
      for (std::size_t k = 0; k < q.size(); ++k) {
        const double wanted = law(q[k][0], q[k][1]);
        const auto slopes = g.gradient(q[k]);
        CHECK(distance_between(
                  numbers{batch[k] / wanted, g(q[k]) / wanted, slopes[0] * q[k][0] / wanted, slopes[1] / wanted},
                  numbers{1, 1, 2.5, -1}) < 1e-12);
      }
    });
    CHECK((std::isnan(g(0, 1)) && std::isnan(g.evaluate({{-1, 1}})[0]) && std::isnan(g.gradient({0, 1})[1])));
    CHECK((g.rank() == 2 && g.knots(0)[1] == 1 && g.domain(0) == interval<double>{1e-8, 1e9}));
  }
}

TEMPLATE_TEST_CASE("a log_grid is the grid of the logarithms", "", float, double) {
  using list = std::vector<TestType>;
  dice roll(141);
  const list a = mapped(roll.knots<TestType>(7), [](TestType t) { return std::exp(3 * t); });
  const list b = roll.knots<TestType>(5);
  const list z = mapped(roll.values<TestType>(35), [](TestType t) { return std::exp(20 * t); });
  const auto ln = [](double t) { return std::log(t); };
  const auto rules = per_axis(outside::sides(outside::hold, outside::fill(-1)), outside::wrap);
  const grid plain(axes(mapped(a, ln), with_period(numbers(b.begin(), b.end()), 8)), mapped(z, ln), method::pchip(),
                   rules);
  log_grid<dynamic, TestType> g(axes(logs(a), with_period(b, 8)), logs(list(35, 1)), method::pchip(), rules);
  g.update(z);
  list q;
  for (int k = 0; k < 300; ++k)
    q.insert(q.end(),
             {static_cast<TestType>(std::exp(roll.between(-1, 25))), static_cast<TestType>(roll.below(200)) / 8 - 9});
  at_every_level([&] {
    const list batch = g.evaluate(q);
    double worst = 0;
    for (std::size_t k = 0; k < 300; ++k) {
      const double wanted = q[2 * k] > a.back() ? -1 : std::exp(plain(ln(q[2 * k]), q[2 * k + 1]));
      worst = std::max({worst, std::abs(batch[k] / wanted - 1), std::abs(g(q[2 * k], q[2 * k + 1]) / wanted - 1)});
    }
    CHECK(worst < 1000 * std::numeric_limits<TestType>::epsilon());
  });
  CHECK(g(a[2], b[3]) / z[13] == about(1, 20 * std::numeric_limits<TestType>::epsilon()));
  CHECK((g(0, b[1]) == g(a[0], b[1]) && g.gradient({0, b[1]})[0] == 0 && g.gradient({1e30, 0}) == list{0, 0}));
}

TEST_CASE("a log_grid refuses what has no logarithm, and names it in the caller's terms") {
  const auto both = axes(logs({100, 1}), {0, 1});
  const numbers z{1, 2, 3, 4};
  log_grid g(both, logs(z));
  CHECK(OUTSIDE(g(0, 0)) == "batten::log_grid, axis 0: x = 0 is outside the domain [1, 100]");
  CHECK(OUTSIDE(g.evaluate({{1, 0}, {200, 0}})) == "xs[1] = 200");
  CHECK(REFUSAL(g.update({1, 0, 3, 4})) == "values[1] = 0 is not positive");
  CHECK(REFUSAL(g.update(borrow(z))) == "can't follow borrowed values");
  CHECK(g(10, 0) == about(std::sqrt(3.0)));
  CHECK(log_grid(both, {1, -2, 3, 4})(10, 1) == about(1));
  CHECK(REFUSAL(log_grid(both, {missing, 2.0, 3.0, 4.0}, method::akima())) == "values[0] = nan");
  CHECK(REFUSAL(log_grid(both, z).update(logs(z))) == "without logs() on its values");
  CHECK(REFUSAL(log_grid(axes({0, 1}, logs({-1, 1})), z)) == "axis 1: x[0] = -1 is not positive");
  CHECK(REFUSAL(log_grid(axes(logs({1.0, 1e20, std::nextafter(1e20, inf)})), {1, 2, 3})) == "too close");
  CHECK(REFUSAL(log_grid(both, z, outside::wrap)) == "doesn't repeat");
  const log_grid<2> moved = std::move(g);
  CHECK(REFUSAL(log_grid<2>()(1, 1)) == "batten::log_grid: it is empty");
  CHECK(std::isnan(moved(missing, 9)));
}
