// The vector path of a grid: finding each query's cell, and interpolating linearly in it.
#pragma once

#include "../../core/point.hpp"
#include "../../detail/simd/gather.hpp"
#include "stencil.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Along one axis, turns each query's last knot into its interval, adds the start of its window to its offset in the
/// array, and writes how far it is from the interval's end (s) and from its start (t), as parts of its length.
template <machine_real T>
struct cell_kernel {
  const T* x;
  std::uint32_t last_interval;
  std::uint32_t lead;         ///< see local_basis
  std::uint32_t last_window;  ///< the last start at which a window is within the array
  std::uint32_t stride;       ///< modulo 2³², as are the offsets until the last axis is in
  std::uint32_t* index;
  std::uint32_t* offset;
  T* s;
  T* t;  ///< holds the queries at first
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<T, Bytes>;
    using Indices = pack_t<std::uint32_t, Bytes>;
    const Indices last = splat<Indices>(last_interval);
    const Indices ahead = splat<Indices>(lead);
    const Indices latest = splat<Indices>(last_window);
    for (std::size_t k = 0; k < n; k += lanes<Indices>) {
      const Indices knot = load<Indices>(index + k);
      const Indices interval = if_less(knot, last, knot, last);
      store(index + k, interval);
      const Indices start = if_less(interval, ahead, ahead, interval) - ahead;
      store(offset + k, Indices(load<Indices>(offset + k) + if_less(start, latest, start, latest) * stride));
    }
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      P ends[2];
      gather<2, 1>(x, index + k, ends);
      const P q = load<P>(t + k);
      const P length = ends[1] - ends[0];
      store(s + k, P((ends[1] - q) / length));
      store(t + k, P((q - ends[0]) / length));
    }
  }
};

/// The linear axes of some queries, from the one that is interpolated first.
template <machine_real T, std::size_t Room>
struct linear_cells {
  std::size_t rank = 0;
  std::ptrdiff_t stride[Room];
  const T* s[Room];
  const T* t[Room];

  /// Call it from the last axis to the first. One whose neighbours lie side by side goes to the front.
  BATTEN_INLINE void add(std::ptrdiff_t step, const T* to_end, const T* from_start) {
    std::size_t at = lesser(rank++, Room - 1);
    if (step == 1 && at > 0) {
      stride[at] = stride[0];
      s[at] = s[0];
      t[at] = t[0];
      at = 0;
    }
    stride[at] = step;
    s[at] = to_end;
    t[at] = from_start;
  }
};

/// Multilinear interpolation. Real values go a pack of queries at a time; n is then a multiple of its lanes.
template <machine_real T, class V, std::size_t Room>
struct multilinear_kernel {
  using W = work_t<V, T>;

  const linear_cells<T, Room>* cells;
  const V* values;
  const std::uint32_t* offset;
  W* out;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<T, real<V> ? Bytes : 0>;
    const linear_cells<T, Room> c = *cells;
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      if constexpr (real<V>) {
        store(out + k, in_cell<P, P>(c, k));
      } else {
        out[k] = in_cell<W, P>(c, k);
      }
    }
  }

  /// Walks the cell's edges along the first axis in binary order, and joins two results as soon as both are there.
  template <std::copyable C, packed P>
  BATTEN_INLINE C in_cell(const linear_cells<T, Room>& c, std::size_t k) const {
    if (c.rank == 0) return corner<C>(values, k);
    C waiting[Room];
    if constexpr (Room > 4 && packed<C>) {
      BATTEN_PARTLY_FILLED(waiting);
    } else {
      BATTEN_UNROLL
      for (C& item : waiting) item = C{};
    }
    const V* at = values;
    for (std::size_t edge = 0;; ++edge) {
      C ends[2];
      if (lanes<P> != 1 && std::same_as<V, T> && c.stride[0] == 1) {
        if constexpr (std::same_as<V, T>) gather<2, 1>(at, offset + k, ends);
      } else {
        ends[0] = corner<C>(at, k);
        ends[1] = corner<C>(at + c.stride[0], k);
      }
      C joined = weigh_between(ends[0], ends[1], load<P>(c.s[0] + k), load<P>(c.t[0] + k));
      std::size_t a = 1;
      for (; a < Room && (edge >> (a - 1)) % 2 != 0; ++a) {
        joined = weigh_between(waiting[a], joined, load<P>(c.s[a] + k), load<P>(c.t[a] + k));
        at -= c.stride[a];
      }
      if (a >= Room || a == c.rank) return joined;
      waiting[a] = joined;
      at += c.stride[a];
    }
  }

 private:
  template <std::copyable C>
  BATTEN_INLINE C corner(const V* at, std::size_t k) const {
    if constexpr (real<V>) {
      return gather_as<C>(at, offset + k);
    } else {
      return convert<W>(at[offset[k]]);
    }
  }
};

}  // namespace batten::detail
