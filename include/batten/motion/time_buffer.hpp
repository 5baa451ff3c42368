// The latest samples of a stream, which can be queried at any time between them.
//
//   batten::time_buffer<std::int64_t, double> speed(1000);
//   speed.push(nanoseconds, reading);
//   if (speed.covers(then)) use(speed(then));
#pragma once

#include "../piecewise/linear.hpp"
#include "detail/streams.hpp"

#include <concepts>
#include <cstddef>

namespace batten {

/// It answers as the class of its method would on the samples that it holds, and allocates only when it is built or
/// copied. Time is any number, or a duration or time point of <chrono>. For quaternions, linear means slerp.
template <detail::stream_time Time = double, class V = double>
class time_buffer {
  using stream = typename detail::stream_of<Time, V>::type;

 public:
  using time_type = Time;
  using value_type = V;

  time_buffer() = default;

  /// The rule is `outside::error`, `nan`, `fill`, `hold` or `linear`.
  explicit time_buffer(std::size_t capacity, const detail::outside_for<V>& rule = outside::error)
      : time_buffer(capacity, method::linear(), rule) {}

  /// The method is a local one: `nearest`, `step_function`, `linear`, `catmull_rom`, `pchip` or `akima`.
  template <detail::method_choice Method>
  time_buffer(std::size_t capacity, const Method& choice, const detail::outside_for<V>& rule = outside::error) {
    if (capacity == 0 || capacity > detail::max_knots) {
      detail::refuse(detail::stream_name, "the capacity must be from 1 to ", detail::max_knots, ", but is ", capacity);
    }
    if constexpr (detail::method<Method>) {
      static_assert(stream::template takes<Method>,
                    "batten: a time_buffer takes nearest, step_function or linear, and unless its values are rotations "
                    "also catmull_rom, pchip or akima");
    }
    detail::with_method<V, detail::time_coordinate_t<Time>>(
        choice, detail::stream_name, [&]<detail::method M>([[maybe_unused]] const M& held) {
          if constexpr (stream::template takes<M>) {
            stream_.set(held, rule);
          } else {
            detail::refuse_for_stream(M::name, stream::other_methods);
          }
        });
    stream_.ring = decltype(stream_.ring)(capacity);
  }

  template <class Caller = time_buffer>
  time_buffer(std::size_t /*capacity*/, detail::uncalled_method /*method*/, detail::ignored /*rule*/ = {}) {
    detail::refuse_uncalled<Caller>();
  }

  /// A late sample goes into its place, and one at a time already held replaces that. When there are too many the
  /// oldest goes, and if that is this one the result is false. After an error nothing has changed.
  template <class Given = Time>
  bool push(const Given& t, const V& value) {
    return stream_.push(detail::as_time<Time>(t), value);
  }

  /// Fails under every rule if there is no sample.
  template <class Given = Time>
  [[nodiscard]] BATTEN_INLINE_FOR_SPEED V operator()(const Given& t) const {
    return stream_.value(detail::as_time<Time>(t));
  }

  /// For each unit of Time, or with <chrono> for each second.
  template <class Given = Time>
  [[nodiscard]] V derivative(const Given& t, [[maybe_unused]] int order = 1) const {
    static_assert(!detail::rotation_value<V> || sizeof(Given) == 0,
                  "batten: rotations have angular_velocity() in place of derivative()");
    if constexpr (!detail::rotation_value<V>) return stream_.derivative(detail::as_time<Time>(t), order);
    return {};
  }

  /// Of rotations: a `std::array` in the body's frame, in radians for each unit of Time, or with <chrono> each second.
  template <class Given = Time>
    requires detail::rotation_value<V>
  [[nodiscard]] auto angular_velocity(const Given& t) const {
    return stream_.angular_velocity(detail::as_time<Time>(t));
  }

  /// Whether t is from the oldest time held to the newest.
  template <class Given = Time>
  [[nodiscard]] bool covers(const Given& t) const {
    return detail::fits_time<Time>(t) && stream_.covers(detail::as_time<Time>(t));
  }

  /// Those two times. Fails if there is no sample.
  [[nodiscard]] interval<Time> domain() const {
    stream_.require_samples();
    return {stream_.ring[0].time, stream_.ring[size() - 1].time};
  }

  [[nodiscard]] std::size_t size() const { return stream_.ring.size(); }
  [[nodiscard]] std::size_t capacity() const { return stream_.ring.capacity(); }
  void clear() { stream_.ring.clear(); }

 private:
  detail::all_or_nothing<stream> stream_;
};

}  // namespace batten
