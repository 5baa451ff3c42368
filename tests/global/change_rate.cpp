#include "support/edges.hpp"

#include <complex>
#include <numbers>

namespace {

/// Lanczos' kernel, stretched if the rate falls, summed over all the samples.
template <class T>
numbers lanczos_by_definition(const std::vector<T>& y, double a, std::size_t up, std::size_t down) {
  const auto cardinal = [](double u) { return u == 0 ? 1 : std::sin(std::numbers::pi * u) / (std::numbers::pi * u); };
  numbers out;
  for (std::size_t j = 0; j * down <= (y.size() - 1) * up; ++j) {
    double sum = 0;
    double total = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double u =
          (static_cast<double>(j * down) - static_cast<double>(i * up)) / static_cast<double>(std::max(up, down));
      if (std::abs(u) >= a) continue;
      sum += cardinal(u) * cardinal(u / a) * y[i];
      total += cardinal(u) * cardinal(u / a);
    }
    out.push_back(sum / total);
  }
  return out;
}

}  // namespace

TEMPLATE_TEST_CASE("change_rate is its defining sum", "", float, double) {
  using T = TestType;
  dice roll(155);
  using ratio = std::pair<std::size_t, std::size_t>;
  for (const std::size_t n : {2U, 9U, 700U}) {
    const std::vector<T> y = roll.values<T>(n);
    for (const double a : {1.0, 2.7, 12.0}) {
      const sinc f(linspace(T(3), static_cast<T>(2 + n), n), y, window::lanczos(a));
      for (const auto& [up, down] : {ratio{1, 1}, {2, 1}, {6, 4}, {1, 3}, {16, 15}, {17, 33}, {160, 147}, {3, 1000}}) {
        const numbers wanted = lanczos_by_definition(y, a, up, down);
        at_every_level([&, p = up, q = down] {
          CHECK(misses(f.change_rate(p, q), wanted, 16 * std::numeric_limits<T>::epsilon()) == 0);
        });
      }
    }
  }
}

TEST_CASE("a higher rate gives the values of the sinc itself, from its least knot") {
  const numbers y = dice(156).values(300);
  const sinc f(linspace(299, 0, 300), y, window::kaiser(16, 10));
  const numbers found = f.change_rate(3, 1);
  CHECK(misses(found, f.evaluate(linspace(0, 299, 898)), 1e-12) == 0);
  for (std::size_t i = 0; i < 300; ++i) REQUIRE(found[3 * i] == y[299 - i]);
}

TEST_CASE("a lower rate keeps the pass band, and removes what it can't carry") {
  const numbers x = linspace(0, 2999, 3000);
  const auto worst = [&](double part_of_limit, double wanted_size) {
    const double pitch = std::numbers::pi * part_of_limit * 147 / 320;
    const numbers out =
        sinc(x, mapped(x, [&](double t) { return std::cos(pitch * t); }), window::kaiser(64, 16)).change_rate(147, 320);
    double miss = 0;
    for (std::size_t j = 100; j + 100 < out.size(); ++j) {
      miss = std::max(miss, std::abs(out[j] - wanted_size * std::cos(pitch * static_cast<double>(j) * 320 / 147)));
    }
    return miss;
  };
  for (const double part : {0.0, 0.3, 0.9}) CHECK(worst(part, 1) < 5e-8);
  for (const double part : {1.09, 1.5, 2.1}) CHECK(worst(part, 0) < 5e-8);
}

TEST_CASE("change_rate takes values with parts, and of any size") {
  dice roll(157);
  const numbers x = linspace(0, 499, 500), y = roll.values(500);
  const numbers wanted = lanczos_by_definition(y, 4, 5, 7);
  const auto through = [&](auto wrap, auto unwrap) {
    return misses(mapped(sinc(x, mapped(y, wrap), window::lanczos(4)).change_rate(5, 7), unwrap), wanted, 1e-14);
  };
  CHECK(through([](double v) { return std::complex(1e9, v); }, [](auto v) { return v.imag(); }) == 0);
  CHECK(through([](double v) { return money{1, v}; }, [](money v) { return v.dollars; }) == 0);
  for (const double size : {1e-300, 1e308}) {
    CHECK(through([&](double v) { return v * size; }, [&](double v) { return v / size; }) == 0);
  }
}

TEST_CASE("change_rate refuses what it can't do") {
  const sinc f({0, 1, 2}, {1, 2, 3}, window::lanczos(3));
  CHECK(REFUSAL(sinc({0, 1}, {1, 2}).change_rate(2, 1)) == "change_rate() needs a window");
  CHECK(REFUSAL(f.change_rate(0, 1)) == "up and down must be from 1");
  CHECK(REFUSAL(f.change_rate(1U, -2L)) == "but are 1 and -2");
  CHECK(REFUSAL(f.change_rate(2'000'000'000, 1)) == "4000000001 values, but the limit is");
  CHECK(REFUSAL(sinc<>().change_rate(2, 1)) == "it is empty");
  CHECK(misses(f.change_rate(1, 2'000'000'000), numbers{2}, 1e-15) == 0);
}
