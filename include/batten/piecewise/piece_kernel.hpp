// Piecewise polynomials on the vector path.
#pragma once

#include "../core/search_kernel.hpp"
#include "../detail/gather.hpp"
#include "piece.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Values, or derivatives of an order from 1 to Degree, at n queries in the domain. n is a multiple of widest_pack.
template <int Degree, bool Derivative, machine_real T>
struct piece_kernel {
  search_view<T> search;
  const T* coefficients;
  derivative_factors<Degree, T> factors;
  const T* q;
  T* out;
  std::size_t n;
  const std::uint32_t* index;  ///< the piece of each query, or null to walk along queries that are in order

  /// Returns how many queries it answered: all of them, unless a walk finds that they jump about.
  template <std::size_t Bytes>
  BATTEN_INLINE std::size_t run() const {
    using P = pack_t<T, Bytes>;
    if (index == nullptr) return walk<P>();
    for (std::size_t k = 0; k < n; k += lanes<P>) scattered<P>(k, index + k);
    return n;
  }

 private:
  static constexpr std::size_t stride = Degree + 1;
  /// A line also reads the next sample.
  static constexpr std::size_t loaded = (stride + 3) / 4 * 4;

  template <packed P>
  BATTEN_INLINE void answer(std::size_t k, const P& knot, const P* c) const {
    const P t = load<P>(q + k) - knot;
    if constexpr (Derivative) {
      store(out + k, piece_derivative(c, t, factors));
    } else {
      store(out + k, piece_value<Degree>(c, t));
    }
  }

  /// One pack of queries, each with a piece of its own.
  template <packed P>
  BATTEN_INLINE void scattered(std::size_t k, const std::uint32_t* pieces) const {
    P knot;
    P c[loaded];
    gather<1, 1>(search.x, pieces, &knot);
    BATTEN_UNROLL
    for (std::size_t j = 0; j < loaded; j += 4) gather<4, stride>(coefficients + j, pieces, c + j);
    answer(k, knot, c);
  }

  /// While a group of queries stays in one piece there is nothing to search for or to gather.
  template <packed P>
  BATTEN_INLINE std::size_t walk() const {
    constexpr std::size_t group = greater<std::size_t>(lanes<P>, 8);
    std::size_t k = 0;
    for (std::size_t changes = 0; k < n && changes <= 2 + k / (2 * group); ++changes) {
      const std::size_t i = search.find(q[k]);
      const P knot = splat<P>(search.x[i]);
      const P next = splat<P>(search.x[i + 1]);
      P c[loaded];
      BATTEN_UNROLL
      for (std::size_t j = 0; j < loaded; ++j) c[j] = splat<P>(coefficients[stride * i + j]);
      for (; k < n && stays<group>(k, knot, next); k += group) {
        BATTEN_UNROLL
        for (std::size_t j = 0; j < group; j += lanes<P>) answer(k + j, knot, c);
      }
      if (k == n) break;
      std::uint32_t pieces[group];
      for (std::size_t j = 0; j < group; ++j) pieces[j] = search.find(q[k + j]);
      for (std::size_t j = 0; j < group; j += lanes<P>) scattered<P>(k + j, pieces + j);
      k += group;
    }
    return k;
  }

  template <std::size_t Group, packed P>
  BATTEN_INLINE bool stays(std::size_t k, const P& knot, const P& next) const {
    const P one = splat<P>(1);
    P strays = splat<P>(0);
    BATTEN_UNROLL
    for (std::size_t j = 0; j < Group; j += lanes<P>) {
      const P query = load<P>(q + k + j);
      const P stray = if_less_equal(knot, query, if_less(query, next, splat<P>(0), one), one);
      strays = j == 0 ? stray : strays + stray;
    }
    return sum_of_lanes(strays) == 0;
  }
};

/// Answers a block of queries in the domain. The order is at most Degree.
template <int Degree, bool Derivative, real T, std::semiregular W, real R>
void evaluate_pieces(simd::level level, const search_view<T>& search, const W* coefficients,
                     const derivative_factors<Degree, R>& factors, const T* q, W* out, std::size_t count) {
  std::uint32_t index[block_size];
  if constexpr (machine_real<T> && std::same_as<T, W>) {
    in_whole_packs(q, out, count, [&](const T* in, T* results, std::size_t n) {
      using job = piece_kernel<Degree, Derivative, T>;
      const bool close = search.find(in[widest_pack - 1]) - search.find(in[0]) + 1 <= 2;
      const std::size_t done = close ? run_at(level, job{search, coefficients, factors, in, results, n, nullptr}) : 0;
      if (done == n) return;
      find_block(level, search, in + done, index, n - done);
      run_at(level, job{search, coefficients, factors, in + done, results + done, n - done, index});
    });
  } else {
    find_block(level, search, q, index, count);
    for (std::size_t k = 0; k < count; ++k) {
      const W* c = coefficients + (Degree + 1) * std::size_t{index[k]};
      const R t = static_cast<R>(q[k]) - static_cast<R>(search.x[index[k]]);
      out[k] = Derivative ? piece_derivative(c, t, factors) : piece_value<Degree>(c, t);
    }
  }
}

}  // namespace batten::detail
