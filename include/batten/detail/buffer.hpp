// Owning arrays that, unlike std::vector, don't clear what is about to be overwritten.
#pragma once

#include "device.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The two arrays don't overlap.
template <std::copyable E>
BATTEN_HD void copy_items(const E* in, std::size_t count, E* out) {
  if constexpr (std::is_arithmetic_v<E> && !on_device) {
    std::memcpy(out, in, count * sizeof(E));
  } else {
    for (std::size_t k = 0; k < count; ++k) out[k] = in[k];
  }
}

/// A heap array of fixed size. Plain numbers start on a cache line and are left uninitialised.
template <std::semiregular E>
class buffer {
 public:
  buffer() = default;
  explicit buffer(std::size_t size) : block_(new E[size + slack]), data_(block_), size_(size) {
    // Aligned operator new costs several times as much as this, which shows when small splines are built.
    const std::size_t skipped = (0 - reinterpret_cast<std::uintptr_t>(block_)) % cache_line / sizeof(E);
    if constexpr (slack != 0) data_ += skipped;
  }
  explicit buffer(std::span<const E> items) : buffer(items.empty() ? buffer() : buffer(items.size())) {
    for (std::size_t i = 0; i < size_; ++i) data_[i] = items[i];
  }
  buffer(const buffer& other) : buffer(other.view()) {}
  buffer(buffer&& other) noexcept { take(other); }
  // Not one operator that takes a value: in a template, Clang 14 never destroys such a parameter if it is given as {}.
  buffer& operator=(const buffer& other) {
    if (this != &other) *this = buffer(other);
    return *this;
  }
  buffer& operator=(buffer&& other) noexcept {
    if (this != &other) take(other);
    return *this;
  }
  ~buffer() { delete[] block_; }

  std::size_t size() const { return size_; }
  E* data() { return data_; }
  const E* data() const { return data_; }
  E& operator[](std::size_t i) { return data_[i]; }
  const E& operator[](std::size_t i) const { return data_[i]; }
  std::span<E> view() { return {data_, size_}; }
  std::span<const E> view() const { return {data_, size_}; }

 private:
  static constexpr std::size_t cache_line = 64;
  static constexpr std::size_t slack = std::is_arithmetic_v<E> ? cache_line / sizeof(E) - 1 : 0;

  void take(buffer& other) noexcept {
    delete[] block_;
    block_ = other.block_;
    data_ = other.data_;
    size_ = other.size_;
    other.block_ = other.data_ = nullptr;
    other.size_ = 0;
  }

  E* block_ = nullptr;
  E* data_ = nullptr;
  std::size_t size_ = 0;
};

template <class E>
concept plain_data = std::is_trivially_copyable_v<E> && std::is_trivially_default_constructible_v<E>;

/// Blocks that an owner keeps for the working space of its next call, which then allocates nothing. They are taken and
/// given back as on a stack.
class spare_blocks {
 public:
  void* take(std::size_t bytes) {
    if (used_ == blocks_.size()) {
      buffer<buffer<unsigned char>> more(used_ + 4);
      for (std::size_t k = 0; k < used_; ++k) more[k] = std::move(blocks_[k]);
      blocks_ = std::move(more);
    }
    if (blocks_[used_].size() < bytes) blocks_[used_] = buffer<unsigned char>(bytes);
    return blocks_[used_++].data();
  }
  void give_back() { --used_; }

 private:
  buffer<buffer<unsigned char>> blocks_;
  std::size_t used_ = 0;
};

/// Spare storage, which a copy of its owner does without.
template <std::default_initializable Storage>
struct not_copied : Storage {
  not_copied() = default;
  not_copied(const not_copied& /*other*/) : Storage() {}
  not_copied(not_copied&&) noexcept = default;
  not_copied& operator=(const not_copied& /*other*/) { return *this; }  // NOLINT(bugprone-unhandled-self-assignment)
  not_copied& operator=(not_copied&&) noexcept = default;
  ~not_copied() = default;
};

/// Working space for one call: on the stack for up to Local items, else on the heap.
template <std::semiregular E, std::size_t Local>
class small_buffer {
 public:
  explicit small_buffer(std::size_t size) : size_(size) {
    if constexpr (plain_data<E>) BATTEN_PARTLY_FILLED(local_);
    if (size > Local) heap_ = buffer<E>(size);
  }
  small_buffer(const small_buffer&) = delete;
  small_buffer& operator=(const small_buffer&) = delete;

