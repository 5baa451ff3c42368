// The engine of a grid's public view, and how the owner makes one.
#pragma once

#include "../../core/detail/value/view_array.hpp"
#include "point_engine.hpp"

#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

/// It holds no address of code, so that it can be sent to a device or to another process.
template <std::size_t N, real T, class V, bool HasFields = false>
struct portable_engine : point_query<portable_engine<N, T, V, HasFields>, N, T, V, false> {
  grid_view<N, T, V> view{};

  BATTEN_HD constexpr portable_engine() { view.fields = HasFields ? 0 : 1; }

  /// Fails unless each axis has pieces. The owner's values have the numbers of a V, in the same order.
  template <class Own>
  explicit portable_engine(const point_engine<N, T, Own>& owner) : view(cast_bits<grid_view<N, T, V>>(owner.view)) {
    static_cast<void>(owner.rank());
    for (std::size_t a = 0; a < N; ++a) {
      const axis<T, Own>& one = owner.axes[a];
      if (one.kind == axis_kind::line ? one.is_spline() : !one.table.empty())
        continue;  // a later axis makes a spline a line
      if (one.is_polynomial) {
        refuse(one.name.text(), "the weights of ", one.method_name,
               " can't be tabulated as a view needs them. If this axis has over 16,000 ",
               "knots, use view(copy); if its gaps are extremely uneven, use cubic_spline or linear");
      }
      refuse(one.name.text(), "a view can't take ", one.method_name,
             "; use linear, catmull_rom, cubic_spline or another piecewise method that is linear in the values");
    }
  }

  BATTEN_HD static constexpr bool has_fields() { return HasFields; }
  BATTEN_HD bool is_empty() const { return view.plan == grid_plan::empty; }
  BATTEN_HD interval<T> domain(std::size_t a) const { return view.axes[a].domain; }

  BATTEN_HD BATTEN_INLINE_FOR_SPEED V by_path([[maybe_unused]] const T* q) const {
    if constexpr (HasFields) {
      return {};
    } else {
      if constexpr (has_quick_corners<T, V>) {
        if (view.plan == grid_plan::linear) return this->blended(this, q, nullptr, nullptr);
      }
      return this->template answer<0, V>(q, nullptr);
    }
  }

  BATTEN_HD_INLINE V derivative(const T* q, const int* orders) const { return this->derivative_of(q, orders); }

  template <int Order>
  BATTEN_HD_INLINE result_up_to<Order, N, V> up_to(const T* q) const {
    return this->template answer<Order, result_up_to<Order, N, V>>(q, nullptr);
  }

  BATTEN_HD T solve_along(std::size_t a, const T* q, const wide_t<V, T>& level, std::size_t field = 0,
                          const wide_t<V, T>& slack = 0) const {
    return this->solve(a, view.axes[a].degree, q, level, field, slack);
  }

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    view.for_each_pointer(visit);
  }

  /// The same for a copy of all that the owner holds.
  template <class Own, block_copier Copy>
  static portable_engine copied(const point_engine<N, T, Own>& owner, Copy& copy) {
    const auto copy_of = [&](const point_engine<N, T, Own>& whole) {
      const portable_engine here(whole);
      view_block block;
      whole.add_to(block);
      return block.copied(here, copy, whole.name);
    };
    if (!owner.table.is_borrowed() && owner.view.plan != grid_plan::general) return copy_of(owner);
    point_engine<N, T, Own> whole = owner;
    whole.make_self_contained();
    return copy_of(whole);
  }
};

}  // namespace batten::detail
BATTEN_HD_END
