#include "support/edges.hpp"

namespace {

template <class T>
std::vector<std::vector<T>> awkward_knots(std::size_t n, dice& roll) {
  using limits = std::numeric_limits<T>;
  std::vector<std::vector<T>> sets(11);
  for (std::size_t k = 0; k < n; ++k) {
    const auto i = static_cast<T>(k);
    const T part = i / static_cast<T>(n - 1);
    sets[0].push_back(part);
    sets[1].push_back(std::pow(T(10), 12 * part - 6));
    sets[2].push_back(-std::pow(T(10), 12 * part - 6));
    sets[3].push_back(static_cast<T>(k % 7) * 1000 + static_cast<T>(roll.between(0, 0.5)));
    sets[4].push_back(1 + i * limits::epsilon());
    sets[5].push_back(i * limits::denorm_min());
    sets[6].push_back((2 * part - 1) * limits::max());
    sets[7].push_back(std::ldexp(static_cast<T>(roll.between(-1, 1)), static_cast<int>(roll.below(240)) - 120));
    sets[9].push_back(k % 8 == 0 ? part : T(0.3) + part / 1024);                    // one cluster among even knots
    sets[10].push_back(std::pow(T(100), static_cast<T>(k % 6)) * (1 + part / 64));  // clusters spaced by powers
  }
  sets[8] = roll.knots<T>(n);
  if (n <= 300) std::ranges::copy(nearly_even_knots<T>(n, roll), std::back_inserter(sets));
  for (auto& x : sets) {
    std::sort(x.begin(), x.end());
    x.erase(std::unique(x.begin(), x.end()), x.end());
  }
  return sets;
}

}  // namespace

TEMPLATE_TEST_CASE("the locator agrees with std::upper_bound", "", float, double, long double) {
  using T = TestType;
  constexpr T far = std::numeric_limits<T>::infinity();
  dice roll(2);
  for (const std::size_t n : {2U, 3U, 5U, 17U, 300U, full_size ? 20000U : 2000U}) {
    for (const std::vector<T>& x : awkward_knots<T>(n, roll)) {
      const locator find(x);
      std::vector<T> queries{-far, far, 0, std::numeric_limits<T>::quiet_NaN()};
      for (std::size_t i = 0; i < x.size(); ++i) {
        queries.insert(queries.end(),
                       {x[i], std::nextafter(x[i], far), std::nextafter(x[i], -far), x[i] / 2 + x[i / 2] / 2});
      }
      const auto last_not_above = [&](T q) { return std::upper_bound(x.begin() + 1, x.end(), q) - x.begin() - 1; };
      const auto wrong = [&](T q) {
        return find(q) != std::min(static_cast<std::size_t>(last_not_above(q)), x.size() - 2);
      };
      CHECK(std::count_if(queries.begin(), queries.end(), wrong) == 0);

      // Batches search in a way of their own.
      const std::vector<T> all = queries;
      std::erase_if(queries, [&](T q) { return !(x.front() <= q && q <= x.back()); });
      const detail::knot_search<T> search(x, {}, detail::error_sink("test"));
      if constexpr (detail::machine_real<T>) {  // so do single queries, which may decline
        const detail::quick_search quick(search);
        const detail::quick_table table(search.knots(), 0, x.size() - 1);
        const auto misled = [&](T q) {
          std::size_t i = 0;
          const auto is_around = [&] { return i + 1 < x.size() && x[i] < q && q < x[i + 1]; };
          return (quick.find(search.view(), q, i) && !is_around()) || (table.view().find(q, i) && !is_around());
        };
        CHECK(std::count_if(all.begin(), all.end(), misled) == 0);
      }
      at_every_level([&] {
        std::vector<std::uint32_t> found(queries.size());
        for (std::size_t k = 0; k < queries.size(); k += detail::block_size) {
          detail::find_block(simd::active(), search.view(), &queries[k], &found[k],
                             std::min(detail::block_size, queries.size() - k));
        }
        CHECK(distance_between(found, mapped(queries, last_not_above)) == 0);
      });
    }
  }
}

TEMPLATE_TEST_CASE("the quick searches decline few queries", "", float, double) {
  dice roll(3);
  for (const auto& x : nearly_even_knots<TestType>(200, roll)) {
    const detail::knot_search<TestType> search(x, {}, detail::error_sink("test"));
    const detail::quick_search quick(search);
    const detail::quick_table table(search.knots(), 0, x.size() - 1);
    const auto q = roll.queries(x, 1000);
    std::size_t i = 0;
    CHECK(std::count_if(q.begin(), q.end(), [&](TestType at) { return quick.find(search.view(), at, i); }) > 900);
    CHECK(std::count_if(q.begin(), q.end(), [&](TestType at) { return table.view().find(at, i); }) > 900);
  }
}

TEST_CASE("one ulp inside the last knot is in the last interval") {
  CHECK(locator({0.0, 0.45, 0.9})(0.8999999999999999) == 1);
}

TEST_CASE("the locator owns its knots, in ascending order") {
  locator<double> find;
  CHECK(REFUSAL(find(0)) == "batten::locator: it is empty");
  find = locator(numbers{5, 3, 0});
  CHECK(distance_between(find.knots(), numbers{0, 3, 5}) == 0);
  CHECK(find(4) == 1);
  CHECK(REFUSAL(locator({1.0})) == "needs at least 2");
  CHECK(REFUSAL(locator({1, 2, 2})) == "x[2] = 2 repeats x[1]");
}
