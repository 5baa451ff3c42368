// The cardinal basis of sinc interpolation.
#pragma once

#include "cardinal_row.hpp"
#include "even_spacing.hpp"
#include "fraction_kernel.hpp"
#include "window_kernel.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// The cardinal series (Whittaker, 1915; Shannon, 1949) is f(t) = Σ y[j] sinc(t - j), with t in steps. A window
/// multiplies each term, and the weights are then scaled to sum to 1, so that constants are reproduced.
///
/// sinc(t - j) is ±sin(πt) / (π (t - j)), so one sine serves a whole query.
template <real T, real R>
class sinc_basis {
 public:
  sinc_basis() = default;

  sinc_basis(const knot_search<T>& search, const window_setting& choice, const char* who)
      : setting_(choice), shape_(choice, who), series_(sinc_series<R>()) {
    const std::span<const T> x = search.knots();
    using C = wider_t<T, double>;
    const C step = (static_cast<C>(x.back()) - static_cast<C>(x.front())) / static_cast<C>(x.size() - 1);
    check_even(search, step, largest_magnitude<T>(x), who,
               "; if it is really uneven, or a sample is missing, use a spline");
    inverse_step_ = static_cast<R>(x.size() - 1) / (static_cast<R>(x.back()) - static_cast<R>(x.front()));
    indices_ = signs_ = buffer<R>(shape_.exists() ? min_of(x.size(), 2 * shape_.reach() + 1) : x.size());
    for (std::size_t j = 0; j < width(); ++j) {
      indices_[j] = static_cast<R>(j);
      signs_[j] = alternating_sign<R>(j);
    }
    if (!shape_.exists()) return;
    taps_ = tap_signs_ = buffer<R>(padded_count(2 * shape_.reach() + 1));
    for (std::size_t j = 0; j < taps_.size(); ++j) {
      taps_[j] = static_cast<R>(shape_.reach()) - static_cast<R>(j);
      tap_signs_[j] = alternating_sign<R>(j);
    }
  }

  std::size_t width() const { return indices_.size(); }
  const window_setting& setting() const { return setting_; }
  bool keeps_constants() const { return shape_.exists(); }

  row_place row(const knot_search<T>& search, const T& q, int order, R* out) const {
    const std::span<const T> x = search.knots();
    if (!search.covers(q)) return row_outside(x, q, order, out);
    const auto position = even_position<R>::of(x, search.find_clamped(q), q);
    const std::size_t first = min_of(position.knot - min_of(position.knot, width() / 2), x.size() - width());
    const std::size_t k = position.knot - first;
    if (position.delta == 0 && order == 0) return unit_row(first, k, order, std::span(out, width()));
    if (shape_.exists() && order == 0) {
      windowed_weights(k, position.delta, out);
    } else if (shape_.exists()) {
      windowed_row(k, position.delta, q == x.back(), order, out);
    } else {
      full_row(indices_[k], k, position.delta, signs_[k], order, out);
    }
    return {first, position.knot};
  }

  /// Without a window, the samples in alternating signs. With one, the samples between runs of zeros.
  buffer<R> terms(buffer<R> y) const {
    if (!shape_.exists()) {
      for (std::size_t j = 1; j < y.size(); j += 2) y[j] = -y[j];
      return y;
    }
    const auto [before, after] = margins();
    buffer<R> padded(before + y.size() + after);
    for (R& item : padded.view().first(before)) item = 0;
    for (R& item : padded.view().last(after)) item = 0;
    copy_items(y.data(), y.size(), &padded[before]);
    return padded;
  }

  /// The lengths of those runs.
  std::array<std::size_t, 2> margins() const {
    if (!shape_.exists()) return {};
    return {shape_.reach(), shape_.reach() + window_padding};
  }

  void values(const knot_search<T>& search, const query_block<T>& block, const R* terms, R* out) const {
    std::uint32_t knot[block_size];
    find_even_positions(search, block, knot, out);
    if (shape_.exists())
      return run_at(block.level, window_kernel<R>{&shape_, terms, search.knots().size(), knot, out, block.count});
    R sums[block_size];
    for (std::size_t k = 0; k < block.count; ++k) sums[k] = indices_[knot[k]];
    run_at(block.level, fraction_kernel<R, fraction_form::plain>{indices_.data(), nullptr, terms, width(), sums, out,
                                                                 sums, block.count});
    for (std::size_t k = 0; k < block.count; ++k) sums[k] *= signs_[knot[k]];
    over_packs<R>(block.count, [&, series = std::span(series_)]<packed P> BATTEN_INLINED(std::size_t k, P*) {
      const P delta = load<P>(out + k);
      store(out + k, P(polynomial<P>(series, P(delta * delta)) * delta * load<P>(sums + k)));
    });
  }

