// The work of interpolate(): a local method reads the caller's arrays where they lie, and any other builds its class.
#pragma once

#include "local_curve.hpp"
#include "spline.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

inline constexpr const char* one_shot_name = "interpolate";

/// The caller's arrays of X and Y, read backwards if x descends.
template <real T, class V, class X, class Y>
class raw_samples {
  using W = work_t<V, T>;

 public:
  static constexpr std::size_t group_size = 64;

  raw_samples(std::span<const X> x, std::span<const Y> y) : x_(x.data()), y_(y.data()), size_(x.size()) {
    if (!(x.back() < x.front())) return;
    x_ += size_ - 1;
    y_ += size_ - 1;
    step_ = -1;
  }

  std::size_t size() const { return size_; }
  BATTEN_INLINE T x(std::size_t k) const { return static_cast<T>(x_[static_cast<std::ptrdiff_t>(k) * step_]); }
  BATTEN_INLINE W y(std::size_t k) const { return convert<W>(convert<V>(y_[static_cast<std::ptrdiff_t>(k) * step_])); }

  /// For each query, the last sample that is not above it, or 0. Several are halved side by side, so that none waits
  /// for another and there is no branch to mispredict. In a long table they start from the stretch that they span.
  BATTEN_INLINE void find(std::span<const T> queries, std::uint32_t* found) const {
    std::size_t first = 0;
    std::size_t length = size_;
    if (size_ > 128) {
      interval<T> range{x(size_ - 1), x(0)};
      for (const T& q : queries) {
        if (!is_nan(q)) range = {min_of(range.lo, q), max_of(range.hi, q)};
      }
      first = halve(0, size_, [&](std::size_t k) { return x(k) <= range.lo; });
      length = halve(first, size_, [&](std::size_t k) { return x(k) <= range.hi; }) + 1 - first;
    }
    for (std::size_t k = 0; k < queries.size(); k += abreast) {
      T q[abreast];
      const X* at[abreast];
      BATTEN_UNROLL
      for (std::size_t j = 0; j < abreast; ++j) {
        q[j] = queries[min_of(k + j, queries.size() - 1)];
        at[j] = x_ + static_cast<std::ptrdiff_t>(first) * step_;
      }
      for (std::size_t left = length; left > 1; left -= left / 2) {
        BATTEN_UNROLL
        for (std::size_t j = 0; j < abreast; ++j)
          at[j] = bisection_step(at[j], static_cast<std::ptrdiff_t>(left / 2) * step_, q[j]);
      }
      BATTEN_UNROLL
      for (std::size_t j = 0; j < abreast; ++j) found[k + j] = static_cast<std::uint32_t>((at[j] - x_) * step_);
    }
  }

 private:
  static constexpr std::size_t abreast = 8;

  const X* x_;
  const Y* y_;
  std::size_t size_;
  std::ptrdiff_t step_ = 1;
};

/// The checks of a class, which here copy nothing unless they fail.
template <local_method M, real T, class V, class X, class Y>
BATTEN_INLINE void check_raw_samples(std::span<const X> x, std::span<const Y> y) {
  const error_sink errors(one_shot_name);
  check_same_size(x.size(), y.size(), "y", errors);
  check_count(x.size(), M::need, errors);
  if constexpr (std::same_as<X, T>) {
    check_order(x, errors);
  } else {
    bool is_sorted = true;
    for (std::size_t i = 0; i < x.size(); ++i) {
      check_exact<T>(x[i], "x", i, errors);
      is_sorted = is_sorted && (i == 0 || (x[0] < x[1] ? x[i - 1] < x[i] : x[i] < x[i - 1]));
    }
    if (!is_sorted) static_cast<void>(knot_search<T>(x, M::need, errors));
  }
  const T ends[] = {static_cast<T>(x.front()), static_cast<T>(x.back())};
  check_width<T>(ends, errors);
  for (std::size_t i = 0; i < y.size() && (M::need.finite_values || !std::same_as<Y, V>); ++i) {
    check_exact<V>(y[i], "y", i, errors);
    const auto value = convert<work_t<V, T>>(convert<V>(y[i]));
    if (M::need.finite_values && !all_finite(value))
      report_not_finite<scalar_t<V, T>>(value, "y", i, errors, hole_remedy);
  }
}

