// The interval of one query, in as few instructions as may be.
//
// What slows a query down is comparing and converting floating-point numbers, so these searches work in whole numbers.
// They give a knot only for a query that is strictly between it and the next, and decline a few that are. When empty,
// they decline all.
#pragma once

#include "knot_search.hpp"

#include <bit>
#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Counts small units from a start. Less an origin far below, the numbers of interest all have one exponent, so their
/// bits are that count. It never decreases, and a number before the start or far beyond gets a huge one.
class fixed_point_scale {
 public:
  fixed_point_scale() = default;
  fixed_point_scale(double start, double max_unit) {
    if (!(magnitude(start) < max_offset && max_unit > 1 / max_offset && max_unit < max_offset)) return;
    origin_ = start - power_below(std::bit_cast<std::uint64_t>(max_unit)) * 0x1.8p52;
    zero_ = std::bit_cast<std::uint64_t>(start - origin_);
  }

  /// A power of two; 0 if the numbers are so extreme that a query could overflow and trap.
  double unit() const { return power_below(zero_) * 0x1p-52; }

  BATTEN_HD_INLINE std::uint64_t operator()(double q) const { return cast_bits<std::uint64_t>(q - origin_) - zero_; }

 private:
  static double power_below(std::uint64_t bits) { return std::bit_cast<double>(bits >> 52 << 52); }

  double origin_ = 0;
  std::uint64_t zero_ = 0;
};

/// Takes no memory, and no time to build. Among even knots one product turns the units into gaps and a fraction. Among
/// others it takes one step in the search table.
class quick_search {
 public:
  quick_search() = default;

  template <real T>
  explicit quick_search([[maybe_unused]] const knot_search<T>& search) {
    if constexpr (machine_real<T>) {
      const even_knots<T> even = search.view().even;
      const std::span<const T> x = search.knots();
      const std::uint64_t gaps = x.size() - 1;
      if (!even.exist() || gaps >> 23 != 0) {
        const T size = largest_magnitude<T>(x);  // a much larger query could overflow its bucket, and trap
        if (size < max_addend<T>(8) / max_of(search.view().bucket.scale, T(1))) uneven_size_ = size_of_number(size);
        return;
      }
      // With this unit, its own rounding and that of `per_unit_` matter equally.
      units_ = {even.first, 0x1p-20 * static_cast<double>(1U << std::bit_width(gaps) / 2) / even.per_step};
      if (units_.unit() == 0) return;
      per_unit_ = static_cast<std::uint64_t>(units_.unit() * even.per_step * gap);
      even_end_ = gaps * gap / per_unit_;
      margin_ = static_cast<std::uint64_t>(even.margin * gap) + 2 * per_unit_ + even_end_;
      room_ = gap - 2 * margin_;
    }
  }

  template <machine_real T>
  BATTEN_HD_INLINE bool find(const point_search<T>& s, const T& q, std::size_t& knot) const {
    if (size_of_number(q) < uneven_size_) [[likely]] {
      knot = s.table[s.bucket(q)];
      knot += static_cast<std::size_t>(s.x[knot + 1] <= q);
      return 0 < min_lanewise(T(q - s.x[knot]), T(s.x[knot + 1] - q));
    }
    const std::uint64_t units = units_(q);
    const std::uint64_t place = units * per_unit_;
    knot = static_cast<std::size_t>(place / gap);
    return units < even_end_ && (place - margin_) % gap < room_;
  }

 private:
  static constexpr std::uint64_t gap = std::uint64_t{1} << 40;

  template <machine_real T>
  BATTEN_HD_INLINE static std::uint64_t size_of_number(const T& q) {
    return static_cast<bits_t<T>>(cast_bits<bits_t<T>>(q) << 1);
  }

  fixed_point_scale units_;
  std::uint64_t even_end_ = 0, uneven_size_ = 0;  ///< one is 0
  std::uint64_t per_unit_ = 0;
  std::uint64_t margin_ = 0, room_ = 0;  ///< of a gap: the sliver at each end in which a knot may lie, and the rest
};

inline constexpr std::uint32_t bucket_units = 1 << 16;
inline constexpr std::uint32_t declined_entry = 1U << 31;

/// Quicker still among uneven knots. The leading bits of the units pick an entry of a table, to which the other bits
/// are added: the sum carries into the knot's index just where the knot is. It declines a bucket with several knots.
struct quick_table_view {
  fixed_point_scale units;
  std::uint64_t end = 0;
  const std::uint32_t* entries = nullptr;

  BATTEN_HD_INLINE bool find(double q, std::size_t& knot) const {
    const std::uint64_t place = units(q);
    if (place >= end) return false;
    const std::uint32_t sum =
        entries[static_cast<std::size_t>(place / bucket_units)] + static_cast<std::uint16_t>(place);
    knot = sum / bucket_units;
    return sum < declined_entry && sum % bucket_units != 0;
  }
};

/// Builds that table, for up to 64 bytes a knot and 2¹⁴ knots.
class quick_table {
 public:
  quick_table() = default;

  /// For the intervals between the knots `from` and `to`.
  template <real T>
  quick_table([[maybe_unused]] std::span<const T> x, [[maybe_unused]] std::size_t from,
              [[maybe_unused]] std::size_t to) {
    if constexpr (machine_real<T>) {
      if (x.size() >> 14 != 0 || from >= to) return;
      const double length = double{x[to]} - x[from];
      double least = length;
      for (std::size_t i = from; i < to; ++i) least = min_of(least, double{x[i + 1]} - x[i]);
      const double width = max_of(least * 0.99, length / static_cast<double>(8 * (to - from)));
      units_ = {x[from] - width * 0.3, width / bucket_units};  // so that round numbers don't fall on a border
      if (units_.unit() != 0) fill(x, from, to);
    }
  }

  quick_table_view view() const { return {units_, end_, entries_.data()}; }
  void add_to(view_block& block) const { block.add(entries_); }

 private:
  /// Before the first knot the index is -1, which counts as declined.
  template <machine_real T>
  void fill(std::span<const T> x, std::size_t from, std::size_t to) {
    entries_ = buffer<std::uint32_t>(static_cast<std::size_t>(units_(x[to]) / bucket_units) + 1);
    std::size_t next = 0;
    for (std::size_t i = from; i <= to; ++i) {
      const auto own = static_cast<std::size_t>(units_(x[i]) / bucket_units);
      const auto start = static_cast<std::uint32_t>(i * bucket_units);
      for (; next < own; ++next) entries_[next] = i == from ? declined_entry : start - bucket_units;
      const bool is_alone = next == own && (i != from || from == 0);
      entries_[own] = is_alone ? start - static_cast<std::uint16_t>(units_(x[i])) : declined_entry;
      next = own + 1;
    }
    end_ = units_(x[to]);
  }

  fixed_point_scale units_;
  std::uint64_t end_ = 0;
  buffer<std::uint32_t> entries_;
};

}  // namespace batten::detail
BATTEN_HD_END
