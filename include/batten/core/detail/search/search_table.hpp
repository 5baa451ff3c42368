// Builds the tables that narrow a search among knots.
#pragma once

#include "../view_block.hpp"
#include "search_kernel.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace batten::detail {

/// Takes the first of these that leaves few knots sharing a bucket: even buckets, geometric ones, or coarse buckets
/// that each have finer ones where their knots lie. It holds at most 21 bytes a knot. Even knots need the
/// table only where a query is next to one, so theirs is small.
template <real T>
class search_table {
 public:
  /// For a table that is still empty. x ascends.
  BATTEN_NOINLINE void build(std::span<const T> x) {
    const std::size_t wanted = min_of(x.size(), max_buckets / buckets_per_knot) * buckets_per_knot;
    even_ = even_knots<T>::among(x);
    bucket_ = bucket_map<T>::even(x, even_.exist() ? wanted / buckets_per_knot + x.size() / 8 + 1 : wanted);
    const std::size_t shared = fill(x, starts_, nullptr);
    if (shared > x.size() / 8 && !even_.exist()) spread_out(x, wanted, shared);
  }

  /// x is followed by two copies of its last knot.
  BATTEN_INLINE search_view<T> view(const T* x, std::uint32_t count) const {
    return {{bucket_, starts_.data(), x, count, max_per_bucket_, zones_.data(), zone_starts_.data()}, even_};
  }

  void add_to(view_block& block) const { block.add(starts_, zones_, zone_starts_); }

 private:
  static constexpr std::size_t buckets_per_knot = 4;
  static constexpr std::size_t max_buckets = std::size_t{1} << 26;
  static constexpr std::size_t knots_per_zone = 8;
  static constexpr std::uint32_t min_per_bucket_for_zones = 16;

  /// Tries the other two kinds of table beside the even one, of whose knots that many share a bucket.
  BATTEN_COLD void spread_out(std::span<const T> x, std::size_t wanted, std::size_t shared) {
    const bool geometric = try_instead(bucket_map<T>::geometric(x, wanted + wanted / 4), x, shared / 2, 0);
    if (max_per_bucket_ < min_per_bucket_for_zones) return;
    const std::size_t zones = wanted / buckets_per_knot / knots_per_zone;
    try_instead(geometric ? bucket_map<T>::geometric(x, zones) : bucket_map<T>::even(x, zones), x, 0,
                max_of<std::size_t>(wanted / x.size(), 1));
  }

  /// Makes a table with those buckets, and with zones if they are to have some `buckets_per_zoned_knot` knot. It takes
  /// the place of this one if fewer than `max_shared` knots share a bucket, or if its zones repay their cost, which is
  /// about four steps of a binary search.
  BATTEN_COLD bool try_instead(const bucket_map<T>& buckets, std::span<const T> x, std::size_t max_shared,
                               std::size_t buckets_per_zoned_knot) {
    search_table rival;
    rival.bucket_ = buckets;
    bool better = rival.fill(x, rival.starts_, nullptr) < max_shared;
    if (buckets_per_zoned_knot != 0) {
      rival.set_zones(x, buckets_per_zoned_knot);
      rival.fill(x, rival.zone_starts_, rival.zones_.data());
      better = rival.max_per_bucket_ <= max_per_bucket_ / min_per_bucket_for_zones;
    }
    if (better) *this = std::move(rival);
    return better;
  }

  BATTEN_COLD void set_zones(std::span<const T> x, std::size_t buckets_per_zoned_knot) {
    zones_ = buffer<zone<T>>(std::size_t{bucket_.last} + 1);
    std::uint32_t next = 0;
    for (std::size_t b = 0; b < zones_.size(); ++b) {
      const std::size_t end = b + 1 < zones_.size() ? starts_[b + 1] : x.size() - 1;
      zones_[b] = zone<T>::over(x.data() + starts_[b] + 1, end - starts_[b], buckets_per_zoned_knot, next);
      next += zones_[b].highest + 1;
    }
  }

  /// Writes, for each bucket, the last knot before it, and sets `max_per_bucket_`. With zones, the buckets are theirs.
  /// Returns how many knots are in the same bucket as the one before them.
  BATTEN_NOINLINE std::size_t fill(std::span<const T> x, buffer<std::uint32_t>& starts, const zone<T>* zones) {
    // Each knot writes a run of fixed length, whose surplus the next overwrites: there is no branch to mispredict.
    constexpr std::size_t run = 8;
    const auto write_run = [](std::uint32_t* to, std::uint32_t knot) {
      for (std::size_t k = 0; k < run; ++k) to[k] = knot;
    };
    const std::size_t last = zones == nullptr ? bucket_.last : zones[bucket_.last].first + zones[bucket_.last].highest;
    starts = buffer<std::uint32_t>(last + 1 + run);
    std::uint32_t* const table = starts.data();
    const auto n = static_cast<std::uint32_t>(x.size());
    std::size_t filled = 0;
    std::size_t shared = 0;
    std::uint32_t max_per_bucket = 1;
    std::size_t last_shared_bucket = 0;  // the latest bucket to hold several knots
    std::uint32_t in_bucket = 1;
    const simd::level level = simd::active();
    table[0] = 0;
    for (std::uint32_t first = 0; first + 1 < n; first += block_size) {
      const std::size_t count = min_of<std::size_t>(n - 1 - first, block_size);
      const T* const knots = x.data() + first + 1;
      std::uint32_t buckets[block_size];
      find_buckets(level, bucket_, knots, buckets, count);
      for (std::size_t k = 0; zones != nullptr && k < count; ++k) buckets[k] = zones[buckets[k]](knots[k]);
      for (std::uint32_t k = 0; k < count; ++k) {
        const std::size_t next = buckets[k];
        if (next <= filled) [[unlikely]] {
          ++shared;
          in_bucket = last_shared_bucket == filled ? in_bucket + 1 : 2;
          last_shared_bucket = filled;
          max_per_bucket = max_of(max_per_bucket, in_bucket);
          continue;
        }
        for (; filled + run < next; filled += run) write_run(table + filled + 1, first + k);
        write_run(table + filled + 1, first + k);
        filled = next;
      }
    }
    for (; filled < last; ++filled) table[filled + 1] = table[filled];
    max_per_bucket_ = max_per_bucket;
    return shared;
  }

  even_knots<T> even_;
  bucket_map<T> bucket_;
  buffer<std::uint32_t> starts_;
  buffer<zone<T>> zones_;
  buffer<std::uint32_t> zone_starts_;
  std::uint32_t max_per_bucket_ = 0;
};

}  // namespace batten::detail
