// The times of a stream: numbers, or the durations and time points of <chrono>, which are known by their shape.
#pragma once

#include "../../core/error.hpp"
#include "../../detail/real.hpp"

#include <concepts>
#include <type_traits>
#include <utility>

namespace batten::detail {

inline constexpr const char* stream_name = "time_buffer";

template <class Time>
concept chrono_duration = requires(const Time t) {
  Time::period::den;
  t.count();
};

template <class Time>
concept chrono_time_point = requires(const Time t) { t.time_since_epoch().count(); };

template <class Time>
concept stream_time = number<Time> || chrono_duration<Time> || chrono_time_point<Time>;

template <stream_time Time>
BATTEN_INLINE auto ticks_of(const Time& t) {
  if constexpr (chrono_time_point<Time>) {
    return t.time_since_epoch().count();
  } else if constexpr (chrono_duration<Time>) {
    return t.count();
  } else {
    return t;
  }
}

template <stream_time Time>
using ticks_t = decltype(ticks_of(std::declval<Time>()));

/// The coordinate in which formulas see a time.
template <stream_time Time>
using time_coordinate_t = std::conditional_t<real<ticks_t<Time>>, ticks_t<Time>, double>;

/// The ticks in a second, or for plain numbers 1.
template <stream_time Time, real R>
R ticks_per_unit() {
  if constexpr (number<Time>) {
    return 1;
  } else {
    return static_cast<R>(Time::period::den) / static_cast<R>(Time::period::num);
  }
}

/// A floating-point time is its own coordinate. An integer is measured from a nearby origin, exactly, and without
/// overflow.
template <stream_time Time>
BATTEN_INLINE time_coordinate_t<Time> coordinate_of(const Time& t, [[maybe_unused]] const Time& origin) {
  if constexpr (real<ticks_t<Time>>) {
    return ticks_of(t);
  } else {
    const auto own = static_cast<unsigned long long>(ticks_of(t));
    const auto other = static_cast<unsigned long long>(ticks_of(origin));
    return t < origin ? -static_cast<double>(other - own) : static_cast<double>(own - other);
  }
}

/// A time of another type, if nothing is lost but the rounding of a floating-point Time.
template <class Given, class Time>
concept converts_to_time = std::convertible_to<const Given&, Time> && (!std::integral<Time> || std::integral<Given>);

/// False for an integer beyond the range of an integer Time.
template <stream_time Time, class Given>
BATTEN_INLINE bool fits_time([[maybe_unused]] const Given& t) {
  if constexpr (std::integral<Time> && std::integral<Given>) return std::cmp_equal(+static_cast<Time>(t), +t);
  return true;
}

template <stream_time Time, class Given>
BATTEN_INLINE Time as_time([[maybe_unused]] const Given& t) {
  static_assert(converts_to_time<Given, Time>,
                "batten: this time doesn't convert to the buffer's Time without loss. Round it yourself, as with "
                "std::llround or std::chrono::round, or give the buffer a finer Time");
  if constexpr (converts_to_time<Given, Time>) {
    if constexpr (std::integral<Time>) {
      if (!fits_time<Time>(t)) refuse(stream_name, "the time ", t, " is beyond the range of the buffer's Time");
    }
    return static_cast<Time>(t);
  } else {
    return {};
  }
}

}  // namespace batten::detail
