// Functions that hold one sample's value at a time: the engine of `nearest` and `step_function`, and their base.
#pragma once

#include "../../core/detail/search/search_kernel.hpp"
#include "../../core/detail/value/running_sum.hpp"
#include "../piecewise_polynomial.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Which sample holds between two knots.
enum class step_kind : unsigned char { nearest, previous, next };

/// The knot whose sample holds at a q between the `count` knots, given the last one i that is not above it.
template <real T>
BATTEN_HD_INLINE constexpr std::size_t held_knot(step_kind kind, const T* x, std::size_t count, std::size_t i,
                                                 const T& q) {
  if (kind == step_kind::nearest) return nearest_knot(x, count, i, q);
  return i + static_cast<std::size_t>(kind == step_kind::next && i + 1 < count && x[i] < q);
}

/// The part of an interval over which its first sample holds.
template <real R>
constexpr R first_share(step_kind kind) {
  return kind == step_kind::nearest ? R(0.5) : R(kind == step_kind::previous ? 1 : 0);
}

/// The integral from a to a greater b, both on one side of each end of the knots x. Knot i is the last not above a.
template <class V, real T>
constexpr wide_work_t<V, T> steps_integral(step_kind kind, std::span<const T> x, const work_t<V, T>* y, std::size_t i,
                                           const T& a, const T& b) {
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;
  const auto length = [](const T& from, const T& to) { return C(static_cast<C>(to) - static_cast<C>(from)); };
  if (b <= x.front() || i + 1 == x.size()) return product_keeping_zero(convert<Wide>(y[i]), length(a, b));
  running_sum<C, Wide> sum(filled_like(convert<Wide>(y[i]), C(0)));
  for (; i + 1 < x.size() && x[i] < b; ++i) {
    const T from = max_of(a, x[i]);
    const C width = length(from, min_of(b, x[i + 1]));
    const C before = min_of(max_of(C(length(x[i], x[i + 1]) * first_share<C>(kind) - length(x[i], from)), C(0)), width);
    const C after = kind == step_kind::previous ? C(0) : C(width - before);
    sum.add(product_keeping_zero(convert<Wide>(y[i]), before) + product_keeping_zero(convert<Wide>(y[i + 1]), after));
  }
  return sum.total();
}

struct step_defaults : piecewise_defaults {
  static constexpr sample_requirements need{.min_count = 1, .finite_values = false};
  static constexpr int degree = 0;
};

/// Steps as one query reads them.
template <real T, real R, working_value<R> W>
struct step_view : knots_view<T> {
  const W* y;
  step_kind kind;

  BATTEN_HD_INLINE W value_in(std::size_t i, const T& q) const {
    return y[held_knot(kind, this->search.x, this->search.count, i, q)];
  }
  BATTEN_HD_INLINE W value_inside(const T& q) const { return value_in(this->search.find(q), q); }

  BATTEN_HD_INLINE bool quick_value(const T& q, W& value) const {
    if (!this->has_inside(q)) return false;
    value = value_inside(q);
    return true;
  }

  BATTEN_HD_INLINE W derivative_inside(const T& q, int order) const { return formula(q, order); }

  BATTEN_HD_INLINE W formula(const T& q, int order) const {
    if (order > 0) return filled_like(y[0], R(0));
    return this->has_inside(q) ? value_inside(q) : y[this->search.find_clamped(q)];
  }

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    this->search.for_each_pointer(visit);
    visit(y);
  }
};

template <real T, class V>
struct step_data : curve_data<T, V> {
  using view = step_view<T, scalar_t<V, T>, work_t<V, T>>;

  buffer<work_t<V, T>> y;
  step_kind kind = step_kind::nearest;
  reset_once_moved<view> own_view;
  not_copied<spare_blocks> spare;

  void renew_view() { own_view = view{this->search.for_one_query(), y.data(), kind}; }
};

template <real T, class V>
struct step_table : renewed_on_copy<step_data<T, V>> {
  using data = step_data<T, V>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using data::y, data::kind;
  static constexpr bool has_view = true;
  static constexpr int degree = 0;

