// A smooth path through points, which is queried by the distance along it.
//
//   const batten::spline_path road(points);
//   std::array<double, 2> halfway = road(road.length() / 2);
//
// `operator()`, `evaluate`, `cursor` and `domain` mean what they do in core/curve.hpp.
#pragma once

#include "../core/curve.hpp"
#include "../scattered/detail/sites.hpp"
#include "detail/noisy_samples.hpp"
#include "detail/path_table.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten {

/// A place on a path, by its arc length, and how far some point is from there.
template <detail::real T = double>
struct path_point {
  T s, distance;
};

/// How the parameter of a path's splines grows from one point to the next.
enum class path_rule {
  chordal,      ///< By the distance between them.
  centripetal,  ///< By its square root, which strays less between uneven points (Lee, 1989).
};

/// Each coordinate is a cubic spline over the summed chords, and s is the true arc length of that curve, to 1e-10 of
/// its length or the rounding of T. A point that repeats the one before, to rounding, counts once.
///
/// The ends are those of `cubic_spline`, where a slope is a direction. `ends::periodic` closes the path, and s wraps.
/// The rule of an open path is `outside::error`, `nan`, `hold` or `linear`. Built in O(n log n).
template <std::size_t N, detail::real T = double>
class spline_path : detail::curve<spline_path<N, T>, detail::path_table<N, T>> {
  using base = detail::curve<spline_path, detail::path_table<N, T>>;
  using point = std::array<T, N>;
  using point_range = detail::input<point>;
  using outside_choice = detail::outside_for<detail::double_parameter>;
  template <class Points>
  using noisy = detail::marked<Points, detail::errors_mark>;

 public:
  using typename base::coordinate_type;
  using typename base::cursor_type;
  using typename base::value_type;

  spline_path() : base("spline_path") {}
  explicit spline_path(const point_range& points, const detail::ends_for<point>& choice = ends::natural,
                       const outside_choice& rule = outside::error);
  spline_path(const point_range& points, const outside_choice& rule) : spline_path(points, ends::natural, rule) {}
  spline_path(const point_range& points, path_rule spacing, const detail::ends_for<point>& choice = ends::natural,
              const outside_choice& rule = outside::error);
  spline_path(const point_range& points, path_rule spacing, const outside_choice& rule)
      : spline_path(points, spacing, ends::natural, rule) {}

  /// A smooth path near points `with_errors`, such as GPS fixes, whose coordinates have those standard errors. A stop
  /// leaves no kink in it. The ends are natural or periodic.
  template <class Points>
  explicit spline_path(const noisy<Points>& fixes, const detail::ends_for<point>& choice = ends::natural,
                       const outside_choice& rule = outside::error)
      : spline_path() {
    pass_near(fixes.source.values, detail::measured_input<point, T>(fixes).errors(this->engine_.name), choice, rule);
  }
  template <class Points>
  spline_path(const noisy<Points>& fixes, const outside_choice& rule) : spline_path(fixes, ends::natural, rule) {}
  template <class Points, class... More>
  spline_path(const noisy<Points>& /*fixes*/, path_rule /*spacing*/, const More&... /*more*/) : spline_path() {
    static_assert(sizeof(Points) == 0, "batten: a path with_errors() takes no path_rule");
  }

  using base::operator();
  using base::cursor;
  using base::domain;
  using base::evaluate;

  [[nodiscard]] T length() const { return domain().hi; }

  /// The s of each point that was given, which never decrease: a view that lasts until the path is destroyed or
  /// assigned to.
  [[nodiscard]] std::span<const T> stations() const {
    static_cast<void>(domain());
    return this->engine_.stations;
  }

  /// The unit vector along the path, or NaN at a cusp. Beyond an end, `hold` and `linear` give the end's.
  template <detail::argument_for<T> Q = T>
  [[nodiscard]] point tangent(const Q& s) const {
    return tangent_at(detail::plain_cast<T>(s));
  }

  /// One over the radius of the turn, or NaN at a cusp. In the plane, turns to the right are negative. Beyond an end,
  /// `hold` gives the end's, and `linear` 0.
  template <detail::argument_for<T> Q = T>
  [[nodiscard]] T curvature(const Q& s) const {
    return curvature_at(detail::plain_cast<T>(s));
  }

  /// The nearest point of the whole path. Both numbers are NaN if p isn't finite.
  [[nodiscard]] path_point<T> closest(const detail::point_input<T, N>& p) const;

