// Batches against single queries.
#include "support/splines.hpp"

namespace {

template <class F, class T>
void check_batches(const F& f, const std::vector<T>& q) {
  for (int order = 0; order <= 4; ++order) {
    const auto wanted = mapped(q, [&](T at) { return f.derivative(at, order); });
    const double size = std::max(1.0, distance_between(wanted, numbers(q.size())));
    at_every_level([&] {
      std::vector<T> out = q;
      f.derivative(out, out, order);
      CHECK(distance_between(out, wanted) <= 16 * size * std::numeric_limits<T>::epsilon());

      // The same bits wherever a query stands in the batch.
      std::vector<T> moved(q.rbegin(), q.rend() - 3);
      f.derivative(moved, moved, order);
      CHECK(std::equal(moved.begin(), moved.end(), out.rbegin()));
    });
  }
}

}  // namespace

TEMPLATE_TEST_CASE("every level agrees with single queries", "", float, double) {
  dice roll(13);
  for (const std::size_t n : {2U, 9U, 20000U}) {
    const auto x = roll.knots<TestType>(n);
    const auto y = roll.values<TestType>(n);
    for (const std::size_t count : {4U, 16U, 37U, 1031U}) {
      auto q = roll.queries(x, count);
      for (int pass = 0; pass < 3; ++pass) {
        if (pass == 1) std::sort(q.begin(), q.end());
        if (pass == 2) q[count / 2] = x.back() + 1;
        check_batches(linear(x, y, outside::hold), q);
        check_batches(quadratic_spline(x, y, outside::wrap), q);
        check_batches(cubic_spline(x, y, outside::linear), q);
      }
    }
  }
}
