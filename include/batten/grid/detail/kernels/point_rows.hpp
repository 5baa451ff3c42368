// The working space for a block of points: a row of numbers for each axis.
#pragma once

#include "../../../detail/buffer.hpp"
#include "../../../detail/simd/gather.hpp"
#include "../../../detail/simd/pack_loop.hpp"
#include "../builder/axis.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// A few points need no heap.
template <machine_real T>
class point_rows {
 public:
  point_rows(std::size_t rank, std::size_t points)
      : rank_(rank),
        pitch_(points <= widest_pack ? widest_pack : padded_count(min_of(points, block_size)) + widest_pack),
        reals_((3 * rank + 1) * pitch_),
        wholes_((rank + 2) * pitch_) {}

  std::size_t pitch() const { return pitch_; }

  /// The coordinates, and what move_queries_inside() says of them.
  T* at(std::size_t a) { return reals_.data() + a * pitch_; }
  T* excess(std::size_t a) { return at(rank_ + a); }

  /// The coordinates again, with those that are continued as they were given.
  T* beyond(std::size_t a) { return at(2 * rank_ + a); }
  T* needs_care() { return at(3 * rank_); }

  /// Each point's knot, and then its interval or its piece.
  std::uint32_t* index(std::size_t a) { return wholes_.data() + a * pitch_; }
  std::uint32_t* offset() { return index(rank_); }
  std::uint32_t* nodes() { return index(rank_ + 1); }

 private:
  std::size_t rank_;
  std::size_t pitch_;
  scratch<T, 1664> reals_;
  scratch<std::uint32_t, 384> wholes_;
};

/// Deals the coordinates of n points into rows, and moves those that are under `outside::hold`. It also guesses each
/// one's interval, as if the axes were even.
template <machine_real T, class V, std::size_t Rank>
struct deinterleave_kernel {
  static constexpr bool is_lanewise = true;

  const axis<T, V>* axes;
  const T* points;
  T* rows;
  std::uint32_t* guesses;
  std::size_t pitch;
  std::size_t n;  ///< a whole number of packs

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<T, Bytes>;
    interval<T> held[Rank];
    even_knots<T> even[Rank];
    T last[Rank];
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Rank; ++a) {
      held[a] = axes[a].view.held;
      even[a] = axes[a].search.view().even;
      last[a] = static_cast<T>(max_of<std::int64_t>(std::int64_t{axes[a].view.count} - 2, 0));
    }
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      P q[Rank];
      deinterleave<Rank>(points + Rank * k, q);
      BATTEN_UNROLL
      for (std::size_t a = 0; a < Rank; ++a) {
        q[a] = clamp_keeping_nan(q[a], splat<P>(held[a].lo), splat<P>(held[a].hi));
        store(rows + a * pitch + k, q[a]);
        if (guesses != nullptr) store(guesses + a * pitch + k, even[a].guess(q[a], last[a]));
        if constexpr (lanes<P> > 1) prefetch_beyond(points + Rank * k, Rank * block_size + a * lanes<P>);
      }
    }
  }
};

/// Keeps the knots of n queries along one axis at or below `last`, and adds them times a stride to their offsets. Those
/// are modulo 2³² until the last axis is in.
struct offset_kernel {
  static constexpr bool is_lanewise = true;

  std::uint32_t* index;
  std::uint32_t last, stride;
  bool is_first;  ///< then the offsets start at `origin`
  std::uint32_t origin;
  std::uint32_t* offset;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<std::uint32_t, Bytes>;
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      const P interval = min_lanewise(load<P>(index + k), splat<P>(last));
      store(index + k, interval);
      store(offset + k, P((is_first ? splat<P>(origin) : load<P>(offset + k)) + interval * stride));
    }
  }
};

}  // namespace batten::detail
