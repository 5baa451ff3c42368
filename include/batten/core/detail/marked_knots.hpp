// Where marks take effect: the knots that with_jumps and with_period lead to, and the sample that each knot gets.
// Only a program that uses a mark compiles any of this.
#pragma once

#include "../../detail/callable.hpp"
#include "data_rounding.hpp"
#include "placement.hpp"
#include "search/knot_search.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

inline constexpr const char* logs_remedy =
    "; leave logs() off these numbers, or keep to the part of the table that is positive";

/// The epsilon of the coarser of a marked range and its period.
template <class Source, number Period>
constexpr double rounding_of_marked() {
  return std::same_as<coordinate_t<Source>, float> || std::same_as<Period, float>     ? epsilon<float>()
         : std::same_as<coordinate_t<Source>, double> || std::same_as<Period, double> ? epsilon<double>()
                                                                                      : 0;
}

template <real T>
class marked_knots {
 public:
  std::vector<T> knots;  ///< ascending
  knot_marks<T> marks;
  bool descending = false;

  /// `rounding` is the epsilon of the caller's x and period. False if it has reported an error.
  bool read(const input<T>& x, unsigned given, const T& period, const T& rounding, const sample_requirements& need,
            const error_sink& errors) {
    if (!check_count(x.size(), need, errors)) return false;
    const trap_guard<T> guard;
    std::vector<T> all(x.size());
    if (!x.read(all, "x", errors) || !check_order<T>(all, errors, need.is_axis, (given & jumps_mark) != 0))
      return false;
    for (std::size_t i = 0; i < all.size() && (given & logs_mark) != 0; ++i) {
      if (!(all[i] > 0))
        return errors.report("x[", i, "] = ", all[i], " is not positive, so it has no logarithm", logs_remedy);
    }
    descending = descends<T>(all);
    if (descending) reverse<T>(all);
    marks.samples = static_cast<std::uint32_t>(all.size());
    marks.in_logs = (given & logs_mark) != 0;
    marks.takes_jumps = (given & jumps_mark) != 0;
    if (marks.takes_jumps) join_copies(all);
    marks.starts_at_jump = all.size() > 1 && all[0] == all[1];

    std::vector<T> distinct;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const bool ends_repeat = i + 1 == all.size() || all[i] < all[i + 1];
      if (ends_repeat) distinct.push_back(all[i]);
      if (!ends_repeat && (i == 0 || all[i - 1] == all[i])) continue;
      knots.push_back(all[i]);
      sample_indices_.push_back(static_cast<std::uint32_t>(descending ? all.size() - 1 - i : i));
    }
    if (distinct.size() < need.min_count) {
      return errors.report("needs at least ", need.min_count, " different x, but all are ", all[0]);
    }
    if (distinct.size() < knots.size()) marks.distinct = buffer<T>(distinct);
    if ((given & period_mark) != 0 && !close(period, rounding, errors)) return false;
    marks.sample_indices = buffer<std::uint32_t>(sample_indices_);
    return check_width<T>(knots, errors);
  }

 private:
  /// An x that repeats to rounding is a jump too. It goes to the last of its copies, so that each keeps its side, but
  /// the start of the domain stays.
  static void join_copies(std::span<T> x) {
    for (std::size_t first = 0, last = 0; first < x.size(); first = last + 1) {
      last = last_copy<T>(first, x.size(), [&](std::size_t j) { return x[j]; });
      for (std::size_t j = first; j <= last; ++j) x[j] = x[first == 0 ? 0 : last];
    }
  }

  bool close(const T& period, const T& rounding, const error_sink& errors) {
    const T first = knots.front();
    const T end = first + period;
    if (!(period > 0) || !is_finite(end))
      return errors.report("the period must be positive and finite, but is ", period);
    marks.period = period;
    marks.rounding =
        4 * max_of(rounding, data_epsilon<T, T>(knots)) * max_of(max_of(magnitude(first), magnitude(end)), period);
    const T miss = magnitude(T(knots.back() - end));
    const T last_gap = knots.size() > 1 ? T(end - knots[knots.size() - 2]) : T(0);
    // Short of the end it may be a sample of its own, unless it agrees with the end in four digits.
    const bool may_close = miss <= last_gap / 16 && (knots.back() > end || miss <= period / 10'000);
    if (may_close && is_printed_copy(knots.back(), end)) marks.rounding = max_of(marks.rounding, 2 * miss);
    if (knots.size() > 1 && miss <= min_of(marks.rounding, T(last_gap / 4))) {
      knots.pop_back();  // a closing sample
      sample_indices_.pop_back();
    }
    if (!(knots.back() < end)) {
      const std::size_t i = bisect(knots.data(), knots.size(), end);
      const std::size_t beyond = knots[i] <= end && i + 1 < knots.size() ? i + 1 : i;
      return errors.report("x[", sample_indices_[beyond], "] = ", knots[beyond], " is beyond the period of ", period,
                           " that starts at ", first,
                           "; if the period is right and in the units of x, keep the samples of one period");
    }
    knots.push_back(end);
    sample_indices_.push_back(sample_indices_.front());
    return true;
  }

  std::vector<std::uint32_t> sample_indices_;
};

