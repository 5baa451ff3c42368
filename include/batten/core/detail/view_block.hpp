// One block of memory with all the arrays that a view reads, for the caller to copy anywhere.
#pragma once

#include "../../detail/buffer.hpp"
#include "../error.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Copies a block, and returns the address of the copy.
template <class Copy>
concept block_copier = std::is_invocable_r_v<const void*, Copy&, std::span<const std::byte>>;

/// Adds a distance to each pointer that isn't null. It may lead to memory that only a device can read.
struct shift_pointers {
  std::uintptr_t by;

  template <class... E>
  BATTEN_HD_INLINE void operator()(const E*&... pointers) const {
    // NOLINTBEGIN(performance-no-int-to-ptr)
    ((pointers =
          pointers == nullptr ? nullptr : reinterpret_cast<const E*>(reinterpret_cast<std::uintptr_t>(pointers) + by)),
     ...);
    // NOLINTEND(performance-no-int-to-ptr)
  }
};

/// An owner adds its arrays. Its view has `for_each_pointer(visit)`, which calls `visit(pointers...)`.
class view_block {
 public:
  /// Where the pointers lead before the copy is made: as if it were at this address.
  static constexpr std::uintptr_t nominal_address = 64;

  template <class... E>
  void add(const buffer<E>&... arrays) {
    (add(arrays.data(), arrays.size()), ...);
  }

  template <class E>
  void add(const E* items, std::size_t count) {
    if (count == 0) return;
    parts_.push_back({items, count * sizeof(E), size_});
    size_ += (count * sizeof(E) + cache_line - 1) / cache_line * cache_line;
  }

  /// Leads pointers into the arrays that have been added to their places at the nominal address.
  template <class... E>
  void operator()(const E*&... pointers) const {
    (shift_pointers{distance_for(pointers)}(pointers), ...);
  }

  /// Has the block copied, and returns the view of the copy.
  template <std::copyable View, block_copier Copy>
  View copied(View view, Copy& copy, const char* who) const {
    view.for_each_pointer(*this);
    const buffer<unsigned char> all = bytes();
    const void* const start = copy(std::as_bytes(all.view()));
    const auto address = reinterpret_cast<std::uintptr_t>(start);
    if (address == 0 || address % 16 != 0) {
      refuse(who, "the function that copies a view's block must return the address of the copy, aligned to 16 bytes, ",
             address == 0 ? "but returned null" : "but it is not");
    }
    view.for_each_pointer(shift_pointers{address - nominal_address});
    return view;
  }

 private:
  static constexpr std::size_t cache_line = 64;

  struct part {
    const void* start;
    std::size_t size, offset;
  };

  std::uintptr_t distance_for(const void* pointer) const {
    for (const part& one : parts_) {
      const auto start = reinterpret_cast<std::uintptr_t>(one.start);
      if (reinterpret_cast<std::uintptr_t>(pointer) - start < one.size) return nominal_address + one.offset - start;
    }
    return 0 - reinterpret_cast<std::uintptr_t>(pointer);  // it leads to an empty array
  }

  buffer<unsigned char> bytes() const {
    buffer<unsigned char> all(size_);
    for (const part& one : parts_) {
      std::memcpy(&all[one.offset], one.start, one.size);
      std::memset(&all[one.offset] + one.size, 0, (0 - one.size) % cache_line);
    }
    return all;
  }

  std::vector<part> parts_;
  std::size_t size_ = 0;
};

}  // namespace batten::detail
BATTEN_HD_END
