// Where a grid has a given value along one of its axes.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../piecewise/detail/roots.hpp"
#include "grid_view.hpp"

#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Searches the gaps of the axis outwards from a guess. In each piece the grid is one polynomial of that coordinate, of
/// at most that Degree. `value(q)` is the grid's own at q.
template <int Degree, std::size_t N, real T, real V, callable<T> Value>
class line_search {
  using R = scalar_t<V, T>;
  using C = wide_t<V, T>;
  static constexpr std::size_t capacity = axis_capacity<N>;
  static constexpr std::size_t width = Degree + 1;

 public:
  /// `slack` is how far the level may be from a value that counts, besides the rounding of that value.
  BATTEN_HD line_search(const grid_view<N, T, V>& view, std::size_t axis, const T* point, std::size_t field,
                        const C& level, const C& slack, const Value& value)
      : view_(view),
        axis_(view.axes[axis]),
        index_(axis),
        field_(field),
        point_(point),
        level_(level),
        slack_(slack),
        value_(value) {
    has_weights_ = view.plan >= grid_plan::linear;
    std::ptrdiff_t offset = view.field_stride * static_cast<std::ptrdiff_t>(field);
    for (std::size_t a = 0, k = 0; has_weights_ && a < view.rank(); ++a) {
      if (a == axis) continue;
      const axis_view<T, R>& other = view.axes[a];
      T q = point[a];
      std::uint32_t own = 0;
      has_weights_ = other.locate(q, own, false) < continued;
      const axis_piece<R>& piece = other.pieces[own];
      others_[k].stride = other.stride;
      others_[k].width = other.width;
      const auto t = static_cast<C>(R((static_cast<R>(q) - piece.origin) * piece.per_length));
      weigh_piece<0>(other.polynomials, piece, other.width, t, 0, others_[k++].weight);
      offset += other.stride * static_cast<std::ptrdiff_t>(piece.first);
    }
    numbers_ = view.summed + offset;
    for (line_sum& kept : sums_) kept.index = ~std::size_t{0};
  }

  /// NaN if there is none. `degree` is that of the axis's method.
  BATTEN_HD T root_from(const T& guess, int degree) {
    const T q = clamp_keeping_nan(axis_.covers(guess) || axis_.style.period == 0 ? guess : axis_.wrapped(guess),
                                  axis_.domain.lo, axis_.domain.hi);
    const std::size_t gaps = axis_.search.count - 1;
    if (degree == 0 && is_level(q)) return q;
    degree_ = degree;
    T root = not_a_number<T>();
    if (gaps == 0) return root;
    std::size_t below = min_of<std::size_t>(axis_.knot_at(q), gaps - 1);
    std::size_t above = below + 1;
    if (in_gap(below, root)) return root;
    for (bool upwards = leans_up_; below > 0 || above < gaps; upwards = !upwards) {
      if (upwards ? above == gaps : below == 0) continue;
      const std::size_t next = upwards ? above++ : --below;
      if (in_gap(next, root)) break;
    }
    return root;
  }

 private:
  /// In `t = (q - origin) / length`. No number that it was made from is larger than `size`.
  struct polynomial {
    C c[width] = {};
    C origin = 0, length = 1, size = 0;

    BATTEN_HD C at(const C& t) const { return horner<Degree>(c, t); }
    BATTEN_HD bool is_sound() const { return is_finite(C(at(1) + size)); }
  };

  /// At one place along the axis: the sum over the other axes, and the largest number in that.
  struct line_sum {
    std::size_t index;
    C sum, largest;
  };

  BATTEN_HD C tolerance(const C& size) const { return 8 * static_cast<C>(value_epsilon<V, T>()) * size + slack_; }

  /// Whether the grid's own value at q is the level, to the rounding of the terms that it is the sum of.
  BATTEN_HD BATTEN_DEVICE_NOINLINE bool is_level(const T& q) const {
    const C value = value_(q);
    const C residual = magnitude(C(value - level_));
    if (!is_finite(value)) return false;
    if (residual <= tolerance(magnitude(value))) return true;
    T at[capacity] = {};
    for (std::size_t a = 0; a < view_.rank(); ++a) at[a] = a == index_ ? q : point_[a];
    line_query<T> queries[capacity] = {};
    if (view_.plan == grid_plan::general || view_.place(at, queries) < view_.rank()) return false;
    constexpr int none[capacity] = {};
    V size = 0;
    view_.template careful_sum<true>(queries, none, {field_, 1}, &size);
    return is_finite(size) && residual <= tolerance(static_cast<C>(size));
  }