  E* data() {
    if constexpr (Local == 0) {
      return heap_.data();
    } else {
      return size_ > Local ? heap_.data() : local_;
    }
  }
  std::span<E> view() { return {data(), size_}; }

 private:
  std::size_t size_;
  buffer<E> heap_;
  std::conditional_t<Local == 0, char, E> local_[Local == 0 ? 1 : Local];
};

/// How many items that many bytes of the stack hold. Those that take work to construct get one place there at most.
template <class E, std::size_t Bytes>
inline constexpr std::size_t items_in = plain_data<E> ? Bytes / sizeof(E) : Bytes / sizeof(E) != 0;

template <std::semiregular E, std::size_t Bytes = 2048>
using scratch = small_buffer<E, items_in<E, Bytes>>;

/// A small_buffer that uses a spare block in place of the heap, if there are those and its items need no destructor.
template <std::semiregular E, std::size_t Local = 0>
class reused_buffer {
 public:
  reused_buffer(std::size_t size, spare_blocks* spare)
      : spare_(std::is_trivially_destructible_v<E> && size > Local ? spare : nullptr),
        own_(spare_ == nullptr ? size : 0),
        items_(own_.view()) {
    if (spare_ == nullptr) return;
    items_ = {static_cast<E*>(spare_->take(size * sizeof(E))), size};
    for (E& item : items_) new (static_cast<void*>(&item)) E;
  }
  reused_buffer(const reused_buffer&) = delete;
  reused_buffer& operator=(const reused_buffer&) = delete;
  ~reused_buffer() {
    if (spare_ != nullptr) spare_->give_back();
  }

  E* data() const { return items_.data(); }
  std::span<E> view() const { return items_; }

 private:
  spare_blocks* spare_;
  small_buffer<E, Local> own_;
  std::span<E> items_;
};

/// A State that is as new once it has been moved from, as the buffers that it describes are empty.
template <std::semiregular State>
struct reset_once_moved : State {
  reset_once_moved(const State& state = {}) : State(state) {}
  reset_once_moved(const reset_once_moved&) = default;
  reset_once_moved(reset_once_moved&& other) noexcept : State(std::exchange<State>(other, {})) {}
  reset_once_moved& operator=(const reset_once_moved&) = default;
  reset_once_moved& operator=(reset_once_moved&& other) noexcept {
    State::operator=(std::exchange<State>(other, {}));
    return *this;
  }
  ~reset_once_moved() = default;
};

/// A State with a view of its own arrays, which `renew_view()` sets. A copy gets one of the copied arrays.
template <class State>
struct renewed_on_copy : State {
  renewed_on_copy() = default;
  renewed_on_copy(const renewed_on_copy& other) : State(other) { this->renew_view(); }
  renewed_on_copy(renewed_on_copy&&) noexcept = default;
  renewed_on_copy& operator=(const renewed_on_copy& other) {
    *this = renewed_on_copy(other);
    return *this;
  }
  renewed_on_copy& operator=(renewed_on_copy&&) noexcept = default;
  ~renewed_on_copy() = default;
};

/// A flag that is set when the object that holds it is assigned another's value.
struct set_once_assigned {
  bool value = false;

  set_once_assigned() = default;
  set_once_assigned(const set_once_assigned&) = default;
  set_once_assigned& operator=(const set_once_assigned& other) noexcept {
    if (this != &other) value = true;
    return *this;
  }
  ~set_once_assigned() = default;
};

/// A State whose assignment changes every member or none: none if memory runs out, or if it is moved onto itself, which
/// would empty a std::vector. Every public class that owns memory holds it in one.
template <std::semiregular State>
struct all_or_nothing : State {
  all_or_nothing() = default;
  all_or_nothing(const all_or_nothing&) = default;
  all_or_nothing(all_or_nothing&&) noexcept = default;
  all_or_nothing& operator=(const all_or_nothing& other) {
    *this = all_or_nothing(other);
    return *this;
  }
  all_or_nothing& operator=(all_or_nothing&& other) noexcept {
    if (this != &other) State::operator=(std::move(other));
    return *this;
  }
  BATTEN_NOINLINE ~all_or_nothing() = default;
};

}  // namespace batten::detail
BATTEN_HD_END
