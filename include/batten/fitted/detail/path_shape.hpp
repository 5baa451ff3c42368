// The cubics of a path: each coordinate is a cubic spline over the summed lengths of the chords, or their roots.
#pragma once

#include "../../core/detail/data_rounding.hpp"
#include "../../piecewise/detail/cubic_slopes.hpp"
#include "path_segment.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T>
struct path_segments {
  using C = wider_t<T, double>;

  C scale = 1;  ///< a power of two, by which the caller's coordinates are multiplied so that none is above 1
  std::vector<path_segment<C, N>> segments;  ///< and then one that starts where the path ends
  std::vector<std::uint32_t> starts;         ///< the segment that each of the caller's points starts

  void set_scale(std::span<const std::array<T, N>> points) {
    C size = 0;
    for (const auto& p : points) size = max_of(size, largest_part<C>(convert<bundle<C, N>>(p)));
    scale = unit_scale(size);
  }

  void add_last_segment(bool closed) { segments.push_back(closed ? segments.front() : segments.back().part(1, 2)); }
};

template <std::size_t N, real T>
class path_shape : public path_segments<N, T> {
  using C = wider_t<T, double>;
  using vector = bundle<C, N>;
  using end_choice = ends_for<std::array<T, N>>;

 public:
  using path_segments<N, T>::scale, path_segments<N, T>::segments, path_segments<N, T>::starts;

  /// The points are finite.
  path_shape(std::span<const std::array<T, N>> points, bool is_centripetal, const end_choice& choice, const char* who) {
    const bool closed = left_of(choice).kind == end_kind::periodic;
    const std::vector<vector> vertices = distinct(points, closed);
    if (vertices.size() < 2) refuse(who, "needs at least 2 different points, but all ", points.size(), " are the same");

    const std::size_t n = vertices.size();
    buffer<C> gaps(n - 1);
    buffer<vector> secants_found(n - 1);
    for (std::size_t i = 0; i + 1 < n; ++i) {
      using std::sqrt;
      const C chord = norm(vertices[i + 1] - vertices[i]);
      gaps[i] = is_centripetal ? C(sqrt(chord)) : chord;
      secants_found[i] = (vertices[i + 1] - vertices[i]) / gaps[i];
    }
    buffer<vector> slopes(n);
    buffer<C> workspace(2 * n);
    const auto speed = [&](std::size_t i) { return is_centripetal ? gaps[i] : C(1); };
    const ends_for<std::array<C, N>> scaled(scaled_end(left_of(choice), speed(0), who),
                                            scaled_end(right_of(choice), speed(n - 2), who));
    cubic_slopes(secants<C, std::array<C, N>>{gaps.view(), secants_found.view()}, scaled, slopes.view(),
                 workspace.view(), who);

    segments.reserve(n);
    segments.resize(n - 1);
    for (std::size_t i = 0; i + 1 < n; ++i) {
      write_piece<3>(segments[i].c, vertices[i], vector(vertices[i + 1] - vertices[i]), vector(slopes[i] * gaps[i]),
                     vector(slopes[i + 1] * gaps[i]), C(1));
    }
    this->add_last_segment(closed);
    segments.back().c[0] = vertices.back();
  }

 private:
  /// A closed path ends with its first point. The last of a run of copies stands for them, except at the start.
  std::vector<vector> distinct(std::span<const std::array<T, N>> points, bool closed) {
    this->set_scale(points);
    const auto at = [&](std::size_t i) { return vector(convert<vector>(points[i < points.size() ? i : 0]) * scale); };
    const auto gap = [&](std::size_t i) { return largest_part<C>(at(i + 1) - at(i)); };
    C width = 0;
    for (std::size_t i = 0; i < points.size(); ++i) width = max_of(width, largest_part<C>(at(i) - at(0)));
    const auto precision = static_cast<C>(data_epsilon<T>(points));

    std::vector<vector> vertices;
    vertices.reserve(points.size() + 1);
    starts.reserve(points.size());
    const std::size_t count = points.size() + (closed ? 1 : 0);
    for (std::size_t first = 0; first < count;) {
      const auto from_first = [&](std::size_t j) { return clearance(at(first), at(j), width, precision); };
      const std::size_t last = last_copy<C>(first, count, from_first, gap);
      starts.resize(min_of(last + 1, points.size()), static_cast<std::uint32_t>(vertices.size()));
      vertices.push_back(at(first == 0 ? 0 : last));
      first = last + 1;
    }
    return vertices;
  }

  /// As last_copy() takes it. A copy may be off by its own rounding, and by that of a formula which spans the path. It
  /// may also have been through a float, or through text, when the other points haven't. Real steps can be as short as
  /// that, so it then needs far more room.
  static C clearance(const vector& point, const vector& copy, const C& width, const C& precision) {
    const vector step = copy - point;
    const auto is_rounding = [&](const C& a, const C& b) {
      return magnitude(C(b - a)) <= precision * (magnitude(a) + 8 * width);
    };
    const auto is_coarse_rounding = [&](const C& a, const C& b) {
      const C share = max_of(C(4 * precision), static_cast<C>(1e-8));  // a few centimetres, in map coordinates
      return magnitude(C(b - a)) <= share * magnitude(a) + static_cast<C>(32 * epsilon<float>()) * width ||
             is_float_copy<C, 1>({a}, {b});
    };
    if (!all_parts(is_coarse_rounding, point, copy)) return largest<C>();
    const C length = largest_part<C>(step);
    // No rounding of the rest leaves numbers as small as these.
    if (length > 0 && largest_part<C>(point) + length < epsilon<C>() * epsilon<C>() * width) return largest<C>();
    return length * (all_parts(is_rounding, point, copy) ? 4 : min_clearance);
  }

  /// A slope is a direction, and a second derivative is one over a length. `speed` is the end chord over its gap.
  setting<end_kind, std::array<C, N>> scaled_end(const setting<end_kind, std::array<T, N>>& given, const C& speed,
                                                 const char* who) const {
    vector value = given.template finite_value<std::array<T, N>, C>({}, who);
    if (given.kind == end_kind::slope) {
      if (norm(value) == 0) refuse(who, "the slope at an end is a direction, so it can't be 0");
      value = value / norm(value);
    }
    return {given.kind, 0, true,
            convert<std::array<C, N>>(given.kind == end_kind::slope ? value * speed : value / scale * speed * speed)};
  }
};

}  // namespace batten::detail
