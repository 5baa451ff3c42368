// The engine of a function that holds one sample's value at a time.
#pragma once

#include "piece_table.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

template <real T, class V>
struct step_table : frame<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr int degree = 0;

  buffer<W> y;

  /// Its knots are the two ends and the steps.
  piece_table<1, T, V> antiderivative() const {
    const trap_guard<R> guard;
    const std::span<const T> x = this->knots();
    std::vector<T> steps{x.front()};
    std::vector<W> lines{filled_like(y[0], R(0)), y[0]};
    for (std::size_t i = 1; i <= x.size(); ++i) {
      const T step = i < x.size() ? T(x[i - 1] + (x[i] - x[i - 1]) / 2) : x.back();
      if (steps.back() < step) {
        const W sum = lines[lines.size() - 2] + area(steps.back(), step);
        steps.push_back(step);
        lines.insert(lines.end(), {sum, sum});
      }
      lines.back() = y[lesser(i, x.size() - 1)];
    }
    lines.insert(lines.end(), piece_padding, W(lines.front()));
    piece_table<1, T, V> made;
    made.search.take(steps, {.fewest = 1}, critic(this->name));
    made.coefficients = buffer<W>(lines);
    return made;
  }

  BATTEN_INLINE W value_inside(const T& q) const {
    const search_view<T> s = this->search.view();
    return y[nearest_knot(s.x, s.count, s.find(q), q)];
  }

  W formula(const T& q, int order) const {
    if (order > 0) return filled_like(y[0], R(0));
    return this->search.covers(q) ? value_inside(q) : y[this->search.find_clamped(q)];
  }

  W area(const T& a, const T& b) const {
    return pieces_area<0, R>(this->knots(), y.data(), this->search.find_clamped(a), a, b);
  }

  template <bool Derivative>
  void formula_block(const query_block<T>& block, W* out, int order) const {
    const search_view<T> s = this->search.view();
    std::uint32_t index[block_size];
    if constexpr (!Derivative) find_block(block.level, s, block.q, index, block.count);
    for (std::size_t k = 0; k < block.count; ++k) {
      out[k] = Derivative ? formula(block.q[k], order) : y[nearest_knot(s.x, s.count, index[k], block.q[k])];
    }
  }
};

}  // namespace batten::detail
