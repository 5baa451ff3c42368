// What every interpolant of one variable holds besides its coefficients.
#pragma once

#include "../../detail/buffer.hpp"
#include "../locator.hpp"
#include "input.hpp"
#include "placement.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// Values in their working type and in the order of the ascending knots. They are copied only if they must be.
template <class V, real T>
class ordered_values {
 public:
  using W = work_t<V, T>;

  ordered_values(const value_input<V, T>& given, std::size_t count, bool descending, const char* name, const char* who)
      : name_(name), who_(who), descending_(descending) {
    check_same_size(count, given.size(), name, critic(who));
    if (given.direct() != nullptr && !descending) {
      view_ = {given.direct(), count};
      return;
    }
    copy_ = buffer<W>(count);
    given.read(copy_.view(), name, critic(who));
    if (descending) reverse(copy_.view());
    view_ = copy_.view();
  }
  ordered_values(const ordered_values&) = delete;
  ordered_values& operator=(const ordered_values&) = delete;

  std::span<const W> view() const { return view_; }

  /// Fails at a value that isn't finite, and names it by the caller's index.
  BATTEN_NOINLINE void require_finite(const char* remedy = drop_samples) const {
    for (std::size_t i = 0; i < view_.size(); ++i) {
      const W& value = view_[descending_ ? view_.size() - 1 - i : i];
      if (!all_finite(value)) {
        object_to_item<scalar_t<V, T>>(value, name_, i, critic(who_), remedy);
      }
    }
  }

 private:
  buffer<W> copy_;
  std::span<const W> view_;
  const char* name_;
  const char* who_;
  bool descending_;
};

/// The name for messages, the knots and the outside rule.
template <real T, class V>
struct frame {
  using coordinate_type = T;
  using value_type = V;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  static constexpr int highest_order = any_order;

  const char* name = "";
  knot_search<T> search;
  outside_rule<R, W> rule;

  /// Checks and takes the sites of `count` samples.
  void set_knots(const input<T>& x, std::size_t count, const needs& need) {
    check_same_size(x.size(), count, "y", critic(name));
    search.take(x, need, critic(name));
    check_width(search.knots(), critic(name));
  }

  /// `like` is any one of the values.
  void set_rule(const outside_for<V>& given, const W& like) {
    rule = outside_rule<R, W>::template from<V, T>(given, like, name);
  }

  /// Fails if the interpolant is empty.
  std::span<const T> knots() const {
    if (search.empty()) refuse_empty(name);
    return search.knots();
  }

  std::span<const T> sites() const { return knots().first(search.sites().size()); }

  ordered_values<V, T> ordered(const value_input<V, T>& values, const char* called = "y") const {
    return {values, sites().size(), search.descending(), called, name};
  }
};

}  // namespace batten::detail
