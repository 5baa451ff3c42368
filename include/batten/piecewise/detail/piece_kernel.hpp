// Piecewise polynomials on the vector path.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "../../core/detail/search/search_kernel.hpp"
#include "../../detail/simd/gather.hpp"
#include "piece.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Values, or derivatives of an order from 1 to Degree, at n queries in the domain. n is a whole number of packs.
template <int Degree, bool Derivative, machine_real T>
struct piece_kernel {
  search_view<T> search;
  const T* coefficients;
  derivative_factors<Degree, T> factors;
  const T* q;
  T* out;
  std::size_t n;
  const std::uint32_t* index;  ///< the piece of each query, or null to walk along queries that ascend

  /// Returns how many queries it answered: all of them, unless a walk meets a pack that crosses several knots.
  template <std::size_t Bytes>
  BATTEN_INLINE std::size_t run() const {
    using P = pack_t<T, Bytes>;
    if (index == nullptr) return walk<P>();
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      scattered<P>(k, index + k);
      if constexpr (Bytes != 0) {  // the next block of a long batch is still in main memory
        prefetch_beyond(q + k, block_size);
        prefetch_beyond(out + k, block_size);
      }
    }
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

  /// While ascending queries stay in one piece there is nothing to search for or to gather.
  template <packed P>
  BATTEN_INLINE std::size_t walk() const {
    std::size_t k = 0;
    for (std::size_t i = search.find(q[0]); k < n; ++i, k += lanes<P>) {
      const T next = search.x[i + 1];
      const P knot = splat<P>(search.x[i]);
      const T* const piece = coefficients + stride * i;
      P c[loaded];
      BATTEN_UNROLL
      for (std::size_t j = 0; j < loaded; ++j) c[j] = splat<P>(piece[j]);
      for (; q[k + lanes<P> - 1] < next; k += lanes<P>) {
        answer(k, knot, c);
        if (k + lanes<P> == n) return n;
      }
      if (!(i + 2 < search.count && q[k + lanes<P> - 1] < search.x[i + 2])) break;
      // The pack crosses one knot.
      const P query = load<P>(q + k);
      const P border = splat<P>(next);
      BATTEN_UNROLL
      for (std::size_t j = 0; j < loaded; ++j) c[j] = if_less(query, border, c[j], splat<P>(piece[stride + j]));
      answer(k, if_less(query, border, knot, border), c);
    }
    return k;
  }
};

/// Answers a block of queries in the domain. The order is at most Degree.
template <int Degree, bool Derivative, real T, std::semiregular W, real R>
void evaluate_pieces(const search_view<T>& search, const W* coefficients, const derivative_factors<Degree, R>& factors,
                     const query_block<T>& block, W* out) {
  const simd::level level = block.level;
  std::uint32_t index[block_size];
  if constexpr (machine_real<T> && std::same_as<T, W>) {
    in_whole_packs(block.q, out, block.count, [&](const T* in, T* results, std::size_t n) BATTEN_NOINLINE {
      using job = piece_kernel<Degree, Derivative, T>;
      const std::size_t done =
          block.ascending ? run_at(level, job{search, coefficients, factors, in, results, n, nullptr}) : 0;
      if (done == n) return;
      find_block(level, search, in + done, index, n - done);
      if (search.count >= knots_in_cache) {
        for (std::size_t k = 0; k < n - done; ++k) BATTEN_PREFETCH(coefficients + (Degree + 1) * std::size_t{index[k]});
      }
      run_at(level, job{search, coefficients, factors, in + done, results + done, n - done, index});
    });
  } else {
    find_block(level, search, block.q, index, block.count);
    for (std::size_t k = 0; k < block.count; ++k) {
      const W* c = coefficients + (Degree + 1) * std::size_t{index[k]};
      const R t = static_cast<R>(block.q[k]) - static_cast<R>(search.x[index[k]]);
      out[k] = Derivative ? piece_derivative(c, t, factors) : piece_value<Degree>(c, t);
    }
  }
}

}  // namespace batten::detail