/// Whether the caller gave a sample at the end of the period.
template <real T>
bool has_closing_sample(const knot_search<T>& search) {
  return search.is_periodic() && search.sample_count() > search.sites().size();
}

/// Whether a closing sample repeats the first, to within their rounding and what that of x does to the slopes beside
/// them. `value(i)` gives the sample at knot i, and the closing one for the last.
template <class V, real T, callable<std::size_t> Value>
bool closes_period(std::span<const T> x, const T& x_rounding, const Value& value) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  const std::size_t last = x.size() - 1;
  const W first = value(0);
  const W closing = value(last);
  if constexpr (has_real_parts<W>) {
    const auto same = [&](const R& a, const R& b, const R& after, const R& before) {
      if (!is_finite(a) || !is_finite(b)) return a == b || (is_nan(a) && is_nan(b));
      const R unit = 8 * static_cast<R>(value_epsilon<V, T>());
      const auto beside = [&](const R& own, const R& other, const T& gap) {
        if (last == 1 || !is_finite(other)) return R(unit * magnitude(own));
        return R(unit * max_of(magnitude(own), magnitude(other)) +
                 magnitude(R(other / 2 - own / 2)) * static_cast<R>(T(x_rounding / gap * 2)));
      };
      return magnitude(R(a - b)) <= max_of(beside(a, after, x[1] - x[0]), beside(b, before, x[last] - x[last - 1]));
    };
    return all_parts(same, first, closing, W(value(1)), W(value(last - 1)));
  } else if constexpr (requires { first.whole == closing.whole; }) {
    return first.whole == closing.whole;
  } else {
    return false;
  }
}

/// Reports that the closing sample `name[closing]` isn't the same as `name[first]`.
inline bool report_open_period(const char* name, std::size_t first, std::size_t closing, const error_sink& errors) {
  return errors.report(name, "[", closing, "] closes the period, but doesn't repeat ", name, "[", first,
                       "]; if it measures the same value, leave it out with its x; if the values are angles, or rise "
                       "with each period, use outside::tile in place of with_period()");
}

/// Turns the caller's samples into one for each knot. False if it has reported an error.
template <class V, real T>
bool samples_at_knots(std::span<const T> x, const knot_marks<T>& marks, const work_t<V, T>* values,
                      work_t<V, T>* selected, const char* name, const error_sink& errors) {
  for (std::size_t i = 0; i < x.size(); ++i) selected[i] = values[marks.sample_indices[i]];
  if (marks.period > 0 && marks.samples == x.size()) {
    const std::size_t closing = marks.samples - 1 - marks.sample_indices[0];
    const auto value = [&](std::size_t i) { return i + 1 == x.size() ? values[closing] : selected[i]; };
    if (!closes_period<V>(x, marks.rounding, value))
      return report_open_period(name, marks.sample_indices[0], closing, errors);
  }
  return true;
}

