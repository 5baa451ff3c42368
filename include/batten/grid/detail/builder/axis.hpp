// One axis of a grid: its knots, its outside rule, and its method.
#pragma once

#include "../../../detail/clone_ptr.hpp"
#include "../input/axes.hpp"
#include "axis_method.hpp"
#include "weight_table.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

enum class axis_kind : unsigned char {
  local,     ///< a few weights, on samples or on B-spline coefficients
  cardinal,  ///< any number of them
  line,      ///< a function of the samples within reach
};

/// A method whose weights are polynomials in each of the `parts_of_gap()` equal parts of an interval.
template <class M>
concept has_polynomial_weights = cardinal_method<M> && requires(const M& method) { method.parts_of_gap(); };

template <real T, class V>
struct axis_state;

/// Refers to a method of any type, for as long as an axis is being built.
template <real T, class V>
struct method_ref {
  const void* method;
  const char* name;
  sample_requirements need;
  unsigned marks;
  bool is_linear_in_y, has_constant_part, has_slope;
  outside default_outside;
  int local_degree = -1;  ///< of the B-splines that it weighs; for a window, of those that serve two knots
  step_kind steps{};
  void (*attach)(const void* method, axis_state<T, V>& to);
  void (*check_rule)(const void* method, outside_kind left, outside_kind right, const char* who);

  template <detail::method M>
  method_ref(const M& choice)
      : method(&choice),
        name(M::name),
        need(M::need),
        marks(M::marks),
        is_linear_in_y(M::is_linear_in_y),
        has_constant_part(choice.has_constant_part()),
        has_slope(M::highest_order > 0),
        default_outside(choice.default_outside()),
        attach([](const void* m, axis_state<T, V>& to) { to.attach(*static_cast<const M*>(m)); }),
        check_rule([](const void* m, outside_kind left, outside_kind right, const char* who) {
          static_cast<const M*>(m)->check_rule(left, right, who);
        }) {
    if constexpr (piecewise_method<M> && M::is_linear_in_y) {
      local_degree = window_method<M> ? 1 : M::degree;
      if constexpr (M::degree == 0) steps = choice.steps();
    }
  }
};

template <real T, class V>
struct axis_state {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  axis_name name;
  const char* method_name = "";
  knot_search<T> search;
  outside_rule<R, W> rule;
  axis_kind kind = axis_kind::local;
  weight_shape shape;
  weight_table<T, R> table;  ///< of a local axis, and for a grid's queries of a cardinal one if it `is_polynomial`
  quick_table quick;
  T exact_step = 0;  ///< see multilinear_kernel
  clone_ptr<axis_method<T, V>> method;
  std::size_t reach = 0;
  int highest_order = any_order;
  bool is_polynomial = false;   ///< whether its method `has_polynomial_weights`
  bool has_slope_rule = false;  ///< whether it is a piecewise cubic that isn't linear in y
  bool is_linear_in_y = true;
  bool has_constant_part = false;
  bool finite_values = false;
  bool passes_derivatives = false;  ///< whether it lets a later axis's first derivative through, though it isn't linear
  bool has_lanes = false;           ///< whether its method has on_lanes(), and it has the samples for that
  buffer<double> gap_error_bounds;  ///< if so, and if the method asks: how far rounding may have changed each gap
  axis_view<T, R> view{};           ///< its strides are left for the grid to set

  /// The samples along it, without one that closes a period, and the numbers that its weights apply to.
  std::size_t size() const { return search.sites().size(); }
  std::size_t count() const { return has_coefficients() ? shape.count : size(); }
  bool is_spline() const { return !shape.on_samples; }
  bool has_coefficients() const { return kind != axis_kind::line && is_spline(); }

  /// The highest derivative that may not be 0, for a caller who needs none above that order.
  int degree_up_to(int order) const {
    if (has_slope_rule || is_polynomial || !table.empty()) return has_slope_rule ? 3 : shape.degree;
    if (order != any_order) return order;
    refuse(name.text(), method_name,
           " has derivatives of every order, and this type of query doesn't say how many it carries");
  }

  /// After any of the arrays has changed.
  BATTEN_COLD void renew_view() {
    const std::span<const T> x = search.knots();
    const std::size_t gap = x.size() > 1 ? 1 : 0;
    static_cast<weight_shape&>(view) = shape;
    view.quick = quick.view();
    view.pieces = table.pieces();
    view.polynomials = table.polynomials();
    static_cast<knots_view<T>&>(view) = search.for_one_query();
    view.held = {rule.left == outside_kind::hold ? x.front() : T(-beyond_all<T>()),
                 rule.right == outside_kind::hold ? x.back() : beyond_all<T>()};
    view.inner = {view.middle(x[0], x[gap]), view.middle(x[x.size() - 1 - gap], x.back())};
    view.left = rule.left;
    view.right = rule.right;
  }

