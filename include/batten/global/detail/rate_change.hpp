// A windowed sinc at every `down / up` of a gap. Only `up` sets of weights occur, so each is worked out once.
//
// That is a polyphase filter (Crochiere and Rabiner, 1983): out[j] = Σ y[i] h(j down - i up), where the taps of h that
// result j uses depend only on j mod up, its phase. Here each phase is scaled to sum to 1, so that constants are kept.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "../../detail/simd/pack_loop.hpp"
#include "row_sum.hpp"
#include "window_kernel.hpp"

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

namespace batten::detail {

/// A band of weights times the samples: widest_pack results that follow one another, in each of several periods.
template <machine_real R>
struct polyphase_kernel {
  const R* band;     ///< the weight of sample j in result g is at `j widest_pack + g`
  std::size_t taps;  ///< even
  const R* samples;
  std::size_t step;  ///< from the samples of one period to those of the next
  std::size_t periods;
  R unit;  ///< what the sums are multiplied by
  R* out;  ///< with space for a multiple of 8 periods

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<R, Bytes>;
    constexpr std::size_t packs = lanes<P> < widest_pack ? 2 : 1;  // two share each load of a sample
    for (std::size_t first = 0; first < periods; first += accumulators / packs) {
      for (std::size_t g = 0; g < widest_pack; g += packs * lanes<P>) sum_lanes<P, packs>(first, g);
    }
  }

 private:
  static constexpr std::size_t accumulators = 8;

  /// The small weights at the two ends come first, so that few sums are rounded at the size of the result.
  template <packed P, std::size_t Packs>
  BATTEN_INLINE void sum_lanes(std::size_t first, std::size_t g) const {
    const R* y[accumulators / Packs];
    P sums[accumulators] = {};
    P carried[accumulators] = {};
    BATTEN_UNROLL
    for (std::size_t m = 0; m < accumulators / Packs; ++m) y[m] = samples + step * min_of(first + m, periods - 1);
    const auto add = [&] BATTEN_INLINED(std::size_t j) {
      BATTEN_UNROLL
      for (std::size_t m = 0; m < accumulators; ++m) {
        sums[m] = load<P>(band + j * widest_pack + g + m % Packs * lanes<P>) * y[m / Packs][j] + sums[m];
      }
    };
    for (std::size_t j = 0;;) {
      for (const std::size_t end = j + min_of(taps / 2 - j, 2 * terms_per_partial_sum<R>); j < end; ++j) {
        add(j);
        add(taps - 1 - j);
      }
      if (j == taps / 2) break;
      BATTEN_UNROLL
      for (std::size_t m = 0; m < accumulators; ++m) kahan_carry<R>(carried[m], sums[m]);
    }
    BATTEN_UNROLL
    for (std::size_t m = 0; m < accumulators; ++m) {
      store(out + (first + m / Packs) * widest_pack + g + m % Packs * lanes<P>, P((carried[m] + sums[m]) * unit));
    }
  }
};

/// The weights of each phase, and where its samples are.
template <real R>
class polyphase {
  using C = wider_t<R, double>;

 public:
  std::uint64_t up, down;  ///< in their lowest terms
  std::size_t half_taps;   ///< how many samples count on each side
  std::size_t width;       ///< of a row: those, and then zeros

  polyphase(const window_setting& choice, std::size_t samples, std::uint64_t given_up, std::uint64_t given_down,
            const char* who)
      : up(given_up / std::gcd(given_up, given_down)),
        down(given_down / std::gcd(given_up, given_down)),
        shape_(choice, who),
        series_(sinc_series<C>()) {
    const double reach = std::ceil(choice.a * static_cast<double>(max_of(up, down)) / static_cast<double>(up));
    half_taps = static_cast<std::size_t>(min_of(reach, static_cast<double>(samples)));
    width = padded_count(2 * half_taps);
  }

  /// The last sample that is not after result j. Its row starts `half_taps - 1` before that.
  std::uint64_t sample_before(std::uint64_t j) const { return j * down / up; }

