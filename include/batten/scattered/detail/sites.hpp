// Reading scattered sites.
#pragma once

#include "../../core/detail/placement.hpp"
#include "../../core/locator.hpp"
#include "../../core/point.hpp"
#include "../../detail/callable.hpp"
#include "axis_units.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// The largest number of scattered sites.
inline constexpr std::size_t max_sites = std::size_t{1} << 28;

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

template <sample_range S>
inline constexpr std::size_t dimension_of = site_traits<item_t<unmarked_t<S>>>::dimension;

template <sample_range S>
using site_coordinate_t = typename site_traits<item_t<unmarked_t<S>>>::coordinate;

inline constexpr const char* non_finite_remedy = "; leave such rows out, as clean_sites() does";

/// A parameter that binds to sites of N coordinates of type T, which may be rescaled(), and delivers them in type R.
template <std::size_t N, real T, real R = T>
class site_input : public input<std::array<T, N>, std::array<R, N>> {
  using base = input<std::array<T, N>, std::array<R, N>>;

 public:
  using base::base;

  explicit site_input(const base& plain) : base(plain) {}

  template <sized_range S>
  site_input(S&& sites)  // NOLINT(bugprone-forwarding-reference-overload): this is no range
      : base(of_this_dimension(sites)) {}

  /// Refuses any other mark. For an inherited constructor, GCC wouldn't name the caller's line.
  template <is_marked M>
  site_input(const M& given) : base(given) {}

  template <class S>
  site_input(const marked<S, rescaled_mark>& given) : site_input(given.source) {
    source_ = &given.source;
    units_ = [](const void* source, const box<R, N>& sites, const char* who) {
      std::vector<R> units;
      if constexpr (requires(const std::remove_cvref_t<S>& both) { both.notes; }) {
        const auto& listed = static_cast<const S*>(source)->notes;
        if (size_of(listed) != N) refuse(who, "the sites have ", N, " axes, but there are ", size_of(listed), " units");
        units.resize(N);
        read_items<R>(listed, std::span(units), "units", error_sink(who));
      }
      return axis_units<R, N>::from(units, sites, who);
    };
  }

  bool is_rescaled() const { return units_ != nullptr; }

  /// For those that are.
  axis_units<R, N> units(const box<R, N>& sites, const char* who) const { return units_(source_, sites, who); }

 private:
  template <sized_range S>
  static base of_this_dimension([[maybe_unused]] S& sites) {
    constexpr bool matches = !has_parts<item_t<S>> || dimension_of<S> == N;
    static_assert(
        matches,
        "batten: these sites have another number of coordinates than the class has; delaunay, triangulated, "
        "clough_tocher and natural_neighbour are for the plane, and delaunay_3d and triangulated_3d for space");
    if constexpr (matches) {
      return sites;
    } else {
      return std::initializer_list<std::array<T, N>>();
    }
  }

  const void* source_ = nullptr;
  axis_units<R, N> (*units_)(const void*, const box<R, N>&, const char*) = nullptr;
};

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
template <number R, std::size_t N>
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
  if (index == single_query) fail_at(failure::out_of_domain, who, {"the point "}, p, {why});
  fail_at(failure::out_of_domain, who, {"points[", index, "] = "}, p, {why});
}

/// Returns n. `plural` is what messages call them.
inline std::size_t check_site_count(std::size_t n, std::size_t min_count, const char* who,
                                    const char* plural = "sites") {
  if (n < min_count)
    refuse(who, "needs at least ", min_count, " ", min_count == 1 ? "site" : plural, ", but was given ", n);
  if (n > max_sites) refuse(who, "there are ", n, " ", plural, ", more than the limit of ", max_sites);
  return n;
}

/// For an option that says how many of the sites count at a point, or 0 for all.
inline std::size_t sites_in_use(std::size_t sites, long long option, const char* what, const char* who) {
  if (option < 0) refuse(who, "the ", what, " can't be negative, but is ", option);
  return option != 0 && std::cmp_less(option, sites) ? static_cast<std::size_t>(option) : sites;
}

/// Replaces `out` by the items with those indices, or by none if there are no items.
template <std::semiregular E>
void take_items(std::type_identity_t<std::span<const E>> all, std::span<const std::uint32_t> indices,
                std::vector<E>& out) {
  out.resize(all.empty() ? 0 : indices.size());
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = all[indices[i]];
}

struct every_site {
  bool operator()(std::size_t /*i*/) const { return true; }
};

/// Checks the number of the sites, and that those for which `is_used(i)` holds are finite. They are copied only if they
/// must be.
template <std::size_t N, real T, real R>
class checked_sites {
  using point = std::array<R, N>;

 public:
  template <predicate<std::size_t> IsUsed = every_site>
  checked_sites(const site_input<N, T, R>& given, std::size_t min_count, const char* who, const char* plural = "sites",
                const IsUsed& is_used = {}) {
    const std::size_t n = check_site_count(given.size(), min_count, who, plural);
    if (given.direct() == nullptr || given.is_rescaled()) {
      copy_ = buffer<point>(n);
      given.read(copy_.view(), plural, error_sink(who));
    }
    view_ = {copy_.size() != 0 ? copy_.data() : given.direct(), n};
    for (std::size_t i = 0; i < n; ++i) {
      if (is_used(i) && !is_finite_point(view_[i])) {
        fail_at(failure::invalid_data, who, {plural, "[", i, "] = "}, view_[i], {" is not finite", non_finite_remedy});
      }
    }
    if (!given.is_rescaled()) return;
    box<R, N> all{convert<point>(largest<R>()), convert<point>(R(-largest<R>()))};
    for (std::size_t i = 0; i < n; ++i) {
      if (is_used(i)) all.include(view_[i]);
    }
    units_ = given.units(all, who);
  }
  checked_sites(const checked_sites&) = delete;
  checked_sites& operator=(const checked_sites&) = delete;

  std::span<const point> view() const { return view_; }
  const axis_units<R, N>& units() const { return units_; }

  /// Divides the sites by their units, and returns those.
  const axis_units<R, N>& rescale() {
    for (std::size_t i = 0; units_.is_active && i < copy_.size(); ++i) copy_[i] = units_.applied(copy_[i]);
    return units_;
  }

 private:
  buffer<point> copy_;
  std::span<const point> view_;
  axis_units<R, N> units_;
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
  template <detail::sample_range S = detail::mixed_list, detail::sample_range Z = detail::mixed_list,                 \
            class Third = Last, class Fourth = Last>                                                                  \
  Class(const S&, const Z&, const Third& = {}, const Fourth& = {})                                                    \
      -> Class<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>>;                            \
  template <std::size_t N, std::size_t Count, detail::sample_range Z = detail::mixed_list,                            \
            class Third = Last, class Fourth = Last>                                                                  \
  Class(const double (&)[Count][N], const Z&, const Third& = {}, const Fourth& = {})                                  \
      -> Class<N, double, detail::value_t<Z>>
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
