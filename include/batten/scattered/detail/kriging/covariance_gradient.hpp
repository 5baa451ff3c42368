// The derivatives of a weighted sum of covariances by the parameters of the model, or by the query.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/limits.hpp"
#include "kriging_parameters.hpp"
#include "site_error.hpp"

#include <array>
#include <cstddef>
#include <vector>

namespace batten::detail {

/// By the logarithms of a part's lengths and variance, and by its angle.
template <std::size_t N, real R>
struct part_gradient {
  std::array<R, N> lengths{};
  R variance = 0, angle = 0;
};

/// `-ρ'(r) / (r ρ(r))` for a correlation ρ, from s: how fast its logarithm falls with r² / 2. Where it has a corner or
/// is 0, any number serves.
template <packed P>
BATTEN_INLINE P decay_rate(covariance_kind kind, const P& any_s) {
  using R = element_t<P>;
  const P one = splat<P>(1);
  const P s = max_lanewise(any_s, splat<P>(R(1 / max_cubable)));
  switch (kind) {
    case covariance_kind::exponential: return one / s;
    case covariance_kind::matern32: return splat<P>(3) / (s + one);
    case covariance_kind::matern52: return (s + one) * R(5) / ((s + R(3)) * s + R(3));
    case covariance_kind::spherical:
      return (s + one) * R(3) / (s * max_lanewise(P(one - s), splat<P>(epsilon<R>() / 4)) * (s + R(2)));
    default: return splat<P>(1);
  }
}

/// Sums a table of weights times the derivatives of the logarithm of one part. If u is the offset along an axis in
/// units of its length, `∂ log ρ / ∂ log length = u² decay_rate`. By logarithms, each factor of a product can be taken
/// alone. `ByQuery`, it gives the slopes by the coordinates of the points.
template <std::size_t N, real R, bool ByQuery = false>
struct part_gradient_kernel {
  using point = std::array<R, N>;

  covariance_shape<N, R> shape;
  bool is_rotated;
  site_pairs<N, R> pairs;
  const R* weights;
  R* rates;  ///< workspace for a table

  template <std::size_t Bytes>
  BATTEN_INLINE auto run() const {
    using P = pack_t<R, Bytes>;
    for (std::size_t k = 0; k < pairs.points.size(); ++k) {
      shape.template distances<P>(pairs.panels, pairs.sites, pairs.points[k], rates + k * pairs.sites);
    }
    P total = splat<P>(0);
    for (std::size_t j = 0; j < pairs.count(); j += lanes<P>) {
      const P weight = load<P>(weights + j);
      total = total + weight;
      store(rates + j, P(weight * decay_rate(shape.kind, scaled_distance(shape.kind, load<P>(rates + j)))));
    }
    if constexpr (ByQuery) {
      return by_query<P>();
    } else {
      return by_parameters<P>(sum_of_lanes(total));
    }
  }

 private:
  /// An offset runs from the query to a site, along the part's own axes.
  template <packed P>
  BATTEN_INLINE point by_query() const {
    point slope{};
    for (std::size_t a = 0; a < N; ++a) {
      const R sum = weighted_sum<P>([&] BATTEN_INLINED(std::size_t j, const point& q) {
        return half_slope(shape.template offset<P>(pairs.panels, j, a, q), a);
      });
      slope[a] += sum * shape.cosine;
      if constexpr (N == 2) slope[1 - a] += sum * (a == 0 ? shape.sine : R(-shape.sine));
    }
    return slope;
  }

  template <packed P>
  BATTEN_INLINE part_gradient<N, R> by_parameters(const R& total) const {
    part_gradient<N, R> derivatives{.variance = total};
    for (std::size_t a = 0; a < N; ++a) {
      derivatives.lengths[a] = weighted_sum<P>([&] BATTEN_INLINED(std::size_t j, const point& q) {
        return shape.squared(shape.template offset<P>(pairs.panels, j, a, q), a);
      });
    }
    // As the axes rotate, offsets u and v along them change by v and -u.
    for (std::size_t a = 0; N == 2 && is_rotated && a < N; ++a) {
      const R sum = weighted_sum<P>([&] BATTEN_INLINED(std::size_t j, const point& q) {
        return P(half_slope(shape.template offset<P>(pairs.panels, j, a, q), a) *
                 shape.template offset<P>(pairs.panels, j, 1 - a, q));
      });
      derivatives.angle += a == 0 ? R(-sum) : sum;
    }
    return derivatives;
  }

