// From samples to pieces: secants, then a method's slopes, then coefficients. All of it is done in the wide type.
#pragma once

#include "../../detail/buffer.hpp"
#include "../../detail/simd/pack.hpp"
#include "piece.hpp"
#include "secants.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

// The passes of a fit over float or double samples go two knots at a time, in double. They use the baseline level,
// which needs no dispatch and gives the bits that scalar code does. Each returns how many intervals it did, and leaves
// the rest.

using fit_pack = pack_t<double, 16>;

template <real T, std::semiregular Y, real R, std::semiregular W>
std::size_t secants_in_packs(std::span<const T> x, const Y* y, R* gaps, W* p) {
  std::size_t i = 0;
  if constexpr (machine_real<T> && machine_real<Y>) {
    using P = fit_pack;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      const P h = load_as<P>(&x[i + 1]) - load_as<P>(&x[i]);
      store(gaps + i, h);
      store(p + i, (load_as<P>(y + i + 1) - load_as<P>(y + i)) / h);
    }
  }
  return i;
}

template <int Degree, real T, std::semiregular Y, std::semiregular W>
std::size_t pieces_in_packs(std::span<const T> x, const Y* y, const W* p, const W* k, Y* out) {
  std::size_t i = 0;
  if constexpr (machine_real<T> && machine_real<Y>) {
    using P = fit_pack;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      P c[Degree + 1];
      const P h = load_as<P>(&x[i + 1]) - load_as<P>(&x[i]);
      write_piece<Degree>(c, load_as<P>(y + i), load<P>(p + i), load<P>(k + i), load<P>(k + i + 1), h);
      BATTEN_UNROLL
      for (std::size_t j = 0; j < lanes<P> * (Degree + 1); ++j) {
        out[(Degree + 1) * i + j] = static_cast<Y>(lane(c[j % (Degree + 1)], j / (Degree + 1)));
      }
    }
  }
  return i;
}

/// A method that reads only nearby secants runs across the seam of a period on a line with a few more at each end.
template <piecewise_method M, real C, class V>
BATTEN_NOINLINE void periodic_slopes(const M& method, const secants<C, V>& s, std::span<work_t<V, C>> k,
                                     spare_blocks* spare) {
  const std::size_t n = s.gaps.size();
  const std::size_t more = n + 2 * M::reach;
  const reused_buffer<scalar_t<V, C>, items_in<scalar_t<V, C>, 512>> reals(2 * more, spare);
  const reused_buffer<work_t<V, C>, items_in<work_t<V, C>, 512>> values(2 * more + 1, spare);
  for (std::size_t j = 0; j < more; ++j) {
    const std::size_t i = (j + (n - 1) * M::reach) % n;
    reals.data()[j] = s.h(i);
    values.data()[j] = s.p[i];
    if constexpr (M::reads_error_bounds) reals.data()[more + j] = s.error_bound[i];
  }
  const std::span<work_t<V, C>> found = values.view().last(more + 1);
  method.slopes(secants<C, V>{reals.view().first(more), values.view().first(more), reals.view().last(more)}, found, {});
  for (std::size_t i = 0; i <= n; ++i) k[i] = found[M::reach + i % n];
}

/// Writes the slope at each knot, one run between jumps at a time. A last run of one sample gets none.
template <piecewise_method M, real C, class V>
constexpr void find_slopes(const M& method, const secants<C, V>& s, std::span<work_t<V, C>> k,
                           real_workspace<C, V> workspace, [[maybe_unused]] spare_blocks* spare = nullptr) {
  if constexpr (M::reach != max_knots) {
    if (s.shape.periodic) return periodic_slopes(method, s, k, spare);
  }
  const std::size_t end = s.size() - 1;
  k[end] = s.p[0];
  for (std::size_t first = 0, last = 0; first < end; first = ++last) {
    if (!s.shape.takes_jumps) last = end;
    while (last < end && s.h(last) != 0) ++last;
    method.slopes(s.run(first, last), k.subspan(first, last - first + 1), workspace);
  }
}

