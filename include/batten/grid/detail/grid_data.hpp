// What a grid holds.
#pragma once

#include "table_input.hpp"

#include <cstddef>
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
  node_table() = default;

  node_table(const std::vector<axis<T, V>>& axes, const table_input<V>& given, const char* who)
      : values_at(given_layout(axes, given.first_fastest())), borrowed_(given.borrowed()) {
    given.take(values_at, nullptr, who);
    bool finite = false;
    for (const axis<T, V>& one : axes) {
      finite = finite || one.finite_values;
      if (borrowed_ == nullptr || !one.is_spline()) continue;
      refuse(one.name.text(), one.method_name, " works from coefficients that it computes once, so it can't follow ",
             "borrowed values; pass the values themselves, and call update() when they change");
    }
    if (borrowed_ == nullptr) {
      owned_ = buffer<V>(values_at.size);
      given.take(values_at, owned_.data(), who);
    }
    if (finite) require_finite(who);
    if (const layout plain = plain_layout(axes); borrowed_ == nullptr && values_at != plain) {
      buffer<V> sorted(plain.size);
      copy_nodes(owned_.data() + values_at.origin, values_at, sorted.data(), plain);
      owned_ = std::move(sorted);
      values_at = plain;
    }
    coefficients_ = solve_coefficients(axes, values(), values_at);
    summed_at = has_coefficients() ? coefficient_layout(axes) : values_at;
    check_coefficients(axes, who);
  }

  const V* values() const { return borrowed_ != nullptr ? borrowed_ : owned_.data(); }
  bool has_coefficients() const { return coefficients_.size() != 0; }

  /// What the weights of the axes apply to.
  const V* summed() const { return has_coefficients() ? coefficients_.data() : values(); }

  layout values_at;
  layout summed_at;

 private:
  /// The index of the first item that isn't finite when scaled by `margin`, or the size.
  static std::size_t first_fault(const V* items, std::size_t size, const R& margin = 1) {
    std::size_t i = 0;
    while (i < size && all_finite(W(convert<W>(items[i]) * margin))) ++i;
    return i;
  }

  void require_finite(const char* who) const {
    const std::size_t i = first_fault(values(), values_at.size);
    if (i == values_at.size) return;
    object_to_item<R>(convert<W>(values()[i]), "values", i, critic(who),
                      "; only linear and nearest axes can take such values");
  }

  /// The slopes that the coefficients were made from must not have overflowed or underflowed, nor may their sums.
  void check_coefficients(const std::vector<axis<T, V>>& axes, const char* who) const {
    constexpr const char* remedy = " their type; rescale the axes or the values, or use a wider type";
    if (has_coefficients() && first_fault(summed(), summed_at.size, 2) != summed_at.size) {
      refuse(who, "the coefficients overflow", remedy);
    }
    if constexpr (transparent<W>) {
      for (const axis<T, V>& one : axes) {
        const R width = static_cast<R>(one.search.knots().back()) - static_cast<R>(one.search.knots().front());
        const bool fits_lines = one.kind == axis_kind::line && one.highest_order == any_order;
        R least = smallest_normal<R>() * width;
        if (fits_lines && width > 1) least = least * width * width;
        for (std::size_t p = 0; p < flat_size<W> && (one.has_coefficients() || fits_lines); ++p) {
          R most = 0;
          for (std::size_t i = 0; i < values_at.size && most <= least; ++i) {
            const W value = convert<W>(values()[i]);
            most = greater(most, magnitude(flat_part(value, p)));
          }
          if (most > 0 && most <= least) refuse(one.name.text(), "the coefficients underflow", remedy);
        }
      }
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
  node_table<T, V> table;
  bool all_local = false;
  std::size_t common_width = 0;  ///< of all the axes, or 0
};

}  // namespace batten::detail
