// One query on any grid, by any methods, under any rules.
#pragma once

#include "grid_data.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// Interpolates the last axis first. An axis that is linear in y takes a weighted sum of the results from the axes
/// after it; any other gathers those within its reach into a line, and interpolates that.
template <real T, class V, std::size_t Room>
class general_query {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  /// `orders` is null for the value. `index` is the query's place in its batch.
  BATTEN_NOINLINE static W answer(const grid_data<T, V>& data, const T* point, const int* orders, std::size_t index) {
    return without_traps<R>([&] { return general_query(data, orders).at(point, index); });
  }

 private:
  general_query(const grid_data<T, V>& data, const int* orders)
      : axes_(data.axes), table_(data.table), zero_(filled_like(convert<W>(table_.values()[0]), R(0))) {
    const axis<T, V>* blocking = nullptr;  // an earlier axis that a derivative can't pass through
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      orders_[a] = orders == nullptr ? 0 : orders[a];
      check_derivative_order(orders_[a], axes_[a].name.text(), axes_[a].highest_order);
      if (orders_[a] > 0 && blocking != nullptr) {
        refuse(axes_[a].name.text(), "a derivative along it would pass through ", blocking->method_name,
               " on an earlier axis, which is not linear in the values; put that axis last, or use cubic_spline there");
      }
      differentiates_ = differentiates_ || orders_[a] > 0;
      if (axes_[a].kind == axis_kind::line && (!axes_[a].superposes || axes_[a].has_constant_part)) {
        blocking = &axes_[a];
      }
    }
  }

  W at(const T* point, std::size_t index) {
    const std::size_t rank = axes_.size();
    std::size_t weight_count = 0;
    for (std::size_t a = 0; a < rank; ++a) {
      if (is_nan(point[a])) return filled_like(zero_, not_a_number<R>());
      queries_[a] = axes_[a].place(point[a]);
      weight_count += most_runs * axes_[a].width;
    }
    for (std::size_t a = 0; a < rank; ++a) {
      if (queries_[a].where.rule == outside_kind::error) axes_[a].refuse_outside(point[a], index);
    }
    for (std::size_t a = 0; a < rank; ++a) {
      const placement<T>& where = queries_[a].where;
      if (where.rule == outside_kind::nan) return filled_like(zero_, not_a_number<R>());
      if (where.rule == outside_kind::fill) return differentiates_ ? zero_ : axes_[a].rule.fill[where.above ? 1 : 0];
    }
    if (const V* own = table_.has_coefficients() && !differentiates_ ? site() : nullptr) return convert<W>(*own);

    small_buffer<R, Room * most_runs * 4> weights(weight_count);
    std::uint32_t first[Room][most_runs];
    R* next = weights.data();
    for (std::size_t a = 0; a < rank; next += most_runs * axes_[a++].width) {
      if (axes_[a].kind != axis_kind::line) {
        stencils_[a] = axes_[a].write_stencil(queries_[a], orders_[a], first[a], next);
      }
    }
    return along(0, table_.summed() + table_.summed_at.origin);
  }

  /// The value at the node that the query is on, if it is on one.
  const V* site() const {
    std::ptrdiff_t offset = table_.values_at.origin;
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const line_query<T>& query = queries_[a];
      const bool own_value = query.where.only_moves() && axes_[a].meets_samples;
      if (!own_value || axes_[a].search.knots()[query.knot] != query.where.at) {
        return nullptr;
      }
      offset += table_.values_at.step(a, query.knot % axes_[a].size());
    }
    return table_.values() + offset;
  }

  W along(std::size_t a, const V* start) const {
    const std::ptrdiff_t stride = table_.summed_at.stride[a];
    const bool last = a + 1 >= Room || a + 1 == axes_.size();
    const auto item = [&](std::size_t i) {
      const V* at = start + stride * static_cast<std::ptrdiff_t>(i);
      return last ? convert<W>(*at) : along(a + 1, at);
    };
    return axes_[a].kind == axis_kind::line ? on_line(a, item) : stencils_[a].sum(zero_, item);
  }

  template <std::invocable<std::size_t> Item>
  BATTEN_NOINLINE W on_line(std::size_t a, const Item& item) const {
    const axis<T, V>& one = axes_[a];
    line_query<T> query = queries_[a];
    const std::size_t reach = query.where.rule == outside_kind::tile ? one.size() : one.reach;
    const std::size_t interval = lesser(query.knot, greater<std::size_t>(one.size(), 2) - 2);
    const std::size_t first = interval + 1 - lesser(reach, interval + 1);
    const std::size_t count = lesser(interval + 1 + lesser(reach, one.size()), one.size()) - first;
    scratch<W, 128> y(count);
    for (std::size_t i = 0; i < count; ++i) y.data()[i] = item(first + i);
    query.knot -= first;
    W result = zero_;
    one.method->on_line(one.search, one.search.knots().subspan(first, count), y.view(), one.rule, {&query, 1},
                        orders_[a], &result, one.name.text());
    return result;
  }

  std::span<const axis<T, V>> axes_;
  const node_table<T, V>& table_;
  W zero_;
  bool differentiates_ = false;
  int orders_[Room];
  line_query<T> queries_[Room];
  stencil<R> stencils_[Room];
};

}  // namespace batten::detail