  /// With u in gaps, the kernel is `sinc(v) window(v)` at `v = u min(1, up / down)`, scaled to sum to 1.
  void write_row(std::uint64_t phase, R* row) {
    if (workspace_.size() == 0) workspace_ = buffer<C>(2 * width);
    C* const v = workspace_.data();
    C* const remainders = v + width;  // v less its nearest whole number, with the sign of the sine there
    const auto unit = static_cast<std::int64_t>(max_of(up, down));
    const auto step = static_cast<std::int64_t>(up);
    std::int64_t position = -static_cast<std::int64_t>((half_taps - 1) * up + phase * down % up);
    std::int64_t reduced = position % (2 * unit);
    std::int64_t sign = 1;
    for (std::size_t j = 0; j < width; ++j, position += step, reduced += step) {
      for (; 2 * reduced < -unit; reduced += unit) sign = -sign;
      for (; 2 * reduced > unit; reduced -= unit) sign = -sign;
      v[j] = static_cast<C>(position);
      remainders[j] = static_cast<C>(sign * reduced);
    }
    const C total = over_packs<C>(width, [&, this]<packed P> BATTEN_INLINED(std::size_t j, P * sum) {
      const P at = load<P>(v + j) / splat<P>(static_cast<C>(unit));
      const P delta = load<P>(remainders + j) / splat<P>(static_cast<C>(unit));
      const P ratio = if_less(splat<P>(0), magnitude(at), P(delta / at), splat<P>(1));
      const P formula = polynomial<P>(series_, P(delta * delta)) * ratio * shape_(at);
      const P weight = if_less(magnitude(at), splat<P>(shape_.half_width()), formula, splat<P>(0));
      store(v + j, weight);
      *sum = *sum + weight;
    })[0];
    for (std::size_t j = 0; j < width; ++j) row[j] = static_cast<R>(v[j] / total);
  }

 private:
  window_shape<C> shape_;
  std::vector<C> series_;
  buffer<C> workspace_;
};

/// One real part of the samples, divided by `unit`.
template <real R>
struct sample_component {
  const R* samples;
  R unit;
};

/// The weights repeat after a period of results. It takes a group of neighbouring phases at a time through all the
/// periods. The vector path sums in S, the type of the numbers in a V, which may be narrower than the knots.
template <class V, real R, working_value<R> W, real S>
class rate_changer {
 public:
  /// There are no components unless the parts of W have a vector path.
  rate_changer(polyphase<R>& filter, std::span<const W> y, std::span<const sample_component<S>> components,
               std::span<V> out)
      : filter_(filter),
        y_(y),
        components_(components),
        out_(out),
        group_(components.empty() || filter.width > max_band_width ? 1 : widest_pack),
        repeats_(filter.up % group_ == 0 ? 1 : (4 * group_ + filter.up - 1) / filter.up),
        rows_(group_ * filter.width),
        clipped_(filter.width) {}

  void run() {
    const std::uint64_t period = repeats_ * filter_.up;
    const auto phases = static_cast<std::size_t>(min_of<std::uint64_t>(period, out_.size()));
    for (first_ = 0; first_ < phases; first_ += group_) {
      count_ = min_of(group_, phases - first_);
      for (std::size_t g = 0; g < count_; ++g) filter_.write_row(first_ + g, &rows_[g * filter_.width]);
      const auto periods = static_cast<std::size_t>((out_.size() - first_ + period - 1) / period);
      std::size_t from = 0;
      std::size_t to = group_ == 1 ? 0 : periods;
      while (from < to && sample_before(from, 0) + 1 < filter_.half_taps) ++from;
      while (from < to && sample_before(to - 1, count_ - 1) + filter_.half_taps + 1 >= y_.size()) --to;
      if constexpr (machine_real<R> && has_real_parts<W>) {
        if (from < to) write_by_band(from, to);
      }
      for (std::size_t p = 0; p < periods; ++p) {
        for (std::size_t g = 0; (p < from || p >= to) && g < count_ && result(p, g) < out_.size(); ++g) write_one(p, g);
      }
    }
  }

 private:
  static constexpr std::size_t max_band_width = 16384;

  /// Result g of the group in period p, and the last sample that is not after it.
  std::uint64_t result(std::size_t p, std::size_t g) const { return p * repeats_ * filter_.up + first_ + g; }
  std::uint64_t sample_before(std::size_t p, std::size_t g) const { return filter_.sample_before(result(p, g)); }

  /// For periods in which the whole group has all its samples.
  void write_by_band(std::size_t from, std::size_t to) {
    const auto shift = [&](std::size_t g) {
      return static_cast<std::size_t>(sample_before(0, g) - sample_before(0, 0));
    };
    const std::size_t taps = (shift(count_ - 1) + 1) / 2 * 2 + 2 * filter_.half_taps;
    buffer<S> band(taps * widest_pack);
    for (S& weight : band.view()) weight = 0;
    for (std::size_t g = 0; g < count_; ++g) {
      S* const column = &band[shift(g) * widest_pack + g];
      for (std::size_t j = 0; j < 2 * filter_.half_taps; ++j)
        column[j * widest_pack] = static_cast<S>(rows_[g * filter_.width + j]);
    }
    const simd::level level = simd::active();
    const auto step = static_cast<std::size_t>(repeats_ * filter_.down);
    buffer<S> parts(components_.size() * block_size);
    for (std::size_t p = from; p < to; p += block_size / widest_pack) {
      const std::size_t periods = min_of(to - p, block_size / widest_pack);
      const auto start = static_cast<std::size_t>(sample_before(p, 0) + 1 - filter_.half_taps);
      bool finite = true;
      for (std::size_t c = 0; c < components_.size(); ++c) {
        S* const sums = &parts[c * block_size];
        run_at(level, polyphase_kernel<S>{band.data(), taps, components_[c].samples + start, step, periods,
                                          components_[c].unit, sums});
        finite = finite && all_are_finite(level, sums, periods * widest_pack);
      }
      for (std::size_t m = 0; m < periods; ++m) {
        store_results(&parts[m * widest_pack], &out_[static_cast<std::size_t>(result(p + m, 0))]);
        for (std::size_t g = 0; !finite && g < count_; ++g) write_one(p + m, g);
      }
    }
  }