/// A query that isn't inside an interval. `index` is its place in a batch.
template <local_method M, real T, class V, sample_source Samples>
BATTEN_NOINLINE work_t<V, T> answer_at_edge(const M& method, const Samples samples,
                                            const outside_rule<scalar_t<V, T>, work_t<V, T>>& rule, const T q,
                                            std::size_t index) {
  const placement<T> where = place_among(samples, rule.left, rule.right, q);
  const std::size_t last = samples.size() - 1;
  const T ends[] = {samples.x(0), samples.x(last)};
  if (where.rule == outside_kind::error) refuse_query<T>(one_shot_name, ends, q, index);
  if (where.only_moves() && (where.at == ends[0] || where.at == ends[1]))
    return samples.y(where.at == ends[0] ? 0 : last);
  return local_curve<M, T, V, Samples>(method, samples, one_shot_name, where.above ? last : 0)
      .answer(rule, where, q, 0);
}

/// Answers the queries from the first on that are in interval i, and returns how many those were.
template <local_method M, real T, class V, sample_source Samples>
BATTEN_NOINLINE std::size_t answer_in_interval(const M& method, const Samples samples, std::size_t i,
                                               std::span<const T> queries, V* out) {
  return local_curve<M, T, V, Samples>(method, samples, one_shot_name).with_piece(i, [&](const auto& piece) {
    std::size_t k = 0;
    for (const T& q : queries) {
      if (!(samples.x(i) <= q && q < samples.x(i + 1)) || (nan_may_pass() && is_nan(q))) break;
      out[k++] = convert<V>(piece(q, 0));
    }
    return k;
  });
}

/// Answers queries by lines, a pack at a time, up to the first that is outside or beside a hole. Returns how many.
template <machine_real T, sample_source Samples>
BATTEN_INLINE std::size_t lines_in_packs(const Samples& samples, std::span<const T> queries, const std::uint32_t* found,
                                         T* out) {
  using P = pack_t<T, 16>;
  std::size_t k = 0;
  for (; k + lanes<P> <= queries.size(); k += lanes<P>) {
    T ends[4][lanes<P>];
    BATTEN_UNROLL
    for (std::size_t j = 0; j < lanes<P>; ++j) {
      const std::size_t i = min_of<std::size_t>(found[k + j], samples.size() - 2);
      ends[0][j] = samples.x(i);
      ends[1][j] = samples.x(i + 1);
      ends[2][j] = samples.y(i);
      ends[3][j] = samples.y(i + 1);
    }
    const P from = load<P>(ends[0]), to = load<P>(ends[1]);
    const P c[] = {load<P>(ends[2]), load<P>(ends[3]) - load<P>(ends[2]), load<P>(ends[3])};
    const P q = load<P>(&queries[k]);
    const P one = splat<P>(1);
    const P is_tame = if_less_equal(magnitude(c[1]), splat<P>(largest<T>()), splat<P>(0), one);
    if (sum_of_lanes(if_less(q, to, if_less_equal(from, q, is_tame, one), one)) != 0) break;
    store(out + k, piece_value<1>(c, P((q - from) / (to - from))));
  }
  return k;
}

template <local_method M, real T, class V, sample_source Samples>
BATTEN_NOINLINE void interpolate_locally(const M& method, const Samples given,
                                         const outside_rule<scalar_t<V, T>, work_t<V, T>>& rule, const batch<T, V>& all,
                                         bool is_batch) {
  using R = scalar_t<V, T>;
  const Samples samples = given;  // which no result can overwrite, so it stays in registers
  const std::span<const T> queries = all.queries;
  V* const out = all.results.data();
  const T lo = samples.x(0);
  const T hi = samples.x(samples.size() - 1);
  for (std::size_t k = 0; k < queries.size();) {
    const std::size_t first = k;
    const std::size_t end = min_of(first + Samples::group_size, queries.size());
    std::uint32_t found[Samples::group_size];
    samples.find(queries.subspan(first, end - first), found);
    while (k < end) {
      if constexpr (M::degree == 1 && machine_real<V> && std::same_as<T, V>) {
        k += lines_in_packs(samples, queries.subspan(k, end - k), found + (k - first), out + k);
        if (k == end) break;
      }
      const T q = queries[k];
      if (!(lo <= q && q < hi) || (nan_may_pass() && is_nan(q))) [[unlikely]] {
        out[k] = convert<V>(answer_at_edge<M, T, V>(method, samples, rule, q, is_batch ? all.first + k : single_query));
        ++k;
        continue;
      }
      const std::size_t i = found[k - first];
      if constexpr (M::degree == 1) {
        const auto from = static_cast<R>(samples.x(i));
        const R share = (static_cast<R>(q) - from) / (static_cast<R>(samples.x(i + 1)) - from);
        if (work_t<V, T> value; quick_line(samples.y(i), samples.y(i + 1), share, value)) [[likely]] {
          out[k++] = convert<V>(value);
          continue;
        }
      }
      k += answer_in_interval(method, samples, i, queries.subspan(k), out + k);
    }
  }
}

