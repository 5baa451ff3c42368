// Piecewise polynomials on the vector path.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "../../core/detail/search/quick_search.hpp"
#include "../../detail/simd/gather.hpp"
#include "../../detail/simd/pack_loop.hpp"
#include "piece.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// What the next two kernels read: values, or derivatives of an order from 1 to Degree, at n queries in the domain.
template <int Degree, bool Derivative, machine_real T>
struct piece_job {
  const T* x;
  const T* coefficients;
  bool bounded;  ///< as in piece_list
  derivative_factors<Degree, T> factors;
  const T* q;
  T* out;
  std::size_t n;  ///< a whole number of packs
};

/// Queries that each have a piece of their own.
template <int Degree, bool Derivative, machine_real T>
struct piece_kernel {
  static constexpr bool is_lanewise = true;

  piece_job<Degree, Derivative, T> job;
  const std::uint32_t* index;  ///< the piece of each query
  const T* scales;             ///< as in piece_list

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    // Testing these two for each wide pack would cost a plain table a tenth of its speed.
    if constexpr (Bytes >= 32 && !Derivative) {
      if (scales == nullptr && (Degree == 1 || !job.bounded)) return evaluate<pack_t<T, Bytes>, true>();
    }
    evaluate<pack_t<T, Bytes>, false>();
  }

 private:
  template <packed P, bool Plain>
  BATTEN_INLINE void evaluate() const {
    constexpr std::size_t stride = Degree + 1;
    constexpr std::size_t loaded = stride <= 4 ? 4 : (stride + 1) / 2 * 2;
    const auto [x, coefficients, bounded, factors, q, out, n] = job;
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      P c[loaded + 1];
      BATTEN_UNROLL
      for (std::size_t j = 0; j + 4 <= loaded; j += 4) gather<4, stride>(coefficients + j, index + k, c + j);
      if constexpr (loaded % 4 != 0) gather<2, stride>(coefficients + loaded - 2, index + k, c + loaded - 2);
      P t = load<P>(q + k) - gather_as<P>(x, index + k);
      P scale = c[loaded] = t;  // any number, until they are needed
      if (!Plain && scales != nullptr) [[unlikely]] {
        scale = gather_as<P>(scales, index + k);
        t = t * scale;
      }
      if constexpr (Derivative) {
        P result = piece_derivative(c, t, factors);
        for (int r = 0; scales != nullptr && r < factors.order; ++r) result = result * scale;
        store(out + k, result);
      } else {
        if (!Plain && loaded == stride && bounded) c[stride] = gather_as<P>(coefficients + stride, index + k, stride);
        store(out + k, piece_value<Degree>(c, t, !Plain && bounded));
      }
      if constexpr (lanes<P> > 1) {  // the next block of a long batch is still in main memory
        prefetch_beyond(q + k, block_size);
        prefetch_beyond(out + k, block_size);
      }
    }
  }
};

/// While ascending queries stay in one piece there is nothing to search for or to gather. It returns how many it has
/// answered: all, unless it meets a pack that crosses several knots. The pieces have no scales.
template <int Degree, bool Derivative, machine_real T>
struct ascending_kernel {
  static constexpr bool is_lanewise = true;

  piece_job<Degree, Derivative, T> job;
  std::uint32_t start;  ///< the piece of the first query
  std::uint32_t count;  ///< of the knots

  template <std::size_t Bytes>
  BATTEN_INLINE std::size_t run() const {
    using P = pack_t<T, Bytes>;
    constexpr std::size_t stride = Degree + 1;
    const auto [x, coefficients, bounded, factors, q, out, n] = job;
    std::size_t k = 0;
    for (std::size_t i = start; k < n; ++i) {
      const T next = x[i + 1];
      const T* const piece = coefficients + stride * i;
      P knot = splat<P>(x[i]);
      P c[stride + 1];
      BATTEN_UNROLL
      for (std::size_t j = 0; j <= stride; ++j) c[j] = splat<P>(piece[j]);
      for (bool crosses = false; !crosses && k < n; k += lanes<P>) {
        const P query = load<P>(q + k);
        crosses = !(q[k + lanes<P> - 1] < next);
        if (crosses) [[unlikely]] {  // the lanes from the next knot on take its piece
          if (!(i + 2 < count && q[k + lanes<P> - 1] < x[i + 2])) return k;
          const P border = splat<P>(next);
          knot = if_less(query, border, knot, border);
          BATTEN_UNROLL
          for (std::size_t j = 0; j <= stride; ++j) c[j] = if_less(query, border, c[j], splat<P>(piece[stride + j]));
        }
        if constexpr (Derivative) {
          store(out + k, piece_derivative(c, P(query - knot), factors));
        } else {
          store(out + k, piece_value<Degree>(c, P(query - knot), bounded));
        }
      }
    }
    return k;
  }
};

