// A cubic spline that follows noisy measurements without meeting them.
//
//   const batten::smoothing_spline f(x, batten::with_errors(y, sigma));
//   double rate = f.derivative(0.5);
//
// Its other members are in core/curve.hpp and piecewise/piecewise_polynomial.hpp.
#pragma once

#include "../piecewise/detail/spline.hpp"
#include "detail/smoothing_fit.hpp"
#include "smoothing.hpp"

#include <vector>

namespace batten {

namespace detail {

template <real T, real V>
struct smoothing_source {
  noisy_samples<T, V> samples;
  smoothing choice;
  wide_t<V, T> lambda = 0, freedom = 0;
};

}  // namespace detail

/// The f with the least `Σ ((y[i] - f(x[i])) / σ[i])² + λ ∫ f''²`, where σ is 1 unless y is with_errors(). x may be in
/// any order, and repeat. If it is with_period(), so is f, and x may lie in any period. Built in O(n) once x is sorted.
template <detail::real T = double, class V = T>
class smoothing_spline
    : public detail::refittable<3, T, V, detail::smoothing_source<T, typename detail::real_values<V>::type>> {
  using sites = detail::knot_input<T, V, detail::period_mark>;
  using values = detail::measured_input<V, T>;
  using wide = detail::wide_t<V, T>;

 public:
  smoothing_spline() : smoothing_spline::refittable("smoothing_spline") {}
  smoothing_spline(sites x, values y, const smoothing& choice = smoothing::gcv,
                   const detail::outside_for<V>& rule = outside::error);
  smoothing_spline(sites x, values y, const detail::outside_for<V>& rule)
      : smoothing_spline(x, y, smoothing::gcv, rule) {}

  /// The λ that was given or chosen, and its degrees of freedom.
  [[nodiscard]] wide lambda() const { return built().lambda; }
  [[nodiscard]] wide freedom() const { return built().freedom; }

  /// New values at the same x, in the order in which those were given; λ is chosen again. Plain values keep the errors.
  /// After an error nothing has changed.
  void update(values y);

 private:
  const auto& built() const {
    this->require_own_pieces();
    return this->source_;
  }
};

template <detail::real T, class V>
smoothing_spline<T, V>::smoothing_spline(sites x, values y, const smoothing& choice, const detail::outside_for<V>& rule)
    : smoothing_spline() {
  const detail::trap_guard<wide> guard;
  this->source_.choice = choice;
  const T period = x.period(this->engine_.name);
  std::vector<T> knots = this->source_.samples.groups.template read<T>(x, y.size(), this->engine_.name, period);
  if (period > 0) knots.push_back(knots.front() + period);
  this->engine_.search.adopt(knots, false, period > 0);
  this->engine_.search.marks.period = period;
  update(y);
  this->engine_.set_marked_rule(rule, this->engine_.coefficients[0]);
}

template <detail::real T, class V>
void smoothing_spline<T, V>::update([[maybe_unused]] values y) {
  if constexpr (detail::real<V>) {
    const detail::trap_guard<wide> guard;
    const smoothing& choice = built().choice;
    const char* const who = this->engine_.name;
    auto& source = this->source_;
    source.samples.with_rows(y, who, [&](const detail::sample_rows<detail::scalar_t<V, T>>& rows) {
      detail::smoothing_fit<T, V> fit(this->knots(), rows);
      const wide found = fit.choose_lambda(choice.kind_, choice.number_, who);
      source.freedom = fit.write(found, this->engine_);
      source.lambda = choice.kind_ == detail::smoothing_kind::lambda ? choice.number_ : fit.unscaled_lambda(found);
    });
  }
}

BATTEN_DEDUCE_FROM_SAMPLES(smoothing_spline);

}  // namespace batten