  BATTEN_HD bool in_gap(std::size_t i, T& root) {
    const T* const x = axis_.search.x + i;
    const T middle = axis_view<T, R>::middle(x[0], x[1]);
    if (degree_ > 0) {
      return axis_.parts == 1 ? in_piece(i, x[0], x[1], root)
                              : in_piece(2 * i, x[0], middle, root) || in_piece(2 * i + 1, middle, x[1], root);
    }
    const C before = value_(x[0]) - level_;
    const C after = value_(x[1]) - level_;
    if (at_ends(x[0], x[1], root)) return true;
    if (!is_finite(before) || !is_finite(after) || (before < 0) == (after < 0)) return false;
    root = axis_.steps == step_kind::nearest ? middle : x[axis_.steps == step_kind::previous ? 1 : 0];
    return true;
  }

  BATTEN_HD bool at_ends(const T& from, const T& to, T& root) const {
    const bool at_start = is_level(from);
    if (!at_start && !is_level(to)) return false;
    root = at_start ? from : to;
    return true;
  }

  BATTEN_HD BATTEN_DEVICE_NOINLINE bool in_piece(std::size_t k, const T& from, const T& to, T& root) {
    polynomial p;
    if (has_weights_) p = weighed(axis_.pieces[k]);
    if (!has_weights_ || !p.is_sound()) p = sampled(from, to);  // a hole may have had no weight
    if (!p.is_sound()) return at_ends(from, to, root);
    const bool starts_there = p.origin == static_cast<C>(from);
    const C first = starts_there ? C(0) : C((static_cast<C>(from) - p.origin) / p.length);
    const C last = starts_there && std::same_as<R, C> ? C(1) : C((static_cast<C>(to) - p.origin) / p.length);
    const auto place_of = [&](const C& t) {
      return t <= first ? from : t >= last ? to : clamp_keeping_nan(static_cast<T>(p.origin + t * p.length), from, to);
    };
    const auto found = [&](const C& t) {
      root = place_of(t);
      return true;
    };
    C start = p.at(first) - level_;
    C end = p.at(last) - level_;
    const C rounding = tolerance(p.size);
    if (min_of(magnitude(start), magnitude(end)) <= rounding) {  // then the polynomial can't be sure of their signs
      if (at_ends(from, to, root)) return true;
      start = value_(from) - level_;
      end = value_(to) - level_;
    }
    leans_up_ = magnitude(end) < magnitude(start);
    if ((start < 0) != (end < 0)) return found(crossing(p, first, last, start, end));
    C reach = 0;  // no t is beyond 1
    for (int power = 1; power <= Degree; ++power) reach += magnitude(p.c[power]);
    if (magnitude(C(p.c[0] - level_)) > reach + rounding) return false;

    // Between its turning points it is monotone.
    C shifted[width];
    C turns[Degree];
    expand_at<Degree>(p.c, first, shifted);
    const std::size_t count = turning_points<Degree>(shifted, 0, C(last - first), turns);
    C nearest = leans_up_ ? last : first;
    for (std::size_t j = 0; j < count; ++j) {
      const C t = first + turns[j];
      const C residual = p.at(t) - level_;
      if ((residual < 0) != (start < 0)) return found(crossing(p, first, t, start, residual));
      if (magnitude(residual) < magnitude(C(p.at(nearest) - level_))) nearest = t;
    }
    if (magnitude(C(p.at(nearest) - level_)) > rounding) return false;
    const bool turns_there = !has_weights_ && first < nearest && nearest < last;  // and `size` is that of values nearby
    return (turns_there || is_level(place_of(nearest))) && found(nearest);
  }

  /// Halley's method from where the chord crosses, or if that leaves the bracket or is slow, bracketed_root().
  BATTEN_HD C crossing(const polynomial& p, const C& lo, const C& hi, const C& at_lo, const C& at_hi) const {
    C t = lo + (hi - lo) * (at_lo / (at_lo - at_hi));
    for (int step = 0; step < 4; ++step) {
      // The polynomial about t, as far as its cubic term.
      C d[4] = {p.c[Degree], p.c[Degree], p.c[Degree], p.c[Degree]};
      BATTEN_UNROLL
      for (int n = 1; n <= Degree; ++n) {
        if (n > 3) d[3] = d[3] * t + d[2];
        if (n > 2) d[2] = d[2] * t + d[1];
        if (n > 1) d[1] = d[1] * t + d[0];
        d[0] = d[0] * t + p.c[Degree - n];
      }
      const C residual = d[0] - level_;
      const C change = residual * d[1] / (d[1] * d[1] - residual * d[2]);
      t -= change;
      if (!(lo <= t && t <= hi)) break;
      // What is left is about the cube of the change, times `bends` over the square of the slope.
      const C bends = d[1] * d[1] + d[2] * d[2] + magnitude(C(d[3] * d[1]));
      if (magnitude(C(change * change * change)) * bends < epsilon<C>() / 4 * d[1] * d[1]) return t;
    }
    return bracketed_root<Degree>(p.c, 0, level_, lo, hi, at_lo < 0);
  }

