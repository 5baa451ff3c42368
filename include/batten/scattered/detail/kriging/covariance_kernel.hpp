// Covariances between sites that lie in panels and other points, on the vector path.
#pragma once

#include "../../../detail/algebra/cholesky_kernel.hpp"
#include "../../covariance.hpp"

#include <array>
#include <cstddef>

namespace batten::detail {

/// The variable s in which a covariance is simplest, from r²: r² / 2, r, √3 r or √5 r.
template <packed P>
BATTEN_INLINE P scaled_distance(covariance_kind kind, const P& squared) {
  using R = element_t<P>;
  const P cap = splat<P>(R(1e12));
  const P r2 = if_less(squared, cap, squared, cap);
  if (kind == covariance_kind::squared_exponential) return r2 * R(0.5);
  return square_root(P(r2 * R(kind == covariance_kind::matern52 ? 5 : kind == covariance_kind::matern32 ? 3 : 1)));
}

/// The covariance over the variance, from s and exp(-s).
template <packed P>
BATTEN_INLINE P correlation(covariance_kind kind, const P& s, const P& decay) {
  using R = element_t<P>;
  const P rest = splat<P>(1) - s;
  switch (kind) {
    case covariance_kind::spherical:
      return if_less(splat<P>(0), rest, P(rest * rest * (s * R(0.5) + R(1))), splat<P>(0));
    case covariance_kind::matern32: return (s + R(1)) * decay;
    case covariance_kind::matern52: return ((s * R(R(1) / 3) + R(1)) * s + R(1)) * decay;
    default: return decay;
  }
}

/// The first or second derivative of the correlation with respect to a signed r; at a corner, from the right.
template <real R>
R correlation_derivative(covariance_kind kind, const R& signed_r, int order) {
  const R r = lesser(magnitude(signed_r), R(1e6));
  const R rate = square_root(R(kind == covariance_kind::matern52 ? 5 : kind == covariance_kind::matern32 ? 3 : 1));
  const R s = rate * r;
  const R decay = exp_of_negative(kind == covariance_kind::squared_exponential ? R(-r * r / 2) : R(-s));
  const auto pick = [&](const R& first, const R& second) {
    return order == 2 ? second : signed_r < 0 ? R(-first) : first;
  };
  switch (kind) {
    case covariance_kind::squared_exponential: return pick(-r * decay, (r * r - 1) * decay);
    case covariance_kind::exponential: return pick(-decay, decay);
    case covariance_kind::matern32: return pick(-3 * r * decay, 3 * (s - 1) * decay);
    case covariance_kind::matern52: return pick(-5 * r * (1 + s) * decay / 3, 5 * (s * s - s - 1) * decay / 3);
    default: return signed_r >= -1 && signed_r < 1 ? pick(3 * (r * r - 1) / 2, 3 * r) : R(0);
  }
}

/// A panel of sites holds 16 of the first coordinate, then 16 of the second, and so on.
template <std::size_t N, real R>
struct covariance_kernel {
  covariance_kind kind;
  std::array<R, N> per_length;
  R variance;
  R at_zero;  ///< the variance and the nugget
  const R* sites;
  std::size_t panels;
  const std::array<R, N>* points;
  std::size_t count;
  const R* weights;  ///< null, or one for each site
  R* out;            ///< with weights, each point's weighted sum; else for each point, a covariance with each site
  R* closest;        ///< with weights, each point's least s

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<R, Bytes>;
    const std::size_t size = panel_rows * panels;
    for (std::size_t k = 0; k < count; ++k) {
      const std::array<R, N> q = points[k];
      P sum = splat<P>(0);
      P least = splat<P>(1);
      // One pass for each step keeps the chains of dependent operations short enough to overlap.
      for (std::size_t first = 0; first < size; first += chunk) {
        const std::size_t n = lesser(chunk, size - first);
        R s[chunk];
        R decay[chunk];
        for (std::size_t j = 0; j < n; j += lanes<P>) store(s + j, squared_distances<P>(first + j, q));
        for (std::size_t j = 0; j < n; j += lanes<P>) store(s + j, scaled_distance(kind, load<P>(s + j)));
        for (std::size_t j = 0; j < n; j += lanes<P>) {
          store(decay + j,
                kind == covariance_kind::spherical ? splat<P>(0) : exp_of_negative(P(splat<P>(0) - load<P>(s + j))));
        }
        for (std::size_t j = 0; j < n; j += lanes<P>) {
          const P apart = load<P>(s + j);
          const P c = if_less(splat<P>(0), apart, P(correlation(kind, apart, load<P>(decay + j)) * variance),
                              splat<P>(at_zero));
          if (weights == nullptr) {
            store(out + size * k + first + j, c);
          } else {
            sum = sum + c * load<P>(weights + first + j);
            least = if_less(apart, least, apart, least);
          }
        }
      }
      if (weights == nullptr) continue;
      out[k] = sum_of_lanes(sum);
      closest[k] = least_of_lanes(least);
    }
  }

 private:
  static constexpr std::size_t chunk = 256;

  template <packed P>
  BATTEN_INLINE P squared_distances(std::size_t j, const std::array<R, N>& q) const {
    P r2 = splat<P>(0);
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) {
      const P d = (load<P>(sites + (j - j % panel_rows) * N + a * panel_rows + j % panel_rows) - q[a]) * per_length[a];
      r2 = a == 0 ? P(d * d) : P(r2 + d * d);
    }
    return r2;
  }
};

}  // namespace batten::detail
