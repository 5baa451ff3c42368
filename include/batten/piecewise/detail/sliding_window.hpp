// The samples around an interval, the polynomial through them, and their weights in it.
#pragma once

#include "../../core/detail/value/each_part.hpp"
#include "piece_builder.hpp"
#include "piece_table.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The most samples in a window.
inline constexpr std::size_t max_window = 16;

/// The samples y, which it spoils, have those gaps between them. Fills c, of which the terms that so few samples can't
/// have are 0. Newton's form, `Σ y[x0 … xk] (x - x0) … (x - x[k-1])`, takes the samples from `own` outwards, nearest
/// first, which keeps its terms small.
template <real C, working_value<C> W>
void powers_through(std::span<const C> gaps, std::size_t own, W* y, std::span<W> c) {
  const std::size_t degree = gaps.size();
  C widths[max_window] = {};
  C nodes[max_window] = {};
  c[0] = y[own];
  std::size_t first = own;  // of the samples that have been taken
  C left = 0;
  C right = 0;
  for (std::size_t k = 1; k <= degree; ++k) {
    for (std::size_t j = 0; j + k <= degree; ++j) {
      widths[j] += gaps[j + k - 1];
      y[j] = (y[j + 1] - y[j]) / widths[j];
    }
    const bool rightwards =
        first == 0 || (first + k <= degree && right + gaps[first + k - 1] <= left + gaps[first - 1]);
    nodes[k] = rightwards ? C(right += gaps[first + k - 1]) : C(-(left += gaps[--first]));
    c[k] = y[first];
  }
  for (std::size_t k = degree; k-- > 1;) {
    for (std::size_t j = k; j < degree; ++j) c[j] = c[j] - c[j + 1] * nodes[k];
  }
  for (std::size_t k = degree + 1; k < c.size(); ++k) c[k] = filled_like(c[0], C(0));
}

/// A window moves inwards at the ends, or runs across the seam of a period.
template <real C>
struct sliding_window {
  std::size_t count;  ///< of its samples
  std::size_t own;    ///< which of them starts the interval
  std::size_t first;  ///< the knot of its first sample
  std::size_t sites;  ///< the knot after the last of these is knot 0
  C gaps[max_window] = {};

  /// That of interval i of the knots x, which have no jump, with its gaps times `scale`.
  template <real T>
  sliding_window(std::span<const T> x, bool is_periodic, std::size_t degree, std::size_t i, const C& scale)
      : count(width(x.size(), is_periodic, degree)), own((degree - 1) / 2), sites(x.size() - (is_periodic ? 1 : 0)) {
    if (!is_periodic) own = i - min_of(i - min_of(i, own), sites - count);
    first = i >= own ? i - own : (i + (sites - 1) * own) % sites;
    for (std::size_t j = 0; j + 1 < count; ++j) gaps[j] = gap_after<C>(x, knot(j)) * scale;
  }

  static std::size_t width(std::size_t knots, bool is_periodic, std::size_t degree) {
    return is_periodic ? degree + 1 : min_of(degree + 1, knots);
  }

  std::size_t knot(std::size_t j) const { return first + j < sites ? first + j : (first + j) % sites; }
};

/// Replaces the pieces of a table by those of at most its degree through the values y.
template <int Degree, real T, class V>
void fit_windows(piece_table<Degree, T, V>& table, std::size_t degree, std::span<const work_t<V, T>> y) {
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;
  const std::span<const T> x = table.knots();
  piece_builder<Degree, T, V> builder(x, table.name);
  buffer<bool> has_hole(y.size());
  for_each_run(x, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      const sliding_window<C> window(x.subspan(first, last - first + 1), table.search.is_periodic(), degree, i - first,
                                     builder.scale(i));
      Wide samples[Degree + 1] = {};
      has_hole[i] = false;
      for (std::size_t j = 0; j < window.count; ++j) {
        samples[j] = convert<Wide>(y[first + window.knot(j)]);
        has_hole[i] = has_hole[i] || !all_finite(samples[j]);
      }
      powers_through<C, Wide>({window.gaps, window.count - 1}, window.own, samples, {builder.piece(i), Degree + 1});
    }
    has_hole[last] = true;  // for a last run of one sample, which may be anything
    builder.end_run(last, convert<Wide>(y[last]));
  });
  builder.finish(table, convert<Wide>(y.back()), [&](std::size_t i) { return has_hole[i]; });
}

/// The basis of a `cardinal_method`.
template <real T, real R>
class sliding_basis {
  using C = wider_t<R, double>;

 public:
  sliding_basis(const knot_search<T>& search, std::size_t degree)
      : degree_(degree), width_(sliding_window<C>::width(search.knots().size(), search.is_periodic(), degree)) {}

  std::size_t width() const { return width_; }
  static bool keeps_constants() { return true; }

  /// Weight j is the product of `(q - x[m]) / (x[j] - x[m])` over the other samples m.
  row_place row(const knot_search<T>& search, const T& q, int order, R* out, const R& unit = 1) const {
    const std::span<const T> x = search.knots();
    const std::size_t i = min_of<std::size_t>(search.find_clamped(q), x.size() - 2);
    const C scale = piece_scale<C, C>(x[i], x[i + 1]);
    const sliding_window<C> window(x, search.is_periodic(), degree_, i, scale);
    const auto wanted = static_cast<std::size_t>(order);
    if (wanted >= width_ || (order == 0 && (q == x[i] || q == x[i + 1]))) {
      return unit_row(window.first, window.own + (q == x[i] ? 0 : 1), order, std::span(out, width_));
    }
    C from[max_window];  // q less each sample
    from[window.own] = (static_cast<C>(q) - static_cast<C>(x[i])) * scale;
    from[window.own + 1] = (static_cast<C>(q) - static_cast<C>(x[i + 1])) * scale;
    for (std::size_t m = window.own; m-- > 0;) from[m] = from[m + 1] + window.gaps[m];
    for (std::size_t m = window.own + 2; m < width_; ++m) from[m] = from[m - 1] - window.gaps[m - 1];

    for (std::size_t j = 0; j < width_; ++j) {
      C product[max_window];  // and its derivatives
      for (std::size_t r = 0; r <= wanted; ++r) product[r] = r == 0 ? 1 : 0;
      C divisor = 1;
      const auto include = [&](std::size_t m, const C& apart) {
        for (std::size_t r = wanted; r > 0; --r) product[r] = product[r] * from[m] + product[r - 1] * static_cast<C>(r);
        product[0] *= from[m];
        divisor *= apart;
      };
      C apart = 0;
      for (std::size_t m = j; m-- > 0;) include(m, apart += window.gaps[m]);
      apart = 0;
      for (std::size_t m = j + 1; m < width_; ++m) include(m, apart -= window.gaps[m - 1]);
      C weight = product[wanted] / divisor;
      for (int r = 0; r < order; ++r) weight *= scale * static_cast<C>(unit);
      out[j] = static_cast<R>(weight);
    }
    return {window.first, i};
  }

 private:
  std::size_t degree_, width_;
};

}  // namespace batten::detail