/// The steps of one fit, in working space that the caller has.
template <piecewise_method M, real T, class V>
struct line_fitter {
  using C = wide_t<V, T>;
  using W = work_t<V, T>;
  using Wide = wide_work_t<V, T>;
  static constexpr int degree = M::degree;
  static constexpr std::size_t stride = degree + 1;

  /// How much working space each knot takes.
  static constexpr std::size_t values_per_knot = degree == 1 ? 1 : 2;
  static constexpr std::size_t reals_per_knot = 1 + M::workspace_per_knot;

  std::span<const T> x;
  std::span<const W> y;
  line_shape shape;
  std::span<Wide> values;  ///< the secants, and then the slopes; for a line these are one and the same
  spare_blocks* spare = nullptr;

  constexpr const Wide* secants_found() const { return values.data(); }
  constexpr const Wide* slopes_found() const { return values.last(x.size()).data(); }

  /// With the gaps times 2 to the power `shift`. `reals` is not needed afterwards.
  BATTEN_NOINLINE constexpr void find_secants_and_slopes(const M& method, int shift, std::span<C> reals) const {
    const std::size_t n = x.size();
    secants<C, V> s{reals.first(n - 1), values.first(n - 1), {}, shape, shift};
    const bool plain = shift == 0 && !std::is_constant_evaluated();
    for (std::size_t i = plain ? secants_in_packs(x, y.data(), reals.data(), values.data()) : 0; i + 1 < n; ++i) {
      reals[i] = gap_after<C>(x, i, shift);
      values[i] = (convert<Wide>(y[i + 1]) - convert<Wide>(y[i])) / reals[i];
    }
    values[n - 1] = values[n - 2];
    if constexpr (M::reads_error_bounds && (has_real_parts<W> || dual_value<V, T>)) {
      write_error_bounds(x, y.data(), static_cast<C>(value_epsilon<V, T>()), s, &reals[n]);
      s.error_bound = reals.subspan(n, n - 1);
    }
    if constexpr (degree > 1)
      find_slopes(method, s, values.last(n), reals.subspan(M::reads_error_bounds ? 2 * n : n), spare);
  }

  /// The interval whose polynomial piece i has. At the end of a run, that is the one that runs backwards from there.
  constexpr std::size_t interval_of(std::size_t i) const { return i + 1 == x.size() || x[i + 1] == x[i] ? i - 1 : i; }

  /// Writes piece i, given the length of its interval and the slope of 1 in the units that it is wanted in.
  BATTEN_NOINLINE constexpr void write(std::size_t i, const C& length, const C& slope_unit, W* out) const {
    const std::size_t j = interval_of(i);
    const Wide* const k = slopes_found();
    Wide c[stride];
    write_piece<degree>(c, values[j], Wide(values[j] * slope_unit), Wide(k[degree == 1 ? j : i] * slope_unit),
                        Wide(k[j == i ? i + 1 : j] * slope_unit), j == i ? length : C(-length));
    out[0] = y[i];
    for (std::size_t m = 1; m < stride; ++m)
      out[m] = length > 0 ? convert<W>(c[m]) : filled_like(y[i], scalar_t<V, T>(0));
  }

  constexpr C gap(std::size_t j) const { return gap_after<C>(x, j); }

  /// Writes all the pieces in powers of `x - knot`, and the padding after them.
  constexpr void write_plain(std::span<W> out) const {
    std::size_t packed_up_to = 0;
    if (!std::is_constant_evaluated()) {
      packed_up_to = pieces_in_packs<degree>(x, y.data(), secants_found(), slopes_found(), out.data());
    }
    for (std::size_t i = shape.takes_jumps ? 0 : packed_up_to; i < x.size(); ++i) {
      if (i >= packed_up_to || interval_of(i) != i) write(i, gap(interval_of(i)), 1, &out[stride * i]);
    }
    for (W& c : out.last(piece_padding)) c = filled_like(y[0], scalar_t<V, T>(0));
  }
};

}  // namespace batten::detail
