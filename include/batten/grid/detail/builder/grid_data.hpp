// What a grid holds.
#pragma once

#include "../../../core/detail/query_block.hpp"
#include "../input/table_input.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// The values, and the B-spline coefficients if an axis needs them. Owned values are kept in the plain layout.
template <real T, class V>
class node_table {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  /// It keeps the arrays that it has, if they fit. After an error its numbers are unspecified.
  template <unsigned Marks>
  BATTEN_COLD void fill(const std::vector<axis<T, V>>& axes, std::size_t fields, const table_input<V, Marks>& given,
                        const char* who, spare_blocks* spare = nullptr) {
    if (fields > 0 && fields > max_nodes / max_of(coefficient_layout(axes).size, given_layout(axes, false).size)) {
      refuse(who, "with ", fields, " fields it needs more than the limit of ", max_nodes, " numbers");
    }
    values_at = given_layout(axes, given.first_fastest(), fields);
    given.take(values_at, nullptr, who);
    bool finite = false;
    bool closed = false;
    for (const axis<T, V>& one : axes) {
      finite = finite || one.finite_values;
      closed = closed || has_closing_sample(one.search);
      if (given.borrowed() == nullptr || !one.is_spline()) continue;
      refuse(one.name.text(), one.method_name, " works from coefficients that it computes once, so it can't follow ",
             "borrowed values; pass the values themselves, and call update() when they change, or use catmull_rom");
    }
    const layout plain = plain_layout(axes, fields);
    const bool owns = given.borrowed() == nullptr;
    const bool is_plain = owns && values_at == plain;
    const bool is_copied = owns || (given.is_strided() && (finite || closed));  // the checks read values without gaps
    if (is_plain) make_room<T>(owned_, plain.size);
    const reused_buffer<V> between(is_copied && !is_plain ? values_at.size : 0, spare);
    V* const copy = is_plain ? owned_.data() : between.data();
    if (is_copied) given.take(values_at, copy, who, spare);
    const V* const dense = is_copied ? copy : given.borrowed();
    if (finite) require_finite(dense, who);
    for (std::size_t a = 0; a < axes.size(); ++a) {
      if (has_closing_sample(axes[a].search)) require_closed(dense, axes[a], a);
    }
    borrowed_ = nullptr;
    if (owns && !is_plain) copy_in(copy, plain);
    if (!owns)
      borrow(given.borrowed(), given.is_strided() ? ascending(axes, given.strides(values_at, who)) : values_at, who);
    summed_at = values_at;
    if (!detail::has_coefficients(axes)) return;
    summed_at = coefficient_layout(axes, fields);
    make_room<T>(coefficients_, summed_at.size);
    solve_coefficients(axes, values(), values_at, summed_at, coefficients_.view(), spare);
    if (first_non_finite(summed(), summed_at.size, 2) != summed_at.size) {  // nor may their sums
      refuse(who, "the coefficients overflow their type; use a wider type, or larger units for the values");
    }
  }

  const V* values() const { return borrowed_ != nullptr ? borrowed_ : owned_.data(); }
  std::span<const V> borrowed() const {
    return {borrowed_, borrowed_ != nullptr ? static_cast<std::size_t>(values_at.extreme(true) + 1) : 0};
  }
  bool is_borrowed() const { return borrowed_ != nullptr; }
  bool has_coefficients() const { return coefficients_.size() != 0; }

  /// What the weights of the axes apply to.
  const V* summed() const { return has_coefficients() ? coefficients_.data() : values(); }

  /// Takes the other's place, and leaves it with the room to be filled as this was.
  void replace(node_table& other) {
    if (is_borrowed()) {
      other.owned_ = owned_ = {};
    } else if (other.values() != nullptr) {
      make_room<T>(other.owned_, values_at.size);
    }
    std::swap(*this, other);
  }

  void stop_borrowing(const layout& plain) {
    copy_in(std::exchange(borrowed_, nullptr), plain);
    summed_at = plain;
  }

  void add_to(view_block& block) const { block.add(owned_, coefficients_); }

  layout values_at;
  layout summed_at;

 private:
  void copy_in(const V* given, const layout& plain) {
    make_room<T>(owned_, plain.size);
    copy_nodes(given + values_at.origin, values_at, owned_.data(), plain);
    values_at = plain;
  }

  /// Offsets are counted from the value that lies first in memory.
  void borrow(const V* first, const layout& strides, const char* who) {
    const std::ptrdiff_t least = strides.extreme(false);
    if (static_cast<std::size_t>(strides.extreme(true) - least) > max_nodes) {
      refuse(who, "the strides spread the values over more than the limit of ", max_nodes, " places; pass a copy");
    }
    borrowed_ = first + least;
    values_at = strides;
    values_at.origin -= least;
  }

  /// The index of the first item that isn't finite when scaled by `margin`, or the size.
  static std::size_t first_non_finite(const V* items, std::size_t size, const R& margin = 1) {
    if constexpr (machine_real<V>) {
      const V most = largest<V>() / static_cast<V>(margin);
      if (!nan_may_pass() && all_within(simd::active(), -most, most, items, size)) return size;
    }
    std::size_t i = 0;
    while (i < size && all_finite(W(convert<W>(items[i]) * margin))) ++i;
    return i;
  }

  void require_finite(const V* dense, const char* who) const {
    const std::size_t i = first_non_finite(dense, values_at.size);
    if (i == values_at.size) return;
    report_not_finite<R>(
        convert<W>(dense[i]), "values", i, error_sink(who),
        "; a hole stays where it is if every axis is catmull_rom, linear, nearest, step_function or sliding_lagrange");
  }

  /// On every line along axis a, in the caller's layout, the closing sample must repeat the first.
  BATTEN_COLD void require_closed(const V* dense, const axis<T, V>& along, std::size_t a) const {
    const std::size_t length = values_at.length[a];
    const auto step = static_cast<std::size_t>(max_of(values_at.stride[a], -values_at.stride[a]));
    const line_set lines{values_at.size / length / step, length, step};
    for (std::size_t line = 0; line < lines.count(); ++line) {
      const auto index = [&](std::size_t i) {
        return lines.start(line) + step * (along.search.descending() ? length - 1 - i : i);
      };
      const auto value = [&](std::size_t i) { return convert<W>(dense[index(i)]); };
      if (closes_period<V>(along.search.knots(), along.search.marks.rounding, value)) continue;
      report_open_period("values", index(0), index(length - 1), error_sink(along.name.text()));
    }
  }

  buffer<V> owned_;
  const V* borrowed_ = nullptr;
  buffer<V> coefficients_;
};

template <real T, class V>
struct grid_data {
  const char* name = "grid";
  std::vector<axis<T, V>> axes;
  std::size_t field_count = 0;  ///< of a field_grid
  node_table<T, V> table;

  /// For update(), which fills a new table beside the old one.
  struct spare_storage {
    node_table<T, V> table;
    spare_blocks blocks;
  };
  not_copied<spare_storage> spare;

  bool all_local = false;
  bool has_lanes = false;  ///< whether line_block suits it
};

}  // namespace batten::detail
