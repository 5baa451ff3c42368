// A grid of logarithms, behind axes in the caller's units that place each query and apply the outside rules.
#pragma once

#include "../../core/detail/log_checks.hpp"
#include "../../piecewise/linear.hpp"
#include "grid_engine.hpp"
#include "log_query.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T, class V>
struct log_grid_data {
  using C = wide_t<V, T>;

  std::vector<axis<T, V>> axes;
  std::vector<log_axis<T, C>> maps;
  std::vector<log_axis_view<T, C>> outer_axes;
  grid_engine<N, C, C> inner;
  bool log_z = false;

  void renew_view() {
    outer_axes.resize(axes.size());
    for (std::size_t a = 0; a < axes.size(); ++a) {
      const auto& [left, right, fill] = axes[a].rule;
      outer_axes[a] = {
          axes[a].view, maps[a].records(), {static_cast<C>(fill[0]), static_cast<C>(fill[1])}, left, right};
    }
  }
};

template <std::size_t N, real T, class V>
class log_grid_engine : public renewed_on_copy<log_grid_data<N, T, V>>,
                        public log_query<log_grid_engine<N, T, V>, N, T, std::conditional_t<real<V>, V, T>, true> {
  using data = log_grid_data<N, T, V>;
  using R = scalar_t<V, T>;
  using C = wide_t<V, T>;
  static constexpr std::size_t capacity = axis_capacity<N>;

 public:
  using data::axes, data::maps, data::outer_axes, data::inner, data::log_z;
  using cell = typename grid_engine<N, C, C>::cell;
  static constexpr const char* name = "log_grid";

  log_grid_engine() { inner.name = name; }

  /// The inner grid gets the method.
  void add_axis(const knot_source<T, V>& x, const method_ref<C, C>& method, const outside_for<V>& rule) {
    append_axis<T, V>(axes, x, linear_method{}, rule, name);
    axis<T, V>& one = axes.back();
    const bool periodic = one.search.is_periodic();
    if (!periodic) check_log_rule(one.rule.left, one.rule.right, one.name.text());
    log_axis<T, C>& map = maps.emplace_back();
    if (one.search.marks.in_logs) map = {one.search.knots(), one.name.text()};
    marked<std::vector<C>, period_mark, C> knots{
        {}, static_cast<C>(one.search.marks.period), periodic ? period_mark : 0};
    for (std::size_t i = 0; i < one.size(); ++i) {
      knots.source.push_back(map.exists() ? map.at_knot(i) : static_cast<C>(one.search.knots()[i]));
    }
    const auto continued = [](outside_kind kind) {
      return kind >= outside_kind::linear ? outside(kind) : outside::hold;
    };
    append_axis<C, C>(inner.axes, knots, method, outside::sides(continued(one.rule.left), continued(one.rule.right)),
                      name);
    one.finite_values = inner.axes.back().finite_values;
  }

  /// After the last of those.
  void finish(const table_input<V, logs_mark>& values) {
    inner.check_rank(axes.size());
    inner.template use_kernels<grid_plan::linear>();
    inner.template use_kernels<grid_plan::cubic>();
    inner.use_general_path();
    inner.plan();
    this->renew_view();
    log_z = values.in_logs();
    set_values(values);
  }

  void set_values(const table_input<V, logs_mark>& values) {
    static_cast<void>(rank());
    if (values.in_logs() && !log_z)
      refuse(name, "it was built without logs() on its values, and update() can't change that");
    if (values.borrowed() != nullptr) {
      refuse(name,
             "it works from numbers that it computes once, so it can't follow borrowed values; pass the values "
             "themselves, and call update() when they change");
    }
    const trap_guard<R> guard;
    if (log_z) {
      const layout given = given_layout(axes, values.first_fastest());
      values.take(given, nullptr, name);
      buffer<V> all(given.size);
      values.take(given, all.data(), name);
      for (std::size_t i = 0; i < all.size(); ++i) require_positive(all[i], "values", i, name);
    }
    node_table<T, V> table;
    table.fill(axes, 0, values, name);
    buffer<C> numbers(table.values_at.size);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      using std::log;
      const auto z = static_cast<C>(table.values()[i]);
      numbers[i] = log_z ? C(log(z)) : z;
    }
    inner.set_values(numbers.view());
  }

  std::size_t rank() const { return inner.rank(); }
  const T* checked_point(const point_input<T, N>& p) const { return p.checked(rank(), name).data(); }

  const knot_search<T>& search(std::size_t a) const {
    static_cast<void>(inner.search(a));
    return axes[a].search;
  }

  term_layout<V> terms() const { return {rank(), 1, {}, name}; }

  const log_axis_view<T, C>& outer(std::size_t a) const { return outer_axes[a]; }

  V value_near(cell& last, const T* point) const {
    return this->value_by(point, [&](const C* at) {
      return inner.holds(last, at) ? inner.value_in(last, at) : inner.value_near(last, at);
    });
  }

  template <int Order>
  void answer_all(const term_batch<T, V>& all) const {
    const trap_guard<R> guard;
    const std::size_t count = rank();
    for (std::size_t k = 0; k < all.count; ++k) {
      T point[capacity] = {};  // which the results may overwrite
      copy_items(all.points + k * count, count, point);
      this->template write_terms<Order>(point, all.out.template from<Order>(k, count, 1), all.first + k);
    }
  }

  V derivative(const T* point, const int* orders) const {
    int total = 0;
    for (std::size_t a = 0; a < rank(); ++a) {
      check_derivative_order(orders[a], axes[a].name.text());
      total += min_of(orders[a], 3);
    }
    if (total > 2) refuse(name, "it has derivatives up to a total order of 2; for more, use a grid of the logarithms");
    return this->derivative_of(point, orders);
  }

  T solve_along(std::size_t a, const T* point, const V& level) const {
    inner.check_solvable(a);
    return this->solve(a, point, level);
  }

  template <axis_list Axes>
  new_axes<T> checked_axes(const Axes& coordinates) const {
    static_cast<void>(rank());
    const trap_guard<R> guard;
    return {axes, name, coordinates};
  }

  /// Checks every new coordinate before it writes anything.
  void resample(const new_axes<T>& onto, std::span<V> out) const {
    const trap_guard<R> guard;
    const T* next = onto.coordinates.data();
    for (std::size_t a = 0; a < rank(); ++a) {
      for (std::size_t j = 0; j < onto.lengths[a]; ++j) axes[a].checked_place(*next++, j);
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
      const std::span<const T> x = axes[a].search.knots();
      const T* const given = &space.given[a * block_size];
      T held[block_size];
      const bool all_in = all_within(level, x.front(), x.back(), given, padded);
      for (std::size_t k = 0; k < padded && !all_in; ++k) {
        const bool covered = axes[a].search.covers(given[k]) && !is_nan(given[k]);
        held[k] = covered ? given[k] : x.front();
        is_outside[k] = is_outside[k] || !covered;
      }
      within = within && all_in;
      if (maps[a].exists()) maps[a].map_block(level, axes[a].search.view(), all_in ? given : held, column, padded);
      for (std::size_t k = 0; k < n; ++k)
        at[k * count + a] = maps[a].exists() ? column[k] : static_cast<C>(all_in ? given[k] : held[k]);
    }
    for (std::size_t k = 0; k < n && !within; ++k) {
      if (!is_outside[k]) continue;
      T point[capacity] = {};
      for (std::size_t a = 0; a < count; ++a) point[a] = space.given[a * block_size + k];
      is_outside[k] = !this->to_inner_point(point, first + k, at + k * count, late[k]);
    }

    inner.evaluate({{at, n * count}, {found, n}});
    if (log_z) {
      for (std::size_t k = n; k < padded; ++k) found[k] = 0;
      over_packs<C>(padded,
                    [=]<packed P> BATTEN_INLINED(std::size_t k, P*) { store(found + k, times_exp(splat<P>(1), load<P>(found + k))); });
    }
    for (std::size_t k = 0; k < n; ++k) out[k] = static_cast<R>(is_outside[k] ? late[k] : found[k]);
  }
};

}  // namespace batten::detail
