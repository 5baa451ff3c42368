// Reading scattered sites.
#pragma once

#include "../../core/detail/placement.hpp"
#include "../../core/locator.hpp"
#include "../../core/point.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// The most scattered sites.
inline constexpr std::size_t most_sites = std::size_t{1} << 28;

/// The dimension and the T that a range of sites leads to. A plain number is a site of one dimension.
template <class Site>
struct site_traits {
  static constexpr std::size_t dimension = 1;
  using coordinate = coordinate_t<Site[1]>;
};

template <has_parts Site>
struct site_traits<Site> {
  static constexpr std::size_t dimension = parts_of<Site>::size;
  using coordinate = coordinate_t<part_t<Site>[1]>;
};

template <sized_range S>
inline constexpr std::size_t dimension_of = site_traits<item_t<S>>::dimension;

template <sized_range S>
using site_coordinate_t = typename site_traits<item_t<S>>::coordinate;

/// Sites of N coordinates of type T, delivered in type R.
template <std::size_t N, real T, real R = T>
using site_input = input<std::array<T, N>, std::array<R, N>>;

/// What a braced list of sites in the plane is taken for.
using plane_list = std::initializer_list<std::array<double, 2>>;

/// Braced sites as a range of points.
template <std::size_t N, std::size_t Count>
std::vector<std::array<double, N>> listed_sites(const double (&sites)[Count][N]) {
  std::vector<std::array<double, N>> all;
  for (const auto& site : sites) all.push_back(std::to_array(site));
  return all;
}

template <real R, std::size_t N>
BATTEN_INLINE bool is_finite_point(const std::array<R, N>& p) {
  bool finite = true;
  BATTEN_UNROLL
  for (const R& x : p) finite &= is_finite(x);
  return finite;
}

template <real R, std::size_t N>
BATTEN_INLINE bool has_nan(const std::array<R, N>& p) {
  bool found = false;
  BATTEN_UNROLL
  for (const R& x : p) found |= is_nan(x);
  return found;
}

/// Fails with `before`, then the point as (x, y), then `after`.
template <real R, std::size_t N>
[[noreturn]] BATTEN_COLD void fail_at(failure kind, const char* who, message::parts before, const std::array<R, N>& p,
                                      message::parts after) {
  message why(who, before);
  for (std::size_t a = 0; a < N; ++a) why.append({a > 0 ? ", " : N > 1 ? "(" : "", p[a]});
  why.append({N > 1 ? ")" : ""});
  why.append(after);
  stop(kind, why);
}

template <real R, std::size_t N>
[[noreturn]] void refuse_point(const char* who, const std::array<R, N>& p, std::size_t index, const char* why) {
  if (index == lone_query) fail_at(failure::out_of_domain, who, {"the point "}, p, {why});
  fail_at(failure::out_of_domain, who, {"points[", index, "] = "}, p, {why});
}

/// Checks the number of the sites and that they are finite. They are copied only if they must be converted.
template <std::size_t N, real T, real R>
class checked_sites {
 public:
  /// `plural` is what messages call them.
  checked_sites(const site_input<N, T, R>& given, std::size_t fewest, const char* who, const char* plural = "sites") {
    const std::size_t n = given.size();
    if (n < fewest) refuse(who, "needs at least ", fewest, " ", fewest == 1 ? "site" : plural, ", but was given ", n);
    if (n > most_sites) refuse(who, "there are ", n, " ", plural, ", more than the limit of ", most_sites);
    if (given.direct() == nullptr) {
      copy_ = buffer<std::array<R, N>>(n);
      given.read(copy_.view(), plural, critic(who));
    }
    view_ = {given.direct() == nullptr ? copy_.data() : given.direct(), n};
    for (std::size_t i = 0; i < n; ++i) {
      if (!is_finite_point(view_[i])) {
        fail_at(failure::invalid_data, who, {plural, "[", i, "] = "}, view_[i], {" is not finite"});
      }
    }
  }
  checked_sites(const checked_sites&) = delete;
  checked_sites& operator=(const checked_sites&) = delete;

  std::span<const std::array<R, N>> view() const { return view_; }

 private:
  buffer<std::array<R, N>> copy_;
  std::span<const std::array<R, N>> view_;
};

constexpr void check_value_count(std::size_t sites, std::size_t values, const char* who) {
  if (values != sites) refuse(who, "there are ", sites, " sites but ", values, " values");
}

}  // namespace batten::detail

/// Deduces `Class<N, T, V>` from the first two arguments. Braced sites are numbers, or lists of them.
/// Last is the type of a braced argument after them.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define BATTEN_DEDUCE_FROM_SITES(Class, Last)                                                                         \
  template <detail::sized_range S = detail::mixed_list, detail::sample_range Z = detail::mixed_list,                  \
            class Third = Last, class Fourth = Last>                                                                  \
  Class(const S&, const Z&, const Third& = {}, const Fourth& = {})                                                    \
      -> Class<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>>;                            \
  template <std::size_t N, std::size_t Count, detail::sample_range Z = detail::mixed_list,                            \
            class Third = Last, class Fourth = Last>                                                                  \
  Class(const double (&)[Count][N], const Z&, const Third& = {}, const Fourth& = {})                                  \
      -> Class<N, double, detail::value_t<Z>>
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
