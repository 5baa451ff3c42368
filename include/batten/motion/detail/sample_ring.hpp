// The latest samples of a stream, in the order of their times, in memory that is taken once.
#pragma once

#include "../../piecewise/detail/local_curve.hpp"
#include "stream_time.hpp"

#include <concepts>
#include <cstddef>

namespace batten::detail {

template <stream_time Time, std::semiregular Item>
class sample_ring {
 public:
  struct sample {
    Time time{};
    Item item{};
  };

  sample_ring() = default;
  explicit sample_ring(std::size_t capacity) : samples_(capacity) {}

  std::size_t capacity() const { return samples_.size(); }
  BATTEN_INLINE std::size_t size() const { return held_.count; }
  void clear() { held_ = {}; }

  /// Counting from the oldest.
  BATTEN_INLINE const sample& operator[](std::size_t k) const { return samples_[slot(k)]; }
  BATTEN_INLINE sample& operator[](std::size_t k) { return samples_[slot(k)]; }

  /// The last sample that is not after t, or 0. There is at least one.
  BATTEN_INLINE std::size_t find(const Time& t) const {
    return hunt(size(), size() - 1, [&] BATTEN_INLINED(std::size_t k) { return !(t < (*this)[k].time); });
  }

  /// Returns the number that the sample gets, or size() if it is too old to be kept. The capacity isn't 0.
  BATTEN_INLINE std::size_t insert(const Time& t, const Item& item) {
    if (size() != 0 && !((*this)[size() - 1].time < t)) [[unlikely]] {
      return insert_late(t, item);
    }
    make_room();
    (*this)[size() - 1] = {t, item};
    return size() - 1;
  }

 private:
  BATTEN_INLINE std::size_t slot(std::size_t k) const {
    k += held_.oldest;
    return k < capacity() ? k : k - capacity();
  }

  /// Adds a place after the newest, which is the oldest's if there is no other.
  BATTEN_INLINE void make_room() {
    if (size() == capacity()) {
      held_.oldest = slot(1);
    } else {
      ++held_.count;
    }
  }

  BATTEN_NOINLINE std::size_t insert_late(const Time& t, const Item& item) {
    if (t < (*this)[0].time && size() == capacity()) return size();
    std::size_t k = find(t);
    if ((*this)[k].time != t) {
      make_room();
      for (k = size() - 1; k > 0 && t < (*this)[k - 1].time; --k) (*this)[k] = (*this)[k - 1];
    }
    (*this)[k] = {t, item};
    return k;
  }

  struct extent {
    std::size_t oldest = 0, count = 0;
  };

  buffer<sample> samples_;
  reset_once_moved<extent> held_;
};

}  // namespace batten::detail
