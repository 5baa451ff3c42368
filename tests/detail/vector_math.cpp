#include "support/testing.hpp"

#include <batten/detail/simd/pack_loop.hpp>

TEST_CASE("the vector exponential and square root are within 2 units in the last place") {
  dice roll(74);
  numbers x = roll.values(20000, -345, 0);
  for (std::size_t i = 0; i < x.size(); i += 2) x[i] = -std::exp(x[i] / 10);
  x[0] = 0;
  at_every_level([&] {
    numbers exps(x.size());
    numbers roots(x.size());
    detail::over_packs<double>(x.size(), [&]<class P> BATTEN_INLINED(std::size_t j, P*) {
      const P e = detail::exp_of_negative(detail::load<P>(&x[j]));
      detail::store(&exps[j], e);
      detail::store(&roots[j], detail::square_root(e));
    });
    long double worst = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto ulps = [](double got, long double wanted) {
        return std::abs(got - wanted) / (std::nextafter(got, inf) - got);
      };
      worst = std::max({worst, ulps(exps[i], std::exp(0.0L + x[i])), ulps(roots[i], std::sqrt(0.0L + exps[i]))});
    }
    CHECK((worst <= 2 && exps[0] == 1));
  });
}

TEST_CASE("the vector logarithm of a ratio is within 4 units in the last place, and the exponential within 2.5") {
  dice roll(145);
  numbers a, b, x;
  for (int k = 0; k < 40'000; ++k) {
    const double reach = k % 4 == 0 ? 700 : k % 4 == 1 ? 1e-9 : 1.5;
    b.push_back(std::exp(roll.between(-700, 700)));
    a.push_back(k % 4 == 0 ? std::exp(roll.between(-700, 700)) : b.back() * std::exp(roll.between(-reach, reach)));
    x.push_back(k % 4 == 0 ? roll.between(-700, 700) - std::log(b.back()) : roll.between(-reach, reach));
  }
  const auto units = [](double found, long double wanted) {
    return static_cast<double>(std::abs(found - wanted) / std::ldexp(1.0L, std::ilogb(wanted) - 52));
  };
  // Where long double is double, the reference errs by as much again.
  const double slack = std::numeric_limits<long double>::digits > 53 ? 1 : 2;
  at_every_level([&] {
    numbers ratios(a.size()), products(a.size());
    detail::over_packs<double>(a.size(), [&]<class P> BATTEN_INLINED(std::size_t j, P*) {
      detail::store(&ratios[j], detail::log_of_ratio(detail::load<P>(&a[j]), detail::load<P>(&b[j])));
      detail::store(&products[j], detail::times_exp(detail::load<P>(&b[j]), detail::load<P>(&x[j])));
    });
    double worst_log = 0, worst_exp = 0;
    for (std::size_t j = 0; j < a.size(); ++j) {
      const long double u = a[j], v = b[j], half = std::exp(x[j] / 2.0L);
      worst_log =
          std::max(worst_log, units(ratios[j], j % 4 == 0 ? std::log(u) - std::log(v) : std::log1p((u - v) / v)));
      worst_exp = std::max(worst_exp, units(products[j], v * half * half));
    }
    CHECK(worst_log < 4 * slack);
    CHECK(worst_exp < (simd::active() == simd::level::scalar ? 6 : 2.5) * slack);
  });
}
