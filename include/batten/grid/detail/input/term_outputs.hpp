// The caller's ranges for derivatives, or for several fields.
#pragma once

#include "../../../detail/callable.hpp"
#include "../view/term_results.hpp"
#include "point_blocks.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// Whether an X is an E, or `std::array`s of nothing else.
template <class X, class E>
consteval bool is_made_of() {
  if constexpr (std::same_as<X, E> || !has_parts<X>) {
    return std::same_as<X, E>;
  } else {
    return std::same_as<X, std::array<part_t<X>, parts_of<X>::size>> && is_made_of<part_t<X>, E>();
  }
}

/// A range that takes so many values for each point: flat, or in arrays or vectors.
template <class V, sized_range Out>
class term_output {
 public:
  /// A vector among its items gets `length` of them. `borrowed` are the values that the grid reads, which the range may
  /// overlap.
  term_output(Out& out, std::size_t points, std::size_t each, std::size_t length, std::span<const V> borrowed,
              const char* what, const char* who)
      : to_(std::ranges::begin(out)),
        each_(each),
        length_(length),
        per_item_(values_in<Item>()),
        overlaps_(may_overwrite(out, borrowed)) {
    if (each % per_item_ != 0) {
      refuse(who, "the ", what, " of a point take ", each, " numbers, but each item of their output holds ", per_item_);
    }
    if (size_of(out) != points * (each / per_item_)) {
      refuse(who, "the ", what, " need room for ", points * (each / per_item_), ", but their output has ",
             size_of(out));
    }
  }

  bool overlaps() const { return overlaps_; }

  /// Where the values of the next points go, until take().
  V* room_for(std::size_t points) {
    if constexpr (array_of<Out, Item> && is_made_of<Item, V>()) {
      if (!overlaps_) return reinterpret_cast<V*>(std::to_address(to_));
    }
    if (kept_.size() < points * each_) kept_ = buffer<V>(points * each_);
    return kept_.data();
  }

  void take(std::size_t points) {
    if constexpr (array_of<Out, Item> && is_made_of<Item, V>()) {
      if (!overlaps_) {
        to_ += static_cast<std::ptrdiff_t>(points * each_ / per_item_);
        return;
      }
    }
    const V* from = kept_.data();
    for (std::size_t k = 0; k < points * each_; k += per_item_, ++to_) *to_ = next_item<Item>(from);
  }

 private:
  using Item = item_t<Out>;

  template <class X>
  static constexpr bool is_one_value = converts<V, X>() || !(has_parts<X> || sized_range<X>);

  template <class X>
  std::size_t values_in() const {
    if constexpr (is_one_value<X>) {
      static_assert(!std::integral<X>, "batten: results can't be written to integers");
      return 1;
    } else if constexpr (has_parts<X>) {
      return parts_of<X>::size * values_in<part_t<X>>();
    } else {
      return length_ * values_in<item_t<X>>();
    }
  }

  template <class X>
  X next_item(const V*& from) const {
    if constexpr (is_one_value<X>) {
      return convert<X>(*from++);
    } else {
      X made{};
      if constexpr (has_parts<X>) {
        for (std::size_t k = 0; k < parts_of<X>::size; ++k) parts_of<X>::set(made, k, next_item<part_t<X>>(from));
      } else {
        for (std::size_t k = 0; k < length_; ++k) made.push_back(next_item<item_t<X>>(from));
      }
      return made;
    }
  }

  iterator_t<Out> to_;
  std::size_t each_, length_, per_item_;
  bool overlaps_;
  buffer<V> kept_;
};

/// What a grid tells its outputs.
template <class V>
struct term_layout {
  std::size_t rank, fields;
  std::span<const V> borrowed;
  const char* who;
};

/// Some points as flat coordinates, and where their results go. `first` is the caller's index of the first.
template <real T, class V>
struct term_batch {
  const T* points;
  std::size_t count;
  grid_results<V> out;
  std::size_t first;
};

/// Checks the sizes of the ranges for the values, the gradients and the Hessians, as many of those as are given, and
/// then calls `fn(term_batch)` for one block of the points after another. This is all that a new type of range
/// compiles.
template <real T, class V, sized_range In, callable<term_batch<T, V>> Fn, sized_range... Out>
void terms_as_spans(const term_layout<V>& grid, In& points, const Fn& fn, Out&... ranges) {
  const std::size_t total = point_count<T>(points, grid.rank, grid.who);
  const std::size_t each[] = {grid.fields, grid.fields * grid.rank, grid.fields * grid.rank * grid.rank};
  const char* const names[] = {"values", "gradients", "Hessians"};
  const auto run = [&](auto... outputs) {
    const std::size_t most = (outputs.overlaps() || ...) ? total : min_of(total, 4 * block_size);
    constexpr bool is_direct = array_of<In, item_t<In>> && is_made_of<item_t<In>, T>();
    scratch<T, is_direct ? 0 : 512> read(is_direct ? 0 : most * grid.rank);
    auto from = std::ranges::begin(points);
    for (std::size_t done = 0; done < total; done += most) {
      const std::size_t count = min_of(most, total - done);
      const T* coordinates = read.data();
      if constexpr (is_direct) {
        coordinates = reinterpret_cast<const T*>(std::to_address(from)) + done * grid.rank;
      } else {
        const trap_guard<scalar_t<V, T>> guard;
        for (std::size_t k = 0; k < count; ++k) read_point(from, grid.rank, read.data() + k * grid.rank);
      }
      fn(term_batch<T, V>{coordinates, count, {outputs.room_for(count)...}, done});
      (outputs.take(count), ...);
    }
  };
  [&]<std::size_t... Order>(std::index_sequence<Order...>) {
    run(term_output<V, Out>(ranges, total, each[Order], Order == 0 ? grid.fields : grid.rank, grid.borrowed,
                            names[Order], grid.who)...);
  }(std::index_sequence_for<Out...>());
}

}  // namespace batten::detail
