// Sites that are given more than once.
#pragma once

#include "../../detail/callable.hpp"
#include "../../detail/geometry/select.hpp"
#include "sites.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Which of the caller's sites repeat an earlier one.
template <std::unsigned_integral Index>
class repeats {
 public:
  struct repeat {
    Index site, first;
  };

  repeats() = default;

  /// That many sites, none of which counts as a repeat.
  explicit repeats(std::size_t count) : count_(count) {}

  /// Only the sites for which `is_used(i)` holds are compared.
  template <real R, std::size_t N, predicate<std::size_t> IsUsed = every_site>
  explicit repeats(std::span<const std::array<R, N>> sites, const IsUsed& is_used = {}) : count_(sites.size()) {
    const std::size_t mask = std::bit_ceil(2 * sites.size()) - 1;
    std::vector<Index> table(mask + 1);  // a site's index plus 1
    for (Index i = 0; i < sites.size(); ++i) {
      if (!is_used(i)) continue;
      std::uint64_t hash = 0;
      for (const R& x : sites[i]) hash = mix_bits(hash + key(static_cast<double>(x)));
      std::size_t at = static_cast<std::size_t>(hash) & mask;
      while (table[at] != 0 && !same(sites[table[at] - 1], sites[i])) at = (at + 1) & mask;
      if (table[at] == 0) {
        table[at] = i + 1;
      } else {
        list_.push_back({i, table[at] - 1});
      }
    }
  }

  /// The number of sites, repeats included.
  std::size_t sites() const { return count_; }

  /// In ascending order of `site`.
  std::span<const repeat> list() const { return list_; }

  /// Calls `fn(i)` for each site that is no repeat, in ascending order.
  template <callable<Index> Fn>
  void for_each_distinct(Fn fn) const {
    auto next = list_.begin();
    for (Index i = 0; i < count_; ++i) {
      if (next != list_.end() && next->site == i) {
        ++next;
      } else {
        fn(i);
      }
    }
  }

  /// Reads a value for each site. A repeated site must repeat its value.
  template <class V, real T>
  buffer<work_t<V, T>> read_values(const value_input<V, T>& given, const char* who, const char* remedy = "") const {
    using W = work_t<V, T>;
    check_value_count(count_, given.size(), who);
    buffer<W> values(count_);
    given.read(values.view(), "values", error_sink(who));
    const std::span<const W> all = values.view();
    if (const repeat* const r = first_that_differs(all)) refuse_other_value(*r, all, who, remedy);
    return values;
  }

  template <std::semiregular W>
  [[noreturn]] static void refuse_other_value(const repeat& r, std::span<const W> values, const char* who,
                                              const char* remedy) {
    refuse_conflict(r, values, who,
                    "; if they differ in a coordinate that is left out, or the surface jumps there, they need separate "
                    "interpolants; if they are measurements of one value, clean_sites() averages them",
                    remedy);
  }

  template <std::semiregular W>
  [[noreturn]] static void refuse_conflict(const repeat& r, std::span<const W> values, const char* who,
                                           const char* causes, const char* remedy = "") {
    if constexpr (real<W>) {
      refuse(who, "sites[", r.site, "] repeats sites[", r.first, "] with another value: ", values[r.site], " and ",
             values[r.first], causes, remedy);
    } else {
      refuse(who, "sites[", r.site, "] repeats sites[", r.first, "] with another value", causes, remedy);
    }
  }

  /// The first repeat that has another value, or null.
  template <std::semiregular W>
  const repeat* first_that_differs(std::span<const W> values) const {
    for (const repeat& r : list_) {
      if (!same_value(values[r.site], values[r.first])) return &r;
    }
    return nullptr;
  }

  /// Values that can't be compared are taken to differ.
  template <std::semiregular W>
  static bool same_value(const W& a, const W& b) {
    if constexpr (has_real_parts<W>) {
      return all_parts(
          []<real R>(const R& u, const R& v) { return is_nan(u) || is_nan(v) ? is_nan(u) && is_nan(v) : u == v; }, a,
          b);
    } else if constexpr (requires { a.whole == b.whole; }) {
      return a.whole == b.whole;
    } else {
      return false;
    }
  }

 private:
  static std::uint64_t key(double x) { return unsigned_bits(x) == 0 ? 0 : std::bit_cast<std::uint64_t>(x); }

  template <real R, std::size_t N>
  static bool same(const std::array<R, N>& p, const std::array<R, N>& q) {
    for (std::size_t a = 0; a < N; ++a) {
      if constexpr (machine_real<R>) {
        if (key(p[a]) != key(q[a])) return false;  // right even where denormals compare as zero
      } else {
        if (p[a] != q[a]) return false;
      }
    }
    return true;
  }

  std::size_t count_ = 0;
  std::vector<repeat> list_;
};

}  // namespace batten::detail
