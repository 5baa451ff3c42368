// A local method answered straight from raw samples: only the few around the query are fitted, and nothing is kept.
#pragma once

#include "../../detail/callable.hpp"
#include "line_fit.hpp"
#include "steps.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

template <class M>
concept local_method = piecewise_method<M> && (M::degree == 0 || M::reach != max_knots);

/// At least one sample, in the ascending order of `x(k)`. `y(k)` is a working value.
template <class S>
concept sample_source = requires(const S& s, std::size_t k) {
  { s.size() } -> std::same_as<std::size_t>;
  s.x(k);
  s.y(k);
};

/// The last item from `first` to before `end` for which `is_not_above(k)` holds, or else the first.
template <predicate<std::size_t> IsNotAbove>
BATTEN_INLINE std::size_t halve(std::size_t first, std::size_t end, const IsNotAbove& is_not_above) {
  for (std::size_t length = end - first; length > 1; length -= length / 2) {
    const std::size_t middle = first + length / 2;
    first = is_not_above(middle) ? middle : first;
  }
  return first;
}

/// The same among `count` items. It is quickest if that is near `hint`.
template <predicate<std::size_t> IsNotAbove>
BATTEN_INLINE std::size_t hunt(std::size_t count, std::size_t hint, const IsNotAbove& is_not_above) {
  constexpr std::size_t walk = 6;
  std::size_t first = 0;
  std::size_t end = count;
  if (is_not_above(hint)) {
    first = hint;
    for (const std::size_t stop = min_of(hint + walk, count - 1); first < stop; ++first) {
      if (!is_not_above(first + 1)) return first;
    }
  } else {
    end = hint;
    for (const std::size_t stop = hint - min_of(hint, walk); end > stop; --end) {
      if (is_not_above(end - 1)) return end - 1;
    }
  }
  return halve(first, end, is_not_above);
}

/// As place(), which reads only the two knots at each end.
template <real T, sample_source Samples>
placement<T> place_among(const Samples& samples, outside_kind left, outside_kind right, const T& q) {
  const std::size_t last = samples.size() - 1;
  const std::size_t gap = min_of<std::size_t>(1, last);
  const T ends[] = {samples.x(0), samples.x(gap), samples.x(last - gap), samples.x(last)};
  return place(std::span<const T>(ends, last == 0 ? 1 : 4), left, right, q);
}

/// The line from one sample to the next, a share of the way along, unless one is a hole or they are too far apart.
template <real R, working_value<R> W>
BATTEN_INLINE bool quick_line(const W& start, const W& end, const R& share, W& value) {
  const W c[] = {start, end - start, end};
  if (!all_finite(c[1])) return false;
  value = piece_value<1>(c, share);
  return true;
}

template <local_method M, real T, class V, sample_source Samples>
class local_curve {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr std::size_t reach = M::degree == 0 ? 1 : M::reach;

 public:
  /// Queries are expected near sample number `hint`.
  local_curve(const M& method, const Samples& samples, const char* who, std::size_t hint = 0)
      : method_(method), samples_(samples), who_(who), hint_(hint) {}

  /// The last sample that is not above q, or 0.
  BATTEN_INLINE std::size_t find(const T& q, std::size_t hint) const {
    return hunt(samples_.size(), hint, [&] BATTEN_INLINED(std::size_t k) { return samples_.x(k) <= q; });
  }

  /// Calls `use(piece)`, where `piece(q, order)` is the formula from sample i on, and `piece.rise` as in `has_rise`.
  template <class Use>
  auto with_piece(std::size_t i, const Use& use) const {
    const knot_window window = knot_window::around(i, reach, samples_.size());
    T x[2 * reach] = {};
    W y[2 * reach] = {};
    for (std::size_t k = 0; k < window.count; ++k) {
      x[k] = samples_.x(window.first + k);
      y[k] = samples_.y(window.first + k);
    }
    const std::size_t own = i - window.first;
    if constexpr (M::degree == 0) {
      return use(step_piece{method_.steps(), {x, window.count}, y, own});
    } else {
      if (window.count == 1) return use(step_piece{step_kind::previous, {x, 1}, y, 0});
      return use(fitted_piece{{method_, {x, window.count}, {y, window.count}, {}, who_}, own});
    }
  }

  W formula(const T& q, int order) const {
    return with_piece(find(q, hint_), [&](const auto& piece) { return piece(q, order); });
  }
  W rise(const T& q, const R& length) const {
    return with_piece(find(q, hint_), [&](const auto& piece) { return piece.rise(q, length); });
  }

  /// That derivative at a q that has been placed.
  W answer(const outside_rule<R, W>& rule, const placement<T>& where, const T& q, int order) const {
    const T ends[] = {samples_.x(0), samples_.x(samples_.size() - 1)};
    return rule.answer(std::span<const T>(ends), where, q, order, formula_of<local_curve>{*this});
  }

 private:
  struct step_piece {
    step_kind kind;
    std::span<const T> x;
    const W* y;
    std::size_t own;

    W operator()(const T& q, int order) const {
      if (order > 0) return filled_like(y[0], R(0));
      return y[x.front() <= q && q <= x.back() ? held_knot(kind, x.data(), x.size(), own, q) : own];
    }
    W rise(const T& q, const R& /*length*/) const { return (*this)(q, 1); }
  };

  struct fitted_piece {
    line_fit<max_of(M::degree, 1), T, V, 2 * reach> pieces;
    std::size_t own;

    W operator()(const T& q, int order) const { return pieces(own, q, order); }
    W rise(const T& q, const R& length) const { return pieces.rise(own, q, length); }
  };

  M method_;
  Samples samples_;
  const char* who_;
  std::size_t hint_;
};

}  // namespace batten::detail
