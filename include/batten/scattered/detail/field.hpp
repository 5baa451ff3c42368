// The members that every interpolant of scattered sites has.
#pragma once

#include "../../core/detail/blocks.hpp"
#include "sites.hpp"

#include <array>
#include <cstddef>
#include <vector>

namespace batten::detail {

/// Derived provides `name`, `require_built()`, and
/// `answer_block(points, count, index of the first or lone_query, out)`.
template <class Derived, std::size_t N, real T, class V>
class field : checked_value<V, T> {
  using site = std::array<T, N>;
  using list = point_list<T, N>;

 public:
  using coordinate_type = T;
  using value_type = V;

  /// The value at a point: `f(x, y)`, `f({x, y})`, or any range of coordinates.
  template <query_for<T>... Q>
    requires(sizeof...(Q) == N)
  [[nodiscard]] V operator()(const Q&... coordinates) const {
    return (*this)(point(coordinates...));
  }

  [[nodiscard]] V operator()(const point_input<T, N>& p) const {
    W result;
    self().answer_block(&admitted(p), 1, lone_query, &result);
    return convert<V>(result);
  }

  /// The values at many points, in any order. After an error `out` is unspecified.
  template <sized_range In = list, output_for<V> Out>
  void evaluate(In&& points, Out&& out) const {
    self().require_built();
    in_blocks<site, V, W>(points, out, Derived::name,
                          [&](const site* q, W* results, std::size_t count, std::size_t first) {
                            self().answer_block(q, count, first, results);
                          });
  }

  template <sized_range In = list>
  [[nodiscard]] std::vector<V> evaluate(In&& points) const {
    return evaluated(*this, points, size_of(points));
  }

 protected:
  using W = work_t<V, T>;
  using point = point_input<T, N>;

  const site& admitted(const point& p) const {
    self().require_built();
    return p.checked(N, Derived::name);
  }

 private:
  const Derived& self() const { return static_cast<const Derived&>(*this); }
};

}  // namespace batten::detail