  /// As `values` for one query, with the samples of its window in the lanes. i is the last knot that is not above q.
  /// Without a window it is NaN.
  R single_value(std::span<const T> x, std::size_t i, const T& q, const R* terms) const {
    if (!shape_.exists()) return not_a_number<R>();
    const auto position = even_position<R>::of(x, i, q);
    const interval<R> range = shape_.sampled_range(position.knot, x.size(), position.delta);
    const auto sums = over_packs<R, 2>(taps_.size(), [=, this]<packed P> BATTEN_INLINED(std::size_t j, P * to) {
      const P u = load<P>(&taps_[j]) + position.delta;
      const P weight = shape_.divided_by_u(u, splat<P>(range.lo), splat<P>(range.hi)) * load<P>(&tap_signs_[j]);
      to[0] = to[0] + mean_with_neighbour(P(weight * load<P>(terms + position.knot + j)));
      to[1] = to[1] + mean_with_neighbour(weight);
    });
    return sums[0] / sums[1];
  }

 private:
  /// The query is at `whole + delta` steps, and `sign` is -1 to the power `whole`.
  void full_row(const R& whole, std::size_t k, const R& delta, const R& sign, int order, R* out) const {
    write_reciprocals(indices_.view(), whole, delta, k, out);
    finish_row(signs_.view(), k, delta, sinc_jet<R>(series_, delta) * R(sign * chain_rule_factor(inverse_step_, order)),
               order, out);
  }

  row_place row_outside(std::span<const T> x, const T& q, int order, R* out) const {
    const std::size_t end = q < x.front() ? 0 : x.size() - 1;
    const R steps =
        min_of(max_of(R((static_cast<R>(q) - static_cast<R>(x[end])) * inverse_step_), R(-largest<R>())), largest<R>());
    const R whole = nearest_whole(steps);
    const R sign = remainder_of(whole, R(2)) == 0 ? signs_[end] : R(-signs_[end]);
    full_row(indices_[end] + whole, whole == 0 ? end : width(), steps - whole, sign, order, out);
    return {0, end};
  }

  /// Each weight is `± window(u) δ / u` over the sum of them all.
  void windowed_weights(std::size_t k, const R& delta, R* out) const {
    const R total = over_packs<R>(width(), [&, this]<packed P> BATTEN_INLINED(std::size_t j, P * sum) {
      const P u = (splat<P>(indices_[k]) - load<P>(&indices_[j])) + delta;
      const P formula = shape_(u) * (splat<P>(delta) / u) * load<P>(&signs_[j]);
      const P weight = if_less(magnitude(u), splat<P>(shape_.half_width()), formula, splat<P>(0));
      store(out + j, weight);
      *sum = *sum + mean_with_neighbour(weight);
    })[0];
    const R normaliser = 1 / total;
    for (std::size_t j = 0; j < width(); ++j) out[j] *= normaliser;
  }

  /// Their derivatives. A knot at the very edge of the window counts if it is coming into it, so that the derivative is
  /// the one from the right; at the last knot, if it is leaving.
  void windowed_row(std::size_t k, const R& delta, bool at_last_knot, int order, R* out) const {
    const std::size_t n = width();
    scratch<R> workspace(3 * n);
    R* const parts = workspace.data();
    write_reciprocals(indices_.view(), indices_[k], delta, k, out);
    const R direction = at_last_knot ? -1 : 1;
    over_packs<R>(n, [&, this]<packed P> BATTEN_INLINED(std::size_t j, P*) {
      const P u = (splat<P>(indices_[k]) - load<P>(&indices_[j])) + delta;
      const P a = splat<P>(shape_.half_width());
      const P in_window = not_less_equal(a, P(u * direction)) - not_less_equal(P(u * R(-direction)), a);
      const jet<P> ratio = jet<P>::variable(splat<P>(delta)) * jet<P>::reciprocal(load<P>(out + j));
      const jet<P> weight = shape_.with_derivatives(P(u * in_window)) * ratio * P(load<P>(&signs_[j]) * in_window);
      store(parts + j, weight.value);
      store(parts + n + j, weight.first);
      store(parts + 2 * n + j, weight.second);
    });
    const jet<R> nearest_weight = shape_.with_derivatives(delta) * signs_[k];
    jet<R> total = nearest_weight;
    for (std::size_t j = 0; j < n; ++j) total = total + jet<R>{parts[j], parts[n + j], parts[2 * n + j]};
    const jet<R> normaliser = total.inverse() * chain_rule_factor(inverse_step_, order);
    for (std::size_t j = 0; j < n; ++j) {
      out[j] = (jet<R>{parts[j], parts[n + j], parts[2 * n + j]} * normaliser).derivative(order);
    }
    out[k] = (nearest_weight * normaliser).derivative(order);
  }

  window_setting setting_;
  window_shape<R> shape_;
  std::vector<R> series_;
  buffer<R> indices_, signs_;   ///< j, and -1 to the power j
  buffer<R> taps_, tap_signs_;  ///< across a window: the steps to the nearest knot, and -1 to their power
  R inverse_step_ = 0;
};

}  // namespace batten::detail