  /// A local axis measures x in its own gaps, so that no weight leaves the range.
  R unit_at(const line_query<T>& query) const { return kind == axis_kind::local ? view.gap_at(query.knot) : R(1); }

  /// Takes the knots, the method and the rule. Along an axis of length 1 nothing varies, whatever the method.
  BATTEN_COLD void set(const knot_source<T, V>& x, const method_ref<T, V>& choice, const outside_for<V>& beyond,
                       bool is_of_grid) {
    const char* const who = name.text();
    check_period(x.marks, choice.marks, choice.name, error_sink(who));
    x.give_to(search, {.min_count = 1, .max_count = choice.need.max_count, .is_axis = is_of_grid}, error_sink(who));
    method_name = choice.name;
    finite_values = choice.need.finite_values;
    is_linear_in_y = choice.is_linear_in_y;
    has_constant_part = choice.has_constant_part;
    if (size() < choice.need.min_count) {
      table = {search, 0};
    } else {
      if (choice.local_degree >= 0) table = {search, choice.local_degree, choice.steps};
      choice.attach(choice.method, *this);
    }
    if (!table.empty()) shape = table.shape;

    choice.check_rule(choice.method, left_of(beyond).kind, right_of(beyond).kind, who);
    rule = decltype(rule)::template from<V, T>(beyond, W{}, who);
    if (search.is_periodic()) rule.wrap_around(left_of(choice.default_outside).kind, who);
    if (!choice.has_slope && (rule.left == outside_kind::linear || rule.right == outside_kind::linear)) {
      refuse(who, "outside::linear needs a slope, which a function of your own doesn't give; ",
             "use outside::extend or outside::hold");
    }
    if (!table.empty()) table.finish(search.knots(), rule.left, rule.right);
    renew_view();
  }

  /// The part of set() that depends on the type of the method.
  template <detail::method M>
  void attach(const M& choice) {
    reach = M::reach;
    highest_order = M::highest_order;
    shape.interpolates = choice.interpolates();
    passes_derivatives = has_slope_derivatives<M> && real<V>;
    if constexpr (cardinal_method<M>) {
      const auto* made = new_cardinal_axis<T, V>(choice, search, name.text());
      method = clone_ptr<axis_method<T, V>>(made);
      kind = has_constant_part ? axis_kind::line : axis_kind::cardinal;
      shape.width = static_cast<std::uint32_t>(made->basis.width());
      shape.count = static_cast<std::uint32_t>(size());
      shape.keeps_constants = made->basis.keeps_constants();
      if constexpr (weighs_coefficients<M>) {
        shape.count = static_cast<std::uint32_t>(made->basis.count());
        shape.on_samples = false;
      }
      if constexpr (has_polynomial_weights<M>) {
        is_polynomial = true;
        shape.degree = static_cast<unsigned char>(shape.width - 1);
        shape.parts = static_cast<unsigned char>(choice.parts_of_gap());
      }
    } else {
      if constexpr (!M::is_linear_in_y) kind = axis_kind::line;
      has_slope_rule = piecewise_method<M> && !M::is_linear_in_y;
      if constexpr (window_method<M>) {
        if (search.knots().size() > 2) table = {search, choice};
        if (!table.is_finite()) {
          refuse(name.text(), "neighbouring gaps differ so much that the weights overflow; use linear or pchip");
        }
      }
      if constexpr (has_lane_slopes<M> && machine_real<T> && machine_real<V>) {
        const std::span<const T> knots = search.knots();
        has_lanes = knots.size() >= 2 * reach;
        if (M::reads_error_bounds) gap_error_bounds = buffer<double>(knots.size() - 1);
        for (std::size_t i = 0; i < gap_error_bounds.size(); ++i) {
          gap_error_bounds[i] = knot_error_bound<double>(knots[i]) + knot_error_bound<double>(knots[i + 1]);
        }
      }
      if constexpr (!M::is_linear_in_y || spline_method<M>) {
        method = clone_ptr<axis_method<T, V>>(new line_axis<M, T, V>(choice));
      }
    }
  }

