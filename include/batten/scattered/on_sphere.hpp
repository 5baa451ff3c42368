// Longitudes and latitudes as points in space, where there is no seam and no pole.
//
//   const batten::nearest_neighbour f(batten::on_sphere(longitudes, latitudes), values);
//   double value = f(batten::on_sphere(-179, 64));
//
// Distances are then chords. It suits nearest_neighbour, inverse_distance, rbf and kriging.
#pragma once

#include "../core/detail/checks.hpp"
#include "../core/point.hpp"
#include "../detail/traps.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace batten {
namespace detail {

/// Of an angle in degrees, which is first reduced exactly: to one turn, and then to the nearest quarter of that.
template <real R>
std::array<R, 2> cosine_and_sine(const R& degrees) {
  using std::cos, std::sin;
  R angle = remainder_of(degrees, R(360));
  angle += angle > 180 ? -360 : angle <= -180 ? 360 : 0;
  const R quarters = nearest_whole(R(angle / 90));
  const R rest = (angle - 90 * quarters) * (pi<R>() / 180);
  const R c = cos(rest);
  const R s = sin(rest);
  using pair = std::array<R, 2>;
  return quarters == 0 ? pair{c, s} : quarters == 1 ? pair{-s, c} : quarters == -1 ? pair{s, -c} : pair{-c, -s};
}

/// `index` is the place of the two in their ranges, if they have one.
template <real T, real R, std::integral... Index>
std::array<T, 3> sphere_point(const R& longitude, const R& latitude, const R& radius, Index... index) {
  constexpr const char* name = "on_sphere";
  require_above_zero(radius, "radius", name);
  if (!is_nan(latitude) && magnitude(latitude) > 90) {
    constexpr bool listed = sizeof...(Index) > 0;
    refuse(name, listed ? "latitudes[" : "the latitude ", index..., listed ? "] = " : "", latitude,
           " is beyond ±90 degrees; the longitude comes first");
  }
  if (!is_finite(longitude) || is_nan(latitude)) return convert<std::array<T, 3>>(not_a_number<T>());
  const std::array<R, 2> around = cosine_and_sine(longitude);
  const std::array<R, 2> up = cosine_and_sine(latitude);
  std::array<T, 3> p{static_cast<T>(radius * up[0] * around[0]), static_cast<T>(radius * up[0] * around[1]),
                     static_cast<T>(radius * up[1])};
  for (T& x : p) x = x == 0 ? T(0) : x;  // and not -0
  return p;
}

}  // namespace detail

/// The point at those degrees east and north. Longitudes 360 apart give the same bits, and so do all longitudes at a
/// pole. A latitude beyond ±90 is refused, and a NaN gives a point of NaNs.
template <detail::number A, detail::number B, detail::number Radius = int,
          detail::real T = detail::common_coordinate_t<A[1], B[1]>>
[[nodiscard]] std::array<T, 3> on_sphere(const A& longitude, const B& latitude, const Radius& radius = 1) {
  using R = detail::wider_t<T, double>;
  return detail::without_traps<R>([&] {
    return detail::sphere_point<T>(static_cast<R>(longitude), static_cast<R>(latitude), static_cast<R>(radius));
  });
}

/// The same for two ranges of one size.
template <detail::sized_range A = detail::mixed_list, detail::sized_range B = detail::mixed_list,
          detail::number Radius = int, detail::real T = detail::common_coordinate_t<A, B>>
[[nodiscard]] std::vector<std::array<T, 3>> on_sphere(A&& longitudes, B&& latitudes, const Radius& radius = 1) {
  using R = detail::wider_t<T, double>;
  if (detail::size_of(longitudes) != detail::size_of(latitudes)) {
    detail::refuse("on_sphere", "there are ", detail::size_of(longitudes), " longitudes but ",
                   detail::size_of(latitudes), " latitudes");
  }
  const detail::trap_guard<R> guard;
  std::vector<std::array<T, 3>> all;
  all.reserve(detail::size_of(longitudes));
  for (const std::array<T, 2>& p : points(longitudes, latitudes)) {
    all.push_back(
        detail::sphere_point<T>(static_cast<R>(p[0]), static_cast<R>(p[1]), static_cast<R>(radius), all.size()));
  }
  return all;
}

}  // namespace batten
