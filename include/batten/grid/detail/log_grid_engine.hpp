// A grid of logarithms, behind axes in the caller's units that place each query and apply the outside rules.
#pragma once

#include "../../core/detail/log_checks.hpp"
#include "../../piecewise/linear.hpp"
#include "grid_engine.hpp"
#include "log_axis.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T, class V>
class log_grid_engine {
  using R = scalar_t<V, T>;
  using C = wide_t<V, T>;
  static constexpr std::size_t capacity = axis_capacity<N>;

 public:
  using cell = typename grid_engine<N, C, C>::cell;
  static constexpr const char* name = "log_grid";

  log_grid_engine() { inner_.name = name; }

  /// The inner grid gets the method.
  void add_axis(const knot_source<T, V>& x, const method_ref<C, C>& method, const outside_for<V>& rule) {
    append_axis<T, V>(axes_, x, linear_method{}, rule, name);
    axis<T, V>& one = axes_.back();
    const bool periodic = one.search.is_periodic();
    if (!periodic) check_log_rule(one.rule.left, one.rule.right, one.name.text());
    log_axis<T, C>& map = maps_.emplace_back();
    if (one.search.marks.in_logs) map = {one.search.knots(), one.name.text()};
    marked<std::vector<C>, period_mark, C> knots{
        {}, static_cast<C>(one.search.marks.period), periodic ? period_mark : 0};
    for (std::size_t i = 0; i < one.size(); ++i) {
      knots.source.push_back(map.exists() ? map.at_knot(i) : static_cast<C>(one.search.knots()[i]));
    }
    const auto continued = [](outside_kind kind) {
      return kind >= outside_kind::linear ? outside(kind) : outside::hold;
    };
    append_axis<C, C>(inner_.axes, knots, method, outside::sides(continued(one.rule.left), continued(one.rule.right)),
                      name);
    one.finite_values = inner_.axes.back().finite_values;
  }

  /// After the last of those.
  void finish(const table_input<V, logs_mark>& values) {
    inner_.check_rank(axes_.size());
    inner_.template use_kernels<grid_plan::linear>();
    inner_.template use_kernels<grid_plan::cubic>();
    inner_.use_general_path();
    inner_.plan();
    log_z_ = values.in_logs();
    set_values(values);
  }

  void set_values(const table_input<V, logs_mark>& values) {
    static_cast<void>(rank());
    if (values.in_logs() && !log_z_)
      refuse(name, "it was built without logs() on its values, and update() can't change that");
    if (values.borrowed() != nullptr) {
      refuse(name,
             "it works from numbers that it computes once, so it can't follow borrowed values; pass the values "
             "themselves, and call update() when they change");
    }
    const trap_guard<R> guard;
    if (log_z_) {
      const layout given = given_layout(axes_, values.first_fastest());
      values.take(given, nullptr, name);
      buffer<V> all(given.size);
      values.take(given, all.data(), name);
      for (std::size_t i = 0; i < all.size(); ++i) require_positive(all[i], "values", i, name);
    }
    const node_table<T, V> table(axes_, 0, values, name);
    buffer<C> inner(table.values_at.size);
    for (std::size_t i = 0; i < inner.size(); ++i) {
      using std::log;
      const auto z = static_cast<C>(table.values()[i]);
      inner[i] = log_z_ ? C(log(z)) : z;
    }
    inner_.set_values(inner.view());
  }

  std::size_t rank() const { return inner_.rank(); }
  const T* checked_point(const point_input<T, N>& p) const { return p.checked(rank(), name).data(); }

  const knot_search<T>& search(std::size_t a) const {
    static_cast<void>(inner_.search(a));
    return axes_[a].search;
  }

  term_layout<V> terms() const { return {rank(), 1, {}, name}; }

  /// `last_cell` is null, or a cursor's cell.
  V value(const T* point, cell* last_cell = nullptr) const {
    return without_traps<R>([&] {
      C at[capacity] = {};
      C given = 0;
      return static_cast<V>(
          to_inner_point(point, single_query, at, given) ? from_inner_value(inner_value(at, last_cell)) : given);
    });
  }

  template <int Order>
  auto up_to(const T* point) const {
    return result_by<Order, N, V>(
        rank(), [&](const grid_results<V>& out) { answer_all<Order>({point, 1, out, single_query}); });
  }

  template <int Order>
  void answer_all(const term_batch<T, V>& all) const {
    const trap_guard<R> guard;
    const std::size_t count = rank();
    for (std::size_t k = 0; k < all.count; ++k) {
      T point[capacity] = {};
      copy_items(all.points + k * count, count, point);
      const grid_results<V> out = all.out.template from<Order>(k, count, 1);
      C at[capacity] = {}, slopes[capacity] = {}, bends[Order == 2 ? capacity * capacity : 1] = {};
      C value = 0;
      const bool is_inner = to_inner_point(point, all.first + k, at, value);
      const grid_results<C> inner{&value, slopes, bends};
      if (is_inner) inner_.template answer<Order, written>(+at, &inner);
      if (is_inner) value = from_inner_value(value);
      const V constant = is_inner ? V(0) : constant_slope(point);
      *out.values = static_cast<V>(value);
      for (std::size_t a = 0; a < count; ++a) {
        out.gradients[a] = is_inner ? slope(point, value, a, slopes[a]) : constant;
        for (std::size_t b = 0; Order == 2 && b <= a; ++b) {
          out.hessians[a * count + b] = out.hessians[b * count + a] =
              is_inner ? bend(point, value, a, b, slopes, bends[a * count + b]) : constant;
        }
      }
    }
  }