  /// Half the derivative of `shape.squared()`.
  template <packed P>
  BATTEN_INLINE P half_slope(const P& along, std::size_t a) const {
    if (shape.inverse_period == 0) return along * shape.inverse_length[a] * shape.inverse_length[a];
    const P phase = signed_fraction(P(along * shape.inverse_period));
    return sin_pi(phase) * sin_pi(P(splat<P>(R(0.5)) - magnitude(phase))) *
           R(4 * pi<R>() * shape.inverse_period * shape.inverse_length[a] * shape.inverse_length[a]);
  }

  /// What overflows has the weight 0.
  template <packed P, callable<std::size_t, const point&> Item>
  BATTEN_INLINE R weighted_sum(const Item& item) const {
    const P limit = splat<P>(largest<R>());
    P sum = splat<P>(0);
    const R* rate = rates;
    for (const point& q : pairs.points) {
      P row = splat<P>(0);
      for (std::size_t j = 0; j < pairs.sites; j += lanes<P>, rate += lanes<P>) {
        row = row + load<P>(rate) * clamp_nan_to_lo(item(j, q), P(splat<P>(0) - limit), limit);
      }
      sum = sum + row;
    }
    return sum_of_lanes(sum);
  }
};

/// The gradient of `Σ w[j] c(q, site j)` by q, the one point of those pairs.
template <std::size_t N, real R>
std::array<R, N> gradient_by_query(const kriging_parameters<N, R>& parameters, const site_pairs<N, R>& pairs,
                                   const R* weights) {
  scratch<R> workspace(2 * pairs.sites);
  R* const weighted = workspace.data();
  std::array<R, N> slope{};
  for (const covariance_term term : parameters.form().terms) {
    parameters.run_term(term, pairs, {weighted, weights, pairs.sites}, weighted);
    for_each_factor(term, [&](std::size_t p) {
      const std::array<R, N> more = run_for<R>(
          simd::active(),
          part_gradient_kernel<N, R, true>{parameters.part(p), false, pairs, weighted, weighted + pairs.sites});
      for (std::size_t a = 0; a < N; ++a) slope[a] += more[a];
    });
  }
  return slope;
}

/// Collects the derivatives of `Σ w[i][j] K[i][j]` with the weights w held fixed.
template <std::size_t N, real R>
class covariance_gradient {
 public:
  std::vector<part_gradient<N, R>> parts;
  R noise = 0;  ///< by its logarithm

  explicit covariance_gradient(const kriging_parameters<N, R>& parameters)
      : parts(parameters.form().parts.size()), parameters_(parameters), variances_(parts.size()) {
    for (const covariance_term term : parameters.form().terms) {
      for_each_factor(term,
                      [&](std::size_t p) { variances_[p] += static_cast<R>(parameters.form().variance_of(term)); });
    }
  }

  /// The covariances of those pairs, with a table of weights.
  void add(const site_pairs<N, R>& pairs, const R* weights) {
    if (workspace_.size() < 2 * pairs.count()) workspace_ = buffer<R>(3 * pairs.count());
    R* const weighted = workspace_.data();
    for (const covariance_term term : parameters_.form().terms) {
      parameters_.run_term(term, pairs, {weighted, weights, pairs.sites}, weighted);
      for_each_factor(term, [&](std::size_t p) {
        const part_gradient<N, R> more = run_for<R>(
            simd::active(), part_gradient_kernel<N, R>{parameters_.part(p), parameters_.form().parts[p].is_rotated,
                                                       pairs, weighted, weighted + pairs.count()});
        for (std::size_t a = 0; a < N; ++a) parts[p].lengths[a] += more.lengths[a];
        parts[p].variance += more.variance;
        parts[p].angle += more.angle;
      });
    }
  }

  /// What the diagonal has besides at one site: its share of the noise, and a jitter that is a part of the noise and of
  /// the variance.
  void add_diagonal(const R& weight, const site_error<R>& error, const R& relative_jitter) {
    noise += (error.share_of(weight) + weight * relative_jitter) * parameters_.noise();
    add_variance(weight * relative_jitter);
  }

  /// The covariance of a point with itself.
  void add_variance(const R& weight) {
    for (std::size_t p = 0; p < parts.size(); ++p) parts[p].variance += weight * variances_[p];
  }

 private:
  const kriging_parameters<N, R>& parameters_;
  std::vector<R> variances_;  ///< for each part, of the terms that have it
  buffer<R> workspace_;
};

}  // namespace batten::detail
