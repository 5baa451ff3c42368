// What every interpolant of one variable holds besides its coefficients.
#pragma once

#include "../../detail/buffer.hpp"
#include "../locator.hpp"
#include "../marks.hpp"
#include "marked_knots.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// Values in their working type and in the order of the ascending knots. They are copied only if they must be.
template <class V, real T>
class ordered_values {
 public:
  using W = work_t<V, T>;

  ordered_values(const value_input<V, T>& given, const knot_search<T>& search,
                 typename knot_source<T, V>::sample_selector select_samples, const char* name, const char* who,
                 spare_blocks* spare)
      : search_(search),
        read_(given.direct() == nullptr || (search.descending() && select_samples == nullptr) ? given.size() : 0,
              spare),
        selected_(select_samples == nullptr ? 0 : search.knots().size(), spare),
        view_(read_.view().empty() ? given.direct() : read_.data(), given.size()),
        name_(name),
        who_(who) {
    if (!read_.view().empty()) given.read(read_.view(), name, error_sink(who));
    if (select_samples != nullptr) {
      select_samples(search.knots(), search.marks, view_.data(), selected_.data(), name, error_sink(who));
      view_ = selected_.view();
    } else if (search.descending()) {
      reverse(read_.view());
    }
  }
  ordered_values(const ordered_values&) = delete;
  ordered_values& operator=(const ordered_values&) = delete;

  std::span<const W> view() const { return view_; }

  /// Fails at a value that isn't finite, and names it by the caller's index.
  BATTEN_COLD void require_finite(const char* remedy = hole_remedy) const {
    for (std::size_t k = 0; k < view_.size(); ++k) {
      const std::size_t i = search_.descending() ? view_.size() - 1 - k : k;
      if (!all_finite(view_[i]))
        report_not_finite<scalar_t<V, T>>(view_[i], name_, search_.sample_at(i), error_sink(who_), remedy);
    }
  }

 private:
  const knot_search<T>& search_;
  reused_buffer<W> read_, selected_;
  std::span<const W> view_;
  const char* name_;
  const char* who_;
};

/// The name for messages, the knots and the outside rule.
template <real T, class V>
struct curve_data {
  using coordinate_type = T;
  using value_type = V;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  static constexpr int highest_order = any_order;

  const char* name = "";
  knot_search<T> search;
  outside_rule<R, W> rule;
  typename knot_source<T, V>::sample_selector select_samples = nullptr;

  /// Checks and takes the sites of `count` samples.
  void set_knots(const knot_source<T, V>& x, std::size_t count, const sample_requirements& need) {
    check_same_size(x.size(), count, "y", error_sink(name));
    x.give_to(search, need, error_sink(name));
    select_samples = x.select_samples;
  }

  /// `like` is any one of the values.
  void set_rule(const outside_for<V>& given, const W& like) {
    rule = outside_rule<R, W>::template from<V, T>(given, like, name);
  }

  /// The same under the marks. `usual` is the method's default.
  void set_marked_rule(const outside_for<V>& given, const W& like, const outside& usual = outside::error) {
    set_rule(given, like);
    if (search.is_periodic()) rule.wrap_around(left_of(usual).kind, name);
  }

  /// Fails if the interpolant is empty.
  std::span<const T> knots() const {
    if (search.empty()) refuse_empty(name);
    return search.knots();
  }

  /// The knots as the caller sees them.
  std::span<const T> sites() const {
    const std::span<const T> all = knots();
    return search.has_jumps() ? search.marks.distinct.view() : search.is_periodic() ? all : search.sites();
  }

  placement<T> checked_place(const T& q, std::size_t index) const {
    return rule.checked_place(knots(), q, name, index, search.marks);
  }

  void add_to(view_block& block) const {
    search.add_to(block);
    block.add(&rule, 1);
  }

  ordered_values<V, T> ordered(const value_input<V, T>& values, const char* called = "y",
                               spare_blocks* spare = nullptr) const {
    static_cast<void>(knots());
    check_same_size(search.sample_count(), values.size(), called, error_sink(name));
    return {values, search, select_samples, called, name, spare};
  }
};

}  // namespace batten::detail