  BATTEN_INLINE void store_results(const S* parts, V* to) const {
    if constexpr (std::same_as<V, S>) {
      count_ == widest_pack ? copy_items(parts, widest_pack, to) : copy_items(parts, count_, to);  // that needs no call
    } else {
      for (std::size_t g = 0; g < count_; ++g) {
        W sum{};
        for (std::size_t c = 0; c < flat_size<W>; ++c) flat_part(sum, c) = parts[c * block_size + g];
        to[g] = convert<V>(sum);
      }
    }
  }

  /// Near an end, the weights of the samples that exist are scaled to sum to 1. No partial sum overflows here.
  BATTEN_NOINLINE void write_one(std::size_t p, std::size_t g) {
    const auto sample = static_cast<std::size_t>(sample_before(p, g));
    const std::size_t row = g * filter_.width;
    const std::size_t skipped = filter_.half_taps - 1 - min_of(sample, filter_.half_taps - 1);
    const std::size_t first = sample + 1 + skipped - filter_.half_taps;
    const std::span<R> weights = clipped_.view().first(min_of(2 * filter_.half_taps - skipped, y_.size() - first));
    wider_t<R, double> total = 0;
    for (std::size_t m = 0; m < weights.size(); ++m) total += rows_[row + skipped + m];
    const auto sum_over = [&](const R& divisor) {
      const auto normaliser = static_cast<R>(1 / (total * divisor));
      for (std::size_t m = 0; m < weights.size(); ++m) weights[m] = rows_[row + skipped + m] * normaliser;
      return W(sum_of_row<R, W>(weights, &y_[first], nullptr, true) * divisor);
    };
    const W sum = sum_over(1);
    out_[static_cast<std::size_t>(result(p, g))] = convert<V>(all_finite(sum) ? sum : sum_over(64));
  }

  polyphase<R>& filter_;
  std::span<const W> y_;
  std::span<const sample_component<S>> components_;
  std::span<V> out_;
  std::size_t group_;
  std::uint64_t repeats_;  ///< how many times `up` a period is, so that its last group wastes little
  buffer<R> rows_, clipped_;
  std::size_t first_ = 0, count_ = 0;  ///< the phases of the group at hand
};

/// `sum` is the cardinal_sum of a sinc. `up` and `down` are from 1 to max_knots.
template <class Sum>
std::vector<typename Sum::value_type> at_other_rate(const Sum& sum, std::uint64_t up, std::uint64_t down) {
  using V = typename Sum::value_type;
  using R = typename Sum::R;
  using W = typename Sum::W;
  using S = std::conditional_t<Sum::vector_parts != 0, scalar_t<V, float>, R>;
  const std::size_t n = sum.knots().size();
  if (sum.basis.setting().kind == window_kind::none) {
    refuse(sum.name, "change_rate() needs a window, such as window::kaiser(64, 16)");
  }
  const std::uint64_t count = std::uint64_t{n - 1} * up / down + 1;
  if (count > max_knots) refuse(sum.name, "that rate gives ", count, " values, but the limit is ", max_knots);

  const trap_guard<R> guard;
  polyphase<R> filter(sum.basis.setting(), n, up, down, sum.name);
  std::vector<sample_component<S>> components;
  std::vector<buffer<S>> narrowed;
  for (std::size_t p = 0; p != Sum::vector_parts; ++p) {
    const R* const samples = sum.terms_of(p) + sum.basis.margins()[0];
    if constexpr (std::same_as<S, R>) {
      components.push_back({samples, sum.unit_of(p)});
    } else {
      S* const copy = narrowed.emplace_back(n).data();
      over_packs<S>(n, [=]<packed P> BATTEN_INLINED(std::size_t j, P*) { store(copy + j, load_as<P>(samples + j)); });
      components.push_back({copy, static_cast<S>(sum.unit_of(p))});
    }
  }
  std::vector<V> out(static_cast<std::size_t>(count));
  rate_changer<V, R, W, S>(filter, sum.samples(), components, out).run();
  if (filter.up >= filter.down) {  // each sample that is met keeps its bits
    for (std::uint64_t j = 0, i = 0; j < count; j += filter.up, i += filter.down) {
      out[static_cast<std::size_t>(j)] = convert<V>(sum.samples()[static_cast<std::size_t>(i)]);
    }
  }
  return out;
}

}  // namespace batten::detail
