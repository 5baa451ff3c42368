// The cursor of a grid or a log_grid.
#pragma once

#include "../../core/detail/search/knot_search.hpp"
#include "../../core/point.hpp"

#include <cstddef>

namespace batten::detail {

/// A cell of the grid F, for queries that each lie near the last.
template <class F, class Engine, std::size_t N, real T, class V>
class grid_cursor {
 public:
  grid_cursor() = default;

  /// The value at a point, in any of the forms that the grid takes.
  template <argument_for<T>... Q>
    requires(N == dynamic || sizeof...(Q) == N)
  [[nodiscard]] BATTEN_INLINE_FOR_SPEED V operator()(const Q&... coordinates) {
    return (*this)(point_input<T, N>(coordinates...));
  }

  [[nodiscard]] BATTEN_INLINE_FOR_SPEED V operator()(const point_input<T, N>& p) {
    if (grid_ == nullptr) refuse_empty("cursor");
    const Engine& engine = grid_->engine_;
    const T* const q = engine.checked_point(p);
    if constexpr (requires { engine.holds(cell_, q); }) {
      if (engine.holds(cell_, q)) [[likely]] {
        return engine.value_in(cell_, q);
      }
    }
    return grid_->value_near(cell_, q);
  }

 private:
  friend F;

  explicit grid_cursor(const F& g) : grid_(&g) {}

  const F* grid_ = nullptr;
  typename Engine::cell cell_{};
};

}  // namespace batten::detail
