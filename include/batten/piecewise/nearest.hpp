// The value of the closest sample.
#pragma once

#include "piecewise_polynomial.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

struct nearest_method : method_defaults {
  static constexpr const char* name = "nearest";
  static constexpr needs need{.fewest = 1, .finite_values = false};
  static constexpr int degree = 0;
};

}  // namespace detail

/// A step function: the value at the nearest knot, with a tie going to the smaller x. Its derivatives are 0. Values
/// may be NaN or infinite. Built in O(n).
template <detail::real T = double, class V = T>
class nearest : public detail::curve<nearest<T, V>, T, V> {
 public:
  static constexpr int degree = 0;

  nearest() { state_.name = detail::nearest_method::name; }
  nearest(detail::input<T> x, detail::value_input<V, T> y, const detail::outside_for<V>& rule = outside::error)
      : nearest() {
    state_.set_knots(x, y.size(), detail::nearest_method::need);
    update(y);
    state_.set_rule(rule, state_.y[0]);
  }

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(detail::value_input<V, T> y) { state_.y = detail::buffer<W>(state_.ordered(y).view()); }

  /// The integral from the first knot, under `outside::error`. Its knots are the two ends and the steps.
  [[nodiscard]] piecewise_polynomial<1, T, V> antiderivative() const {
    const std::span<const T> x = state_.knots();
    std::vector<T> steps{x.front()};
    std::vector<W> lines{detail::filled_like(state_.y[0], R(0)), state_.y[0]};
    for (std::size_t i = 1; i <= x.size(); ++i) {
      const T step = i < x.size() ? T(x[i - 1] + (x[i] - x[i - 1]) / 2) : x.back();
      if (steps.back() < step) {
        const W sum = lines[lines.size() - 2] + area(steps.back(), step);
        steps.push_back(step);
        lines.insert(lines.end(), {sum, sum});
      }
      lines.back() = state_.y[detail::lesser(i, x.size() - 1)];
    }
    lines.insert(lines.end(), detail::piece_padding, W(lines.front()));
    return {detail::knot_search<T>(steps, detail::nearest_method::need, detail::critic(state_.name)),
            detail::buffer<W>(lines)};
  }

 private:
  friend class detail::curve<nearest, T, V>;
  using R = detail::scalar_t<V, T>;
  using W = detail::work_t<V, T>;

  struct state : detail::frame<T, V> {
    detail::buffer<W> y;
  };

  const detail::frame<T, V>& held() const { return state_; }

  BATTEN_INLINE W value_inside(const T& q) const {
    const detail::search_view<T> search = state_.search.view();
    return state_.y[detail::nearest_knot(search.x, search.count, search.find(q), q)];
  }

  W formula(const T& q, int order) const {
    if (order > 0) return detail::filled_like(state_.y[0], R(0));
    return state_.search.covers(q) ? value_inside(q) : state_.y[state_.search.find_clamped(q)];
  }

  W area(const T& a, const T& b) const {
    return detail::pieces_area<0, R>(state_.knots(), state_.y.data(), state_.search.find_clamped(a), a, b);
  }

  template <bool Derivative>
  void formula_block(const detail::query_block<T>& block, W* out, int order) const {
    const detail::search_view<T> search = state_.search.view();
    std::uint32_t index[detail::block_size];
    if constexpr (!Derivative) detail::find_block(block.level, search, block.q, index, block.count);
    for (std::size_t k = 0; k < block.count; ++k) {
      out[k] = Derivative ? formula(block.q[k], order)
                          : state_.y[detail::nearest_knot(search.x, search.count, index[k], block.q[k])];
    }
  }

  detail::all_or_nothing<state> state_;
};

BATTEN_DEDUCE_FROM_SAMPLES(nearest);

namespace method {
constexpr detail::nearest_method nearest() { return {}; }
}  // namespace method

}  // namespace batten
