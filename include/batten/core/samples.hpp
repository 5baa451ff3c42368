// Helpers that check and mend samples: check_samples, clean_samples and unwrap.
//
//   const auto [sorted_x, sorted_y] = batten::clean_samples(x, y);
//   bool usable = batten::check_samples(sorted_x, sorted_y);
//
// Points to sample at are in spacing.hpp.
#pragma once

#include "../detail/sort.hpp"
#include "detail/checks.hpp"
#include "detail/data_rounding.hpp"
#include "detail/input.hpp"
#include "detail/marked_knots.hpp"
#include "detail/method.hpp"
#include "detail/value/running_mean.hpp"
#include "marks.hpp"

#include <cstddef>
#include <initializer_list>
#include <string>
#include <vector>

namespace batten {

namespace detail {
template <real T, class V>
class sample_reader;
}  // namespace detail

/// The verdict of check_samples(): true when all is well.
class sample_check {
 public:
  operator bool() const noexcept { return message_.empty(); }  // NOLINT(google-explicit-constructor)

  /// The first fault, as building would report it; empty if there is none.
  [[nodiscard]] const std::string& message() const noexcept { return message_; }

 private:
  template <detail::real T, class V>
  friend class detail::sample_reader;

  detail::all_or_nothing<std::string> message_;
};

/// Pairs of a site and its value.
template <detail::real T = double, class V = T>
struct samples {
  std::vector<T> x;
  std::vector<V> y;
};

namespace detail {

/// The work of check_samples() and clean_samples(), which a constructor's arguments deduce the types for.
template <real T, class V>
class sample_reader : checked_value<V, T> {
 public:
  sample_reader(knot_input<T, V> x, value_input<V, T> y) : x_(x), y_(y) {}

  sample_check check(const char* who, const sample_requirements& need, unsigned allowed_marks = period_mark) {
    const trap_guard<R> guard;
    sample_check verdict;
    const error_sink errors(who, verdict.message_);
    if (x_.marks != 0) {
      static_cast<void>(check_period(x_.marks, allowed_marks, who, errors) && check_marked(need, errors));
      return verdict;
    }
    static_cast<void>(read(need, errors) && check_order<T>(sites_, errors) && check_width<T>(sites_, errors) &&
                      (!need.finite_values || check_finite<R, W>(values_, "y", errors)));
    return verdict;
  }

  samples<T, V> clean() {
    const trap_guard<R> guard;
    read({.min_count = 0}, error_sink("clean_samples"));
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < sites_.size(); ++i) {
      if (is_finite(sites_[i]) && all_finite(values_[i])) order.push_back(i);
    }
    stable_sort(order, [&](std::size_t i, std::size_t j) { return sites_[i] < sites_[j]; });

    const auto x = [&](std::size_t k) -> const T& { return sites_[order[k]]; };
    samples<T, V> result;
    for (std::size_t first = 0, next = 0; first < order.size(); first = next) {
      next = 1 + last_copy<T>(first, order.size(), x);
      running_mean<V, T> mean(values_[order[first]]);
      for (std::size_t k = first + 1; k < next; ++k) mean.add(values_[order[k]]);
      result.x.push_back(sites_[order[first]]);
      result.y.push_back(mean.value());
    }
    return result;
  }

 private:
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  bool check_marked(const sample_requirements& need, const error_sink& errors) {
    marked_knots<T> made;
    if (!read(need, errors) || !x_.read_marked(made, need, errors)) return false;
    buffer<W> y(made.knots.size());
    if (!x_.select_samples(made.knots, made.marks, values_.data(), y.data(), "y", errors)) return false;
    for (std::size_t k = 0; k < y.size() && need.finite_values; ++k) {
      const std::size_t i = made.descending ? y.size() - 1 - k : k;
      if (!all_finite(y[i])) return report_not_finite<R>(y[i], "y", made.marks.sample_indices[i], errors, hole_remedy);
    }
    return true;
  }

  bool read(const sample_requirements& need, const error_sink& errors) {
    if (!check_same_size(x_.size(), y_.size(), "y", errors) || !check_count(x_.size(), need, errors)) return false;
    sites_.resize(x_.size());
    values_.resize(y_.size());
    return x_.read(sites_, "x", errors) && y_.read(values_, "y", errors);
  }

  knot_source<T, V> x_;
  value_input<V, T> y_;
  std::vector<T> sites_;
  std::vector<W> values_;
};

BATTEN_DEDUCE_FROM_SAMPLES(sample_reader);

}  // namespace detail

/// Asks, without failing, whether the samples suit a spline: as many y as x, at least two, all finite, and x strictly
/// ascending or descending. x may be with_jumps() or with_period().
template <detail::sample_range X = detail::mixed_list, detail::sized_range Y = detail::mixed_list>
[[nodiscard]] sample_check check_samples(X&& x, Y&& y) {
  return detail::sample_reader(x, y).check("check_samples", {});
}

/// The same for one method, which may take fewer samples, or values that aren't finite.
template <detail::method_choice M, detail::sample_range X = detail::mixed_list,
          detail::sized_range Y = detail::mixed_list>
[[nodiscard]] sample_check check_samples(X&& x, Y&& y, const M& method) {
  if constexpr (detail::method<M>) detail::check_marks<X, M::marks>();
  sample_check verdict;
  detail::with_method<double, double>(method, "", [&](const auto& held) {
    verdict = detail::sample_reader(x, y).check(held.name, held.need, held.marks);
  });
  return verdict;
}

template <class... More>
sample_check check_samples(detail::ignored /*x*/, detail::ignored /*y*/, detail::uncalled_method /*method*/) {
  detail::refuse_uncalled<sample_check, More...>();
  return {};
}

/// Sorts the samples by x, drops pairs that aren't finite, and averages the values at an x that repeats, to rounding.
/// That would flatten a jump, for which there is with_jumps().
template <detail::sample_range X = detail::mixed_list, detail::sized_range Y = detail::mixed_list>
[[nodiscard]] samples<detail::coordinate_t<X>, detail::value_t<Y>> clean_samples(X&& x, Y&& y) {
  detail::check_marks<X>();
  return detail::sample_reader(detail::unmarked(x), y).clean();
}

/// The angles with whole periods added, so that each step is the shorter way round. The first stays as it is, and so
/// does a step of exactly half a period. One that isn't finite is kept, and stepped over.
template <detail::sized_range Y = detail::mixed_list, detail::number Period>
[[nodiscard]] std::vector<detail::coordinate_t<Y>> unwrap(Y&& angles, const Period& period) {
  using T = detail::coordinate_t<Y>;
  using R = detail::wider_t<T, double>;
  const auto turn = static_cast<R>(period);
  detail::require_above_zero(turn, "period", "unwrap");
  const detail::trap_guard<R> guard;
  std::vector<T> all(detail::size_of(angles));
  detail::input<T>(angles).read(all, "angles", detail::error_sink("unwrap"));
  bool started = false;
  R before = 0;
  R turns = 0;  // counted, so that no rounding builds up
  for (T& angle : all) {
    if (!detail::is_finite(angle)) continue;
    const auto now = static_cast<R>(angle);
    const R step = (now - before) / turn;
    if (started && detail::magnitude(step) > R(0.5)) turns -= detail::nearest_whole(step);
    if (turns != 0) angle = static_cast<T>(now + turns * turn);
    before = now;
    started = true;
  }
  return all;
}

}  // namespace batten
