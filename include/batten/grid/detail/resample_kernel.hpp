// Resampling on the vector path. A weight of 0 is skipped, as in stencil::sum().
#pragma once

#include "../../detail/buffer.hpp"
#include "../../detail/simd/gather.hpp"
#include "view/stencil.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace batten::detail {

/// One weighted sum of whole rows.
template <machine_real R>
struct rows_kernel {
  static constexpr bool is_lanewise = true;

  static constexpr std::size_t max_rows = 64;

  const R* const* rows;
  const R* weights;
  std::size_t count;
  bool between;
  R* out;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<R, Bytes>;
    if (n >= 4 * lanes<P>) return in_steps<P, 4>();
    if (n >= lanes<P>) return in_steps<P, 1>();
    in_steps<R, 1>();
  }

 private:
  template <packed P, std::size_t Packs>
  BATTEN_INLINE void in_steps() const {
    constexpr std::size_t step = Packs * lanes<P>;
    for (std::size_t next = 0; next < n; next += step) {
      const std::size_t k = min_of(next, n - step);  // the last step overlaps the one before it
      P sums[Packs];
      BATTEN_UNROLL
      for (std::size_t p = 0; p < Packs; ++p) sums[p] = load<P>(rows[0] + k + p * lanes<P>) * weights[0];
      for (std::size_t j = 1; j < count; ++j) {
        BATTEN_UNROLL
        for (std::size_t p = 0; p < Packs; ++p) sums[p] = load<P>(rows[j] + k + p * lanes<P>) * weights[j] + sums[p];
      }
      BATTEN_UNROLL
      for (std::size_t p = 0; p < Packs; ++p) {
        const std::size_t at = k + p * lanes<P>;
        if (between) sums[p] = clamp_either_order(sums[p], load<P>(rows[0] + at), load<P>(rows[1] + at));
      }
      BATTEN_UNROLL
      for (std::size_t p = 0; p < Packs; ++p) store(out + k + p * lanes<P>, sums[p]);
    }
  }
};

/// A short sum along one row for each of n results, which are at least widest_pack.
template <machine_real R>
struct taps_kernel {
  static constexpr bool is_lanewise = true;

  const std::uint32_t* first;
  const R* weights;  ///< that of tap j for result k is at `j pitch + k`
  std::size_t pitch;
  std::size_t taps;  ///< 2 for blend_between(), or a multiple of 4
  const R* row;
  R* out;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<R, Bytes>;
    for (std::size_t next = 0; next < n; next += lanes<P>) {
      const std::size_t k = min_of(next, n - lanes<P>);
      P items[4];
      P sum = splat<P>(R(-0.0));
      if (taps == 2) {
        gather<2, 1>(row, first + k, items);
        sum = blend_between(items[0], items[1], load<P>(weights + k), load<P>(weights + pitch + k));
      }
      for (std::size_t j = 0; j + 4 <= taps; j += 4) {
        gather<4, 1>(row + j, first + k, items);
        BATTEN_UNROLL
        for (std::size_t m = 0; m < 4; ++m) {
          const P weight = load<P>(weights + (j + m) * pitch + k);
          sum = if_less(splat<P>(0), magnitude(weight), P(items[m] * weight + sum), sum);
        }
      }
      store(out + k, sum);
    }
  }
};

template <class List, class R>
concept stencil_source = requires(const List& list) {
  { list[0] } -> std::same_as<stencil<R>>;
};

/// The stencils of the last axis, laid out for that kernel.
template <machine_real R>
class tap_table {
 public:
  /// The results that it can't give: those with a rule to follow, or a seam to cross.
  std::vector<std::size_t> left_out;

  tap_table() = default;

  /// It stays empty unless the rows are long enough, and the stencils short enough.
  template <stencil_source<R> Stencils>
  tap_table(const Stencils& stencils, std::size_t n, bool is_linear) : n_(n), pitch_(padded_count(n) + widest_pack) {
    std::size_t widest = 1;
    for (std::size_t k = 0; k < n; ++k) {
      const auto [from, to] = used(stencils[k]);
      widest = max_of(widest, to - from);
    }
    const std::size_t taps = is_linear ? 2 : (widest + 3) / 4 * 4;
    if (n < widest_pack || taps > min_of(stencils[0].count, rows_kernel<R>::max_rows)) return;
    taps_ = taps;
    first_ = buffer<std::uint32_t>(n);
    weights_ = buffer<R>(taps * pitch_);
    for (R& weight : weights_.view()) weight = 0;
    for (std::size_t k = 0; k < n; ++k) {
      const stencil<R> one = stencils[k];
      const auto [from, to] = used(one);
      first_[k] = static_cast<std::uint32_t>(from == to ? 0 : min_of(one.first[0] + from, one.count - taps));
      if (from == to) left_out.push_back(k);
      for (std::size_t j = from; j < to; ++j) weights_[(one.first[0] + j - first_[k]) * pitch_ + k] = one.weights[j];
    }
  }

  bool empty() const { return taps_ == 0; }

  void apply(simd::level level, const R* row, R* out) const {
    run_at(level, taps_kernel<R>{first_.data(), weights_.data(), pitch_, taps_, row, out, n_});
  }

 private:
  /// The weights of a stencil without the zeros at its ends, or none if it is left out.
  static std::array<std::size_t, 2> used(const stencil<R>& one) {
    const bool is_simple = one.mode == summing::plain || one.mode == summing::between;
    if (one.runs != 1 || !is_simple || one.first[0] + one.width > one.count) return {};
    std::size_t from = 0;
    std::size_t to = one.width;
    for (std::size_t j = 0; j < to; ++j) {
      if (!is_finite(one.weights[j])) return {};
    }
    while (from < to && one.weights[from] == 0) ++from;
    while (from < to && one.weights[to - 1] == 0) --to;
    return {from, to};
  }

  buffer<std::uint32_t> first_;
  buffer<R> weights_;
  std::size_t n_ = 0, pitch_ = 0, taps_ = 0;
};

}  // namespace batten::detail