/// Calls `use(f)` with the interpolant of a method. Each method that isn't a `spline` has an overload of its own.
template <real T, class V, piecewise_method M, class X, class Use>
  requires(M::degree > 0)
void with_curve(const M& method, const X& x, const value_input<V, T>& y, const outside_for<V>& rule, const Use& use) {
  struct of_method : spline<M, T, V> {
    of_method(const M& m, const knot_source<T, V>& sites, const value_input<V, T>& values, const outside_for<V>& beyond)
        : spline<M, T, V>(m, sites, values, beyond) {}
  };
  const knot_input<T, V> sites(x);
  check_period(sites.marks, M::marks, M::name, error_sink(one_shot_name));
  use(of_method(method, sites, y, rule));
}

/// Calls `use(span)` with the items of a range where they lie, or else with a copy of them as Es.
template <class E, sized_range R, class Use>
BATTEN_INLINE void with_array(R& range, const char* name, const Use& use) {
  if constexpr (std::contiguous_iterator<iterator_t<R>> && readable_as<E, item_t<R>>::passes) {
    use(std::span<const item_t<R>>(std::to_address(std::ranges::begin(range)), size_of(range)));
  } else {
    buffer<E> copy(size_of(range));
    read_items<E>(range, copy.view(), name, error_sink(one_shot_name));
    use(std::span<const E>(copy.view()));
  }
}

/// `queries` is a range, or a number whose one result `out` has room for.
template <real T, class V, method M, sample_range X, sized_range Y, class Queries, output_for<V> Out>
void interpolate_by(const M& method, X& x, Y& y, Queries& queries, Out& out, const outside_for<V>& rule) {
  constexpr bool is_batch = sized_range<Queries>;
  if constexpr (local_method<M> && !is_marked<X>) {
    const trap_guard<scalar_t<V, T>> guard;
    with_array<T>(x, "x", [&]<class A>(std::span<const A> sites) {
      with_array<V>(y, "y", [&]<class B>(std::span<const B> values) {
        check_raw_samples<M, T, V>(sites, values);
        const raw_samples<T, V, A, B> samples(sites, values);
        const auto beyond =
            outside_rule<scalar_t<V, T>, work_t<V, T>>::template from<V, T>(rule, samples.y(0), one_shot_name);
        const auto answer = [&](const batch<T, V>& all) {
          interpolate_locally(method, samples, beyond, all, is_batch);
        };
        if constexpr (is_batch) {
          as_spans<T, T, V>(queries, out, one_shot_name, answer);
        } else {
          answer({{&queries, 1}, out});
        }
      });
    });
  } else {
    with_curve<T, V>(method, x, y, rule, [&](const auto& f) {
      if constexpr (is_batch) {
        f.evaluate(queries, out);
      } else {
        out[0] = f(queries);
      }
    });
  }
}

/// Whether an output is known to lie in a range of samples.
template <sized_range Samples, sized_range Out>
bool writes_into([[maybe_unused]] Samples& samples, [[maybe_unused]] Out& out) {
  if constexpr (std::contiguous_iterator<iterator_t<Samples>> &&
                std::is_lvalue_reference_v<std::iter_reference_t<iterator_t<Out>>> &&
                std::forward_iterator<iterator_t<Out>>) {
    return may_overwrite(
        out, std::span<const item_t<Samples>>(std::to_address(std::ranges::begin(samples)), size_of(samples)));
  } else {
    return size_of(out) != 0 && static_cast<const void*>(std::addressof(samples)) == std::addressof(out);
  }
}

}  // namespace batten::detail
