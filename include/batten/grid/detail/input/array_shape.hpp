// The shape of a container that has several indices but iterates as one flat range, such as an xtensor.
#pragma once

#include "../../../core/point.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

/// Its `shape()` is a range of integers.
template <class R>
concept has_shape = requires(const R& range) { requires std::integral<item_t<decltype(range.shape())>>; };

/// The length along each index.
class array_shape {
 public:
  array_shape() = default;

  /// Empty unless the range `has_shape`.
  template <sized_range R>
  static array_shape of([[maybe_unused]] const R& range) {
    array_shape shape;
    if constexpr (has_shape<R>) {
      for (const auto length : range.shape()) {
        if (shape.rank_ > max_axes) return {};
        shape.length_[shape.rank_++] = static_cast<std::size_t>(length);
      }
    }
    return shape;
  }

  /// Whether it is flat, or its last index runs over the coordinates of a point, of which there are `count`.
  bool holds_points_of(std::size_t count) const {
    const array_shape fewer = squeezed();
    return count == 1 || fewer.rank_ <= 1 || fewer.length_[fewer.rank_ - 1] == count;
  }

  void require_points_of(std::size_t count, const char* who) const {
    if (holds_points_of(count)) return;
    message text(who, {"the shape of the points is "});
    append_to(text);
    text.append({", but its last length must be the number of axes, ", count, "; give each point a row"});
    stop(failure::invalid_data, text);
  }

  /// Fails unless it is flat, or has those lengths: in reverse if `first_fastest`. One index may run over several
  /// neighbouring axes. `what` is what messages call the container.
  BATTEN_COLD void require(std::span<const std::size_t> lengths, bool first_fastest, const char* what,
                           const char* who) const {
    array_shape wanted;
    for (; wanted.rank_ < lengths.size(); ++wanted.rank_) {
      wanted.length_[wanted.rank_] = lengths[first_fastest ? lengths.size() - 1 - wanted.rank_ : wanted.rank_];
    }
    if (squeezed().rank_ <= 1 || merges_axes_of(wanted)) return;
    message text(who, {"the shape of ", what, " is "});
    append_to(text);
    text.append({first_fastest ? ", but under column_major() the axes need " : ", but the axes need "});
    wanted.append_to(text);
    text.append({"; give the indices in the order of the axes", first_fastest ? ", and leave column_major() out" : ""});
    stop(failure::invalid_data, text);
  }

 private:
  /// Whether each length is the product of the other's next few, which may be none.
  bool merges_axes_of(const array_shape& other) const {
    std::size_t next = 0;
    for (std::size_t a = 0; a < rank_; ++a) {
      std::size_t product = 1;
      while (product < length_[a] && next < other.rank_) product *= other.length_[next++];
      if (product != length_[a]) return false;
    }
    return true;
  }

  /// Without the lengths of 1, which move no item.
  array_shape squeezed() const {
    array_shape fewer;
    for (std::size_t a = 0; a < rank_; ++a) {
      if (length_[a] != 1) fewer.length_[fewer.rank_++] = length_[a];
    }
    return fewer;
  }

  void append_to(message& text) const {
    for (std::size_t a = 0; a < rank_; ++a) text.append({a == 0 ? "" : " by ", length_[a]});
  }

  std::size_t rank_ = 0;
  std::size_t length_[max_axes + 1] = {};  ///< the fields of a field_grid are one more index
};

}  // namespace batten::detail
