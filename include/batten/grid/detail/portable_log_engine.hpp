// The engine of a log_grid's public view.
#pragma once

#include "log_grid_engine.hpp"
#include "portable_engine.hpp"

#include <cstddef>
#include <cstdint>
#include <vector>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The view has no room for a second set of axes, so the outer ones stay with the arrays. In a block, their pointers
/// were written before its address was known, and are shifted as they are read.
template <std::size_t N, real T, class V>
struct portable_log_engine : log_query<portable_log_engine<N, T, V>, N, T, V, false> {
  using C = wide_t<V, T>;

  portable_engine<N, C, C> inner;
  const log_axis_view<T, C>* outer_axes = nullptr;
  std::uintptr_t shift = 0;
  bool log_z = false;

  portable_log_engine() = default;
  explicit portable_log_engine(const log_grid_engine<N, T, V>& owner)
      : inner(owner.inner), outer_axes(owner.outer_axes.data()), log_z(owner.log_z) {}

  BATTEN_HD static constexpr std::size_t rank() { return N; }
  BATTEN_HD bool is_empty() const { return inner.is_empty(); }
  BATTEN_HD interval<T> domain(std::size_t a) const { return outer_axes[a].domain; }

  BATTEN_HD_INLINE log_axis_view<T, C> outer(std::size_t a) const {
    log_axis_view<T, C> along = outer_axes[a];
    along.for_each_pointer(shift_pointers{shift});
    return along;
  }

  BATTEN_HD V derivative(const T* point, const int* orders) const { return this->derivative_of(point, orders); }
  BATTEN_HD T solve_along(std::size_t a, const T* point, const V& level) const { return this->solve(a, point, level); }

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    inner.for_each_pointer(visit);
    visit(outer_axes);
    if constexpr (std::same_as<Visit, shift_pointers>) shift += visit.by;
  }

  template <block_copier Copy>
  static portable_log_engine copied(const log_grid_engine<N, T, V>& owner, Copy& copy) {
    portable_log_engine here(owner);
    std::vector<log_axis_view<T, C>> nominal = owner.outer_axes;
    view_block block;
    owner.inner.add_to(block);
    for (std::size_t a = 0; a < N; ++a) {
      owner.axes[a].search.add_to(block);
      owner.maps[a].add_to(block);
      nominal[a].for_each_pointer(block);
    }
    block.add(nominal.data(), N);
    here.outer_axes = nominal.data();
    return block.copied(here, copy, owner.name);
  }
};

}  // namespace batten::detail
BATTEN_HD_END