  V derivative(const T* point, const int* orders) const {
    std::size_t along[2] = {};  // the axis of each differentiation
    std::size_t total = 0;
    for (std::size_t a = 0; a < rank(); ++a) {
      check_derivative_order(orders[a], axes_[a].name.text());
      for (int k = 0; k < orders[a]; ++k) {
        if (total == 2)
          refuse(name, "it has derivatives up to a total order of 2; for more, use a grid of the logarithms");
        along[total++] = a;
      }
    }
    if (total == 0) return value(point);
    return without_traps<R>([&] {
      C at[capacity] = {}, slopes[capacity] = {};
      if (C given = 0; !to_inner_point(point, single_query, at, given)) return constant_slope(point);
      const C size = from_inner_value(inner_value(at));
      const C own = inner_.derivative(+at, orders);
      if (total == 1) return slope(point, size, along[0], own);
      for (const std::size_t a : along) {
        int first[capacity] = {};
        first[a] = 1;
        slopes[a] = inner_.derivative(+at, first);
      }
      return bend(point, size, along[0], along[1], slopes, own);
    });
  }

  T solve_along(std::size_t a, const T* point, const V& level) const {
    inner_.check_solvable(a);
    return without_traps<R>([&] {
      const knot_search<T>& search = axes_[a].search;
      T moved[capacity] = {};
      copy_items(point, rank(), moved);
      if (!search.is_periodic() || !is_finite(point[a]))
        moved[a] = clamp_keeping_nan(point[a], search.domain().lo, search.domain().hi);
      C at[capacity] = {};
      if (C given = 0; !to_inner_point(moved, single_query, at, given)) {
        return given == static_cast<C>(level) ? axes_[a].checked_place(moved[a], single_query).where.at
                                              : not_a_number<T>();
      }
      using std::log;
      const auto wanted = static_cast<C>(level);
      const C rounding = 4 * static_cast<C>(epsilon<V>());
      const C root = log_z_ ? inner_.solve_along(a, at, wanted > 0 ? C(log(wanted)) : not_a_number<C>(), 0, rounding)
                            : inner_.solve_along(a, at, wanted, 0, C(rounding * magnitude(wanted)));
      if (is_nan(root) || !maps_[a].exists()) return static_cast<T>(root);
      const std::size_t i = inner_.search(a).find_clamped(root);
      const std::span<const T> x = search.knots();
      const C found = times_exp(static_cast<C>(x[i]), C(root - maps_[a].at_knot(i)));
      return clamp_keeping_nan(static_cast<T>(found), x[i], x[min_of(i + 1, x.size() - 1)]);
    });
  }

  template <axis_list Axes>
  new_axes<T> checked_axes(const Axes& coordinates) const {
    static_cast<void>(rank());
    const trap_guard<R> guard;
    return {axes_, name, coordinates};
  }

  /// Checks every new coordinate before it writes anything.
  void resample(const new_axes<T>& onto, std::span<V> out) const {
    const trap_guard<R> guard;
    const T* next = onto.coordinates.data();
    for (std::size_t a = 0; a < rank(); ++a) {
      for (std::size_t j = 0; j < onto.lengths[a]; ++j) axes_[a].checked_place(*next++, j);
    }
    onto.evaluate_nodes(out, [this](const batch<T, V>& some) { evaluate(some); });
  }

  void evaluate(const batch<T, V>& all) const {
    const trap_guard<R> guard;
    workspace space{buffer<T>(rank() * block_size), buffer<C>((rank() + 3) * block_size)};
    const auto answer = [&](const T* flat, R* results, std::size_t n, std::size_t first) {
      for (std::size_t a = 0; a < rank(); ++a) {
        for (std::size_t k = 0; k < padded_count(n); ++k)
          space.given[a * block_size + k] = flat[min_of(k, n - 1) * rank() + a];
      }
      answer_block(space, n, first, results);
    };
    in_blocks<R>(all, answer, rank());
  }

 private:
  struct workspace {
    buffer<T> given;  ///< a block of each coordinate
    buffer<C> inner;  ///< the points of the inner grid, and its results
  };

  C inner_value(const C* at, cell* last_cell = nullptr) const {
    if (last_cell == nullptr) return inner_.value(at);
    return inner_.holds(*last_cell, at) ? inner_.value_in(*last_cell, at) : inner_.value_near(*last_cell, at);
  }

  // With u = ln x along a marked axis, and f = exp(z) for marked values, the chain rule gives
  //
  //   ∂f/∂x_a = f z_a / x_a,   ∂²f/∂x_a∂x_b = f (z_ab + z_a z_b - δ_ab z_a) / (x_a x_b).
  //
  // Without the mark on the values, f and z_a z_b drop out; without that on an axis, its x and its δ do.