  void set_values(const value_input<V, T>& given) {
    const auto ordered = this->ordered(given, "y", y.size() == 0 ? nullptr : &this->spare);
    if (plain_data<W> && y.size() != 0) return copy_items(ordered.view().data(), y.size(), y.data());
    y = buffer<W>(ordered.view());
    this->renew_view();
  }

  /// Its knots are the two ends and the steps.
  piece_table<1, T, V> antiderivative() const {
    const trap_guard<R> guard;
    const std::span<const T> x = this->knots();
    const W zero = filled_like(y[0], R(0));
    std::vector<T> steps{x.front()};
    std::vector<W> lines{zero, y[0]};
    running_sum<wide_t<V, T>, wide_work_t<V, T>> sum(convert<wide_work_t<V, T>>(zero));
    for (std::size_t i = 1; i <= x.size(); ++i) {
      const std::size_t next = min_of(i, x.size() - 1);
      const T step = kind == step_kind::previous ? x[next] : T(x[i - 1] + (x[next] - x[i - 1]) * first_share<T>(kind));
      if (steps.back() < step) {
        const bool was_finite = all_finite(sum.total());
        sum.add(wide_integral(steps.back(), step));
        const W total = convert<W>(sum.total());
        if (was_finite && all_finite(lines.back()) && all_finite(y[next]) && !all_finite(total))
          refuse_antiderivative(this->name, step);
        steps.push_back(step);
        lines.insert(lines.end(), {total, total});
      }
      lines.back() = y[next];
    }
    lines.insert(lines.end(), piece_padding, zero);
    piece_table<1, T, V> made;
    made.search.adopt(steps, false, false);
    made.coefficients = buffer<W>(lines);
    made.bounded = true;
    return made;
  }

  BATTEN_INLINE const typename data::view& formulas() const { return this->own_view; }

  void add_to(view_block& block) const {
    curve_data<T, V>::add_to(block);
    block.add(y);
  }

  BATTEN_INLINE W value_in(std::size_t i, const T& q) const { return formulas().value_in(i, q); }
  BATTEN_INLINE W value_inside(const T& q) const { return formulas().value_inside(q); }
  BATTEN_INLINE bool quick_value(const T& q, W& value) const { return formulas().quick_value(q, value); }
  W derivative_inside(const T& q, int order) const { return formula(q, order); }
  W formula(const T& q, int order) const { return formulas().formula(q, order); }

  wide_work_t<V, T> wide_integral(const T& a, const T& b) const {
    return steps_integral<V>(kind, this->knots(), y.data(), this->search.find_clamped(a), a, b);
  }
  W formula_integral(const T& a, const T& b) const { return convert<W>(wide_integral(a, b)); }

  template <bool Derivative>
  void formula_block(const query_block<T>& block, W* out, int order) const {
    const search_view<T> s = this->search.view();
    const step_kind held = kind;
    std::uint32_t index[block_size];
    if constexpr (!Derivative) find_block(block.level, s, block.q, index, block.count);
    for (std::size_t k = 0; k < block.count; ++k) {
      out[k] = Derivative ? formula(block.q[k], order) : y[held_knot(held, s.x, s.count, index[k], block.q[k])];
    }
  }
};

template <class F, real T, class V>
class step_curve : public curve<F, step_table<T, V>> {
 public:
  static constexpr int degree = 0;

 protected:
  explicit step_curve(const char* name) : step_curve::curve(name) {}

  template <piecewise_method M>
  step_curve(const M& method, const knot_source<T, V>& x, const value_input<V, T>& y, const outside_for<V>& rule)
      : step_curve(M::name) {
    this->engine_.kind = method.steps();
    this->engine_.set_knots(x, y.size(), M::need);
    refit_engine(y);
    this->engine_.set_marked_rule(rule, this->engine_.y[0]);
  }

  void refit_engine(const value_input<V, T>& y) { this->engine_.set_values(y); }
};

}  // namespace batten::detail
BATTEN_HD_END