  /// The nearest point whose s is from `from` to `to`, for following a path that crosses itself. On a closed path the
  /// range may cross the seam, and under `outside::linear` pass an end. Otherwise it is clipped, and mustn't be empty.
  template <detail::argument_for<T> A = T, detail::argument_for<T> B = T>
  [[nodiscard]] path_point<T> closest(const detail::point_input<T, N>& p, const A& from, const B& to) const {
    return closest_between(p, detail::plain_cast<T>(from), detail::plain_cast<T>(to));
  }

 private:
  BATTEN_CURVE_WORK(T, point);
  void pass_near(const point_range& points, std::span<const T> errors, const detail::ends_for<point>& choice,
                 const outside_choice& rule);
  path_point<T> closest_between(const detail::point_input<T, N>& p, T from, T to) const;
  point tangent_at(T s) const;
  T curvature_at(T s) const;
};

template <std::size_t N, detail::real T>
spline_path<N, T>::spline_path(const point_range& points, const detail::ends_for<point>& choice,
                               const outside_choice& rule)
    : spline_path(points, path_rule::chordal, choice, rule) {}

template <std::size_t N, detail::real T>
spline_path<N, T>::spline_path(const point_range& points, path_rule spacing, const detail::ends_for<point>& choice,
                               const outside_choice& rule)
    : spline_path() {
  const detail::trap_guard<T> guard;
  const char* const who = this->engine_.name;
  if (spacing != path_rule::chordal && spacing != path_rule::centripetal)
    detail::refuse(who, "there is no path_rule ", static_cast<int>(spacing));
  const detail::checked_sites<N, T, T> checked(detail::site_input<N, T>(points), 2, who, "points");
  detail::path_shape<N, T> shape(checked.view(), spacing == path_rule::centripetal, choice, who);
  this->engine_.build(shape, left_of(choice).kind == detail::end_kind::periodic, rule);
}

template <std::size_t N, detail::real T>
void spline_path<N, T>::pass_near(const point_range& points, std::span<const T> errors,
                                  const detail::ends_for<point>& choice, const outside_choice& rule) {
  const detail::trap_guard<T> guard;
  const char* const who = this->engine_.name;
  const detail::end_kind kind = left_of(choice).kind;
  const bool closed = kind == detail::end_kind::periodic;
  if (kind != right_of(choice).kind || (!closed && kind != detail::end_kind::natural)) {
    detail::refuse(who, "the ends of a path with_errors() must be ends::natural or ends::periodic");
  }
  const detail::checked_sites<N, T, T> checked(detail::site_input<N, T>(points), 2, who, "points");
  detail::check_errors(errors, "points", who);
  detail::noisy_track<N, T> shape(checked.view(), errors, closed, who);
  this->engine_.build(shape, closed, rule);
  this->engine_.place_stations(checked.view(), errors, shape.starts);
}

template <std::size_t N, detail::real T>
path_point<T> spline_path<N, T>::closest_between(const detail::point_input<T, N>& p, T from, T to) const {
  const auto [s, distance] =
      detail::without_traps<T>([&] { return this->engine_.closest(p.checked(N, this->engine_.name), from, to); });
  return {s, distance};
}

template <std::size_t N, detail::real T>
path_point<T> spline_path<N, T>::closest(const detail::point_input<T, N>& p) const {
  const auto [s, distance] =
      detail::without_traps<T>([&] { return this->engine_.closest(p.checked(N, this->engine_.name)); });
  return {s, distance};
}

template <std::size_t N, detail::real T>
auto spline_path<N, T>::tangent_at(T s) const -> point {
  return detail::convert<point>(this->engine_.tangent(s));
}

template <std::size_t N, detail::real T>
T spline_path<N, T>::curvature_at(T s) const {
  return this->engine_.curvature(s);
}

BATTEN_DEFINE_CURVE_WORK((std::size_t N, detail::real T), (spline_path<N, T>));

template <std::size_t N, std::size_t Count, class... More>
spline_path(const double (&)[Count][N], const More&...) -> spline_path<N>;
template <std::size_t N, std::size_t Count, std::same_as<float> T, class... More>
spline_path(const T (&)[Count][N], const More&...) -> spline_path<N, T>;
template <detail::sample_range S, class... More>
spline_path(const S&, const More&...) -> spline_path<detail::dimension_of<S>, detail::site_coordinate_t<S>>;

}  // namespace batten