/// Lines on even knots, where the passes of a block would take most of the time. It guesses each interval, and says
/// whether every query was in its own. n is a whole number of packs, and `out` is not q.
template <machine_real T>
struct even_line_kernel {
  static constexpr bool is_lanewise = true;

  even_knots<T> even;
  T last_interval;
  const T* x;
  const T* coefficients;
  const T* q;
  T* out;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    using P = pack_t<T, Bytes>;
    std::uint32_t index[block_size];
    for (std::size_t k = 0; k < n; k += lanes<P>) store(index + k, even.guess(load<P>(q + k), last_interval));
    P misplaced = splat<P>(0);
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      P ends[2];
      P c[4];
      gather<2, 1>(x, index + k, ends);
      gather<4, 2>(coefficients, index + k, c);
      const P query = load<P>(q + k);
      const P t = query - ends[0];
      misplaced = misplaced + not_less_equal(splat<P>(0), if_less(query, ends[1], t, splat<P>(-1)));
      store(out + k, piece_value<1>(c, t));
      if constexpr (lanes<P> > 1) {
        prefetch_beyond(q + k, block_size);
        prefetch_beyond(out + k, block_size);
      }
    }
    return sum_of_lanes(misplaced) == 0;
  }
};

/// Values at a few queries, without the passes of a block, or false if the quick search declines any.
template <int Degree, machine_real T>
bool evaluate_few(const knot_search<T>& search, const quick_search& quick, const piece_list<Degree, T, T, T>& pieces,
                  const T* q, std::size_t n, T* out) {
  constexpr std::size_t step = 32 / sizeof(T);  // AVX2 rounds as AVX-512 does
  if (n - 1 >= widest_pack) return false;
  const std::size_t padded = (n + step - 1) / step * step;
  const bool whole = n == padded;
  std::uint32_t index[widest_pack];
  T copy[widest_pack];
  for (std::size_t k = 0; k < padded; ++k) {
    std::size_t i = 0;
    copy[k] = q[min_of(k, n - 1)];
    if (!quick.find(search.view(), copy[k], i)) return false;
    index[k] = static_cast<std::uint32_t>(i);
  }
  const piece_job<Degree, false, T> job{
      pieces.x.data(),  pieces.coefficients, pieces.bounded, derivative_factors<Degree, T>(0),
      whole ? q : copy, whole ? out : copy,  padded};
  run_at(min_of(simd::active(), simd::level::avx2), piece_kernel<Degree, false, T>{job, index, nullptr});
  for (std::size_t k = 0; !whole && k < n; ++k) out[k] = copy[k];
  return true;
}

/// Answers a block of queries in the domain. The order is at most Degree.
template <int Degree, bool Derivative, real T, std::semiregular W, real R>
void evaluate_pieces(const search_view<T>& search, const piece_list<Degree, T, R, W>& pieces, int order,
                     const query_block<T>& block, W* out) {
  const derivative_factors<Degree, R> factors(order);
  const simd::level level = block.level;
  std::uint32_t index[block_size];
  if constexpr (machine_real<T> && std::same_as<T, W>) {
    const std::size_t n = padded_count(block.count);
    piece_job<Degree, Derivative, T> job{search.x, pieces.coefficients, pieces.bounded, factors, block.q, out, n};
    if (block.ascending && pieces.scales == nullptr) {
      const std::size_t done =
          run_at(level, ascending_kernel<Degree, Derivative, T>{job, search.find(block.q[0]), search.count});
      if (done == n) return;
      job.q += done;
      job.out += done;
      job.n -= done;
    }
    find_block(level, search, job.q, index, job.n);
    for (std::size_t k = 0; search.count >= knots_in_cache && k < job.n; ++k) BATTEN_PREFETCH(pieces.piece(index[k]));
    run_at(level, piece_kernel<Degree, Derivative, T>{job, index, pieces.scales});
  } else {
    find_block(level, search, block.q, index, block.count);
    for (std::size_t k = 0; k < block.count; ++k) {
      const std::size_t i = index[k];
      if constexpr (Derivative) {
        out[k] =
            pieces.in_real_units(i, piece_derivative(pieces.piece(i), pieces.local(i, block.q[k]), factors), order);
      } else {
        out[k] = pieces.value(i, block.q[k]);
      }
    }
  }
}

}  // namespace batten::detail