/// A parameter that binds to whatever an input does, and to such a range with marks.
template <real T, class V>
class knot_source : public input<T> {
 public:
  using sample_selector = bool (*)(std::span<const T>, const knot_marks<T>&, const work_t<V, T>*, work_t<V, T>*,
                                   const char*, const error_sink&);

  unsigned marks = 0;
  sample_selector select_samples = nullptr;  ///< samples_at_knots(), if there are marks

  template <sized_range R>
  knot_source(R&& range) : input<T>(range) {}  // NOLINT(bugprone-forwarding-reference-overload): this is no range
  knot_source() = default;                     // for nvcc, as in input
  knot_source(std::initializer_list<T> list) : input<T>(list) {}
  template <class Item>
    requires(!std::same_as<Item, T>)
  knot_source(std::initializer_list<Item> list) : input<T>(list) {}

  template <class Source, unsigned Marks, number Period>
  knot_source(const marked<Source, Marks, Period>& given)
      : input<T>(given.source),
        marks(given.marks),
        period_(static_cast<T>(given.period)),
        rounding_(max_of(given.rounding, rounding_of_marked<Source, Period>())) {
    if (marks == 0) return;
    select_samples = &samples_at_knots<V, T>;
    take_ = [](const knot_source& self, knot_search<T>& search, const sample_requirements& need,
               const error_sink& errors) {
      marked_knots<T> made;
      self.read_marked(made, need, errors);
      search.assign(made.knots, made.descending, made.marks.period > 0);
      search.marks = std::move(made.marks);
    };
  }

  bool read_marked(marked_knots<T>& out, const sample_requirements& need, const error_sink& errors) const {
    return out.read(*this, marks, period_, max_of(static_cast<T>(rounding_), epsilon<T>()), need, errors);
  }

  /// That of with_period(), or 0. Fails unless it is one.
  T period(const char* who) const {
    if ((marks & period_mark) != 0) require_above_zero(period_, "period", who);
    return period_;
  }

  /// The numbers, with any period still marked.
  marked<std::vector<T>, period_mark, T> copied(const error_sink& errors) const {
    marked<std::vector<T>, period_mark, T> copy{std::vector<T>(this->size()), period_, marks, rounding_};
    this->read(copy.source, "x", errors);
    return copy;
  }

  /// Checks the knots, and gives them to a search that is still empty.
  void give_to(knot_search<T>& search, const sample_requirements& need, const error_sink& errors) const {
    const trap_guard<T> guard;
    take_ == nullptr ? search.read(*this, need, errors) : take_(*this, search, need, errors);
    search.finish();
    check_width(search.knots(), errors);
  }

 private:
  T period_ = 0;
  double rounding_ = 0;
  void (*take_)(const knot_source&, knot_search<T>&, const sample_requirements&, const error_sink&) = nullptr;
};

/// The same for a class that honours only some marks.
template <real T, class V, unsigned Allowed = jumps_mark | period_mark>
class knot_input : public knot_source<T, V> {
 public:
  using knot_source<T, V>::knot_source;

  /// For an inherited constructor, GCC wouldn't name the caller's line in an error.
  template <sized_range R>
  knot_input(R&& range)
      : knot_source<T, V>(range) {}  // NOLINT(bugprone-forwarding-reference-overload): this is no range
  knot_input() = default;

  template <class Source, unsigned Marks, number Period>
  knot_input(const marked<Source, Marks, Period>& given) : knot_source<T, V>(given) {
    check_marks<marked<Source, Marks, Period>, Allowed>();
  }
};

}  // namespace batten::detail