  C per_x(const T* point, std::size_t a, const C& rate) const {
    return maps_[a].exists() && rate != 0 ? C(rate / static_cast<C>(point[a])) : rate;
  }

  V slope(const T* point, const C& value, std::size_t a, const C& in_logs) const {
    return static_cast<V>(product_keeping_zero(per_x(point, a, in_logs), log_z_ ? value : C(1)));
  }

  V bend(const T* point, const C& value, std::size_t a, std::size_t b, const C* slopes, C in_logs) const {
    if (log_z_) in_logs += slopes[a] * slopes[b];
    if (a == b && maps_[a].exists()) in_logs -= slopes[a];
    return static_cast<V>(per_x(point, b, product_keeping_zero(per_x(point, a, in_logs), log_z_ ? value : C(1))));
  }

  /// Where a rule gives the answer by itself: 0 under a fill, and else NaN.
  V constant_slope(const T* point) const {
    C at[capacity] = {};
    C given = 0;
    to_inner_point(point, single_query, at, given, true);
    return static_cast<V>(given);
  }

  C from_inner_value(const C& z) const { return log_z_ ? times_exp(C(1), z) : z; }

  /// Writes the point in the coordinates of the inner grid, or returns false and writes the answer that a rule gives.
  bool to_inner_point(const T* point, std::size_t index, C* at, C& given, bool for_slopes = false) const {
    given = not_a_number<C>();
    line_query<T> queries[capacity] = {};
    for (std::size_t a = 0; a < rank(); ++a) {
      if (is_nan(point[a])) return false;
    }
    for (std::size_t a = 0; a < rank(); ++a) queries[a] = axes_[a].checked_place(point[a], index);
    for (std::size_t a = 0; a < rank(); ++a) {
      const auto& [where, q, knot] = queries[a];
      if (where.rule == outside_kind::fill)
        given = for_slopes ? C(0) : static_cast<C>(axes_[a].rule.fill[where.above ? 1 : 0]);
      if (where.rule == outside_kind::fill || where.rule == outside_kind::nan) return false;
      const bool inside = where.rule == outside_kind::extend && axes_[a].search.covers(where.at);
      if (!maps_[a].exists()) {
        at[a] = static_cast<C>(inside ? where.at : q);
      } else if (inside) {
        at[a] = maps_[a].inside(knot, where.at);
      } else if (where.rule == outside_kind::hold) {
        at[a] = maps_[a].at_knot(knot) + C(where.above ? 1 : -1);
      } else if (q > 0) {
        at[a] = maps_[a].beyond(knot, q);
      } else {
        return false;
      }
    }
    return true;
  }

  /// Points outside are entered one by one, and then take the vector path with the rest.
  void answer_block(workspace& space, std::size_t n, std::size_t first, R* out) const {
    const std::size_t count = rank();
    const std::size_t padded = padded_count(n);
    const simd::level level = simd::active();
    C* const at = space.inner.data();
    C* const found = at + count * block_size;
    C* const column = found + block_size;
    C* const late = column + block_size;
    bool is_outside[block_size] = {};
    bool within = true;
    for (std::size_t a = 0; a < count; ++a) {
      const std::span<const T> x = axes_[a].search.knots();
      const T* const given = &space.given[a * block_size];
      T held[block_size];
      const bool all_in = all_within(level, x.front(), x.back(), given, padded);
      for (std::size_t k = 0; k < padded && !all_in; ++k) {
        const bool covered = axes_[a].search.covers(given[k]) && !is_nan(given[k]);
        held[k] = covered ? given[k] : x.front();
        is_outside[k] = is_outside[k] || !covered;
      }
      within = within && all_in;
      if (maps_[a].exists()) maps_[a].map_block(level, axes_[a].search.view(), all_in ? given : held, column, padded);
      for (std::size_t k = 0; k < n; ++k)
        at[k * count + a] = maps_[a].exists() ? column[k] : static_cast<C>(all_in ? given[k] : held[k]);
    }
    for (std::size_t k = 0; k < n && !within; ++k) {
      if (!is_outside[k]) continue;
      T point[capacity] = {};
      for (std::size_t a = 0; a < count; ++a) point[a] = space.given[a * block_size + k];
      is_outside[k] = !to_inner_point(point, first + k, at + k * count, late[k]);
    }

    inner_.evaluate({{at, n * count}, {found, n}});
    if (log_z_) {
      for (std::size_t k = n; k < padded; ++k) found[k] = 0;
      over_packs<C>(padded,
                    [=]<packed P> BATTEN_INLINED(std::size_t k, P*) { store(found + k, times_exp(splat<P>(1), load<P>(found + k))); });
    }
    for (std::size_t k = 0; k < n; ++k) out[k] = static_cast<R>(is_outside[k] ? late[k] : found[k]);
  }

  std::vector<axis<T, V>> axes_;
  std::vector<log_axis<T, C>> maps_;
  grid_engine<N, C, C> inner_;
  bool log_z_ = false;
};

}  // namespace batten::detail