  /// Fails where the rule is `error`. `index` is the query's place in its batch.
  void require_allowed(const line_query<T>& query, std::size_t index) const {
    if (query.where.rule == outside_kind::error) refuse_query(name.text(), search.knots(), query.q, index);
  }

  line_query<T> checked_place(const T& q, std::size_t index) const {
    const line_query<T> query = view.place(q);
    require_allowed(query, index);
    return query;
  }

  void add_to(view_block& block) const {
    search.add_to(block);
    quick.add_to(block);
    table.add_to(block);
    block.add(rule.fill, 2);
  }

  /// As axis_view's, with the rows of its method if it is cardinal. A local axis takes a derivative with respect to x
  /// over `unit`.
  stencil<R> write_stencil(const line_query<T>& query, int order, std::uint32_t* first, R* weights,
                           const R& unit) const {
    return view.write_stencil(query, order, unit, first, weights, [&](const T& q, std::size_t knot, int r, R* out) {
      return kind == axis_kind::local ? view.row(q, knot, r, unit, out) : method->row(search, q, r, out, R(1));
    });
  }
};

template <real T, class V>
struct axis : renewed_on_copy<axis_state<T, V>> {};

/// The most numbers in a grid: they are counted in 32 bits.
inline constexpr std::size_t max_nodes = 0xFFFFFFF0;

/// Multiplies the count of nodes by the length of axis a.
inline void count_nodes(std::size_t& nodes, std::size_t length, std::size_t a, const char* who) {
  if (length > max_nodes / nodes) {
    refuse(axis_name(who, a).text(), "with this axis the grid needs more than the limit of ", max_nodes, " nodes");
  }
  nodes *= max_of<std::size_t>(length, 1);
}

/// Checks the number of axes and the size of the grid, and then calls `add(x, method, rule)` for each axis. This is all
/// that a new type of range, or of list of choices, compiles.
template <real T, class V, unsigned Marks = period_mark, axis_list Axes, axis_methods Methods, class Rules, class Add>
void for_each_axis(const Axes& coordinates, const Methods& methods, const Rules& rules, const char* who,
                   const Add& add) {
  check_marks<item_t<Axes>, Marks>();
  const trap_guard<scalar_t<V, T>> guard;
  const std::size_t rank = size_of(coordinates);
  if (rank == 0 || rank > max_axes) refuse(who, "there must be from 1 to ", max_axes, " axes, but there are ", rank);
  std::size_t nodes = 1;
  std::size_t a = 0;
  for (const auto& x : coordinates) count_nodes(nodes, size_of(unmarked(x)), a++, who);
  a = 0;
  for (const auto& x : coordinates) {
    with_choice<V, T>(methods, a, rank, who, [&]<method M>(const M& choice) {
      const auto add_under = [&](const outside_for<V>& rule) { add(knot_source<T, V>(x), choice, rule); };
      if constexpr (std::same_as<Rules, default_rules>) {
        add_under(choice.default_outside());
      } else {
        with_choice<V, T>(rules, a, rank, who, add_under);
      }
    });
    ++a;
  }
}

/// Messages give the number of an axis that `is_of_grid`.
template <real T, class V>
BATTEN_COLD void append_axis(std::vector<axis<T, V>>& axes, const knot_source<T, V>& x, const method_ref<T, V>& method,
                             const outside_for<V>& rule, const char* who, bool is_of_grid = true) {
  axis<T, V>& one = axes.emplace_back();
  one.name = is_of_grid ? axis_name(who, axes.size() - 1) : axis_name(who);
  one.set(x, method, rule, is_of_grid);
}

/// After the last of those. Later axes are interpolated first, so a spline can be solved ahead of them only if it makes
/// no difference.
template <real T, class V>
BATTEN_COLD void finish_axes(std::vector<axis<T, V>>& axes, const char* who) {
  bool line_after = false;
  bool cardinal_after = false;
  for (std::size_t a = axes.size(); a-- > 0;) {
    if (axes[a].is_spline() && (line_after || (cardinal_after && axes[a].has_constant_part))) {
      axes[a].kind = axis_kind::line;
    }
    line_after = line_after || axes[a].kind == axis_kind::line;
    cardinal_after = cardinal_after || (axes[a].kind == axis_kind::cardinal && !axes[a].is_polynomial);
  }
  std::size_t nodes = 1;
  for (std::size_t a = 0; a < axes.size(); ++a) count_nodes(nodes, axes[a].count(), a, who);
}

}  // namespace batten::detail
