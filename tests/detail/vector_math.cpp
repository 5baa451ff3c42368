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