  /// From the piece's weights, on the sums along the other axes.
  BATTEN_HD polynomial weighed(const axis_piece<R>& piece) {
    polynomial p{{}, static_cast<C>(piece.origin), static_cast<C>(piece.length), largest_};
    C sums[width] = {};
    repeat<false, width>(axis_.width, [&] BATTEN_INLINED(std::size_t j) {
      const std::size_t i = wrapped_index(piece.first + j, axis_.count);
      line_sum& kept = sums_[i % cache_size];
      if (kept.index != i) kept = sum_across(i);
      sums[j] = kept.sum;
      p.size = max_lanewise(kept.largest, p.size);
    });
    const R* const terms = axis_.polynomials + block_size_for(axis_.width) * piece.block;
    const std::size_t powers = Degree == 3 ? 4 : max_of<std::size_t>(axis_.degree, 3) + 1;
    repeat<Degree == 3, width>(axis_.width, [&] BATTEN_INLINED(std::size_t j) {
      if (j == 0) return;
      repeat<Degree == 3, width>(powers, [&] BATTEN_INLINED(std::size_t power) {
        p.c[power] +=
            (sums[j] - sums[0]) * static_cast<C>(terms[power * (Degree == 3 ? 4 : row_size(axis_.width)) + j]);
      });
    });
    p.c[0] += sums[0];
    if (is_finite(p.size)) largest_ = p.size;
    return p;
  }

  /// Along the other axes, at place i of this one. Four neighbours that lie side by side are read as one row.
  BATTEN_HD_INLINE line_sum sum_across(std::size_t i) const {
    const V* const at = numbers_ + axis_.stride * static_cast<std::ptrdiff_t>(i);
    C largest = 0;
    if constexpr (N != dynamic && N > 1 && Degree == 3 && machine_real<V> && machine_real<C>) {
      if (const auto& last = others_[N - 2]; last.stride == 1 && last.width == width) {
        using Row = row_t<C, width, on_device ? 0 : 16>;
        Row most{};
        const Row row = nested_sum<N - 2>(others_, N - 2, 0, [&] BATTEN_INLINED(std::ptrdiff_t k) {
          const Row own = Row::load(at + k);
          const auto larger = [&](std::size_t m) { return max_lanewise(magnitude(own.part[m]), most.part[m]); };
          most = Row::each(larger);
          return own;
        });
        C sizes[width];
        most.store(sizes);
        for (const C size : sizes) largest = max_lanewise(size, largest);
        return {i, sum_of_lanes(row * Row::load(last.weight[0])), largest};
      }
    }
    constexpr std::size_t others = N == dynamic ? dynamic : N - 1;
    const C sum = nested_sum<others>(others_, view_.rank() - 1, 0, [&] BATTEN_INLINED(std::ptrdiff_t k) {
      largest = max_lanewise(magnitude(static_cast<C>(at[k])), largest);
      return static_cast<C>(at[k]);
    });
    return {i, sum, largest};
  }

  /// Through the grid's own values near Chebyshev's points, by Newton's divided differences.
  BATTEN_HD polynomial sampled(const T& from, const T& to) const {
    const C length = static_cast<C>(to) - static_cast<C>(from);
    polynomial p{{}, static_cast<C>(from) + length / 2, length, 0};
    C t[width] = {}, differences[width] = {};
    int count = 0;
    for (int k = 0; k <= degree_; ++k) {
      const double u = 2.0 * k / degree_ - 1;
      const double sine = u * (1.5706 - u * u * (0.6432 - u * u * 0.0726));  // of πu / 2
      const T inside = static_cast<T>(p.origin + length / 2 * static_cast<C>(sine));
      const T q = k == 0 ? from : k == degree_ ? to : clamp_keeping_nan(inside, from, to);
      t[count] = (static_cast<C>(q) - p.origin) / length;
      if (count > 0 && t[count] == t[count - 1]) continue;  // the gap holds few numbers
      differences[count] = value_(q);
      p.size = max_of(p.size, C(2 * magnitude(differences[count++])));
    }
    for (int order = 1; order < count; ++order) {
      for (int k = count - 1; k >= order; --k)
        differences[k] = (differences[k] - differences[k - 1]) / (t[k] - t[k - order]);
    }
    for (int k = count - 1; k >= 0; --k) {
      for (int power = Degree; power > 0; --power) p.c[power] = p.c[power - 1] - t[k] * p.c[power];
      p.c[0] = differences[k] - t[k] * p.c[0];
    }
    return p;
  }

  static constexpr std::size_t cache_size = 2 * width;

  const grid_view<N, T, V>& view_;
  const axis_view<T, R>& axis_;
  std::size_t index_, field_;
  const T* point_;
  C level_, slack_;
  const Value& value_;
  int degree_ = 0;
  bool leans_up_ = false;  ///< whether the last piece came nearer to the level at its end than at its start
  bool has_weights_;       ///< whether a kernel could answer the other coordinates; then these hold
  window_weights<C, width, 0> others_[capacity];
  const V* numbers_;
  C largest_ = 0;  ///< of the numbers that have been read
  line_sum sums_[cache_size];
};

}  // namespace batten::detail
BATTEN_HD_END
