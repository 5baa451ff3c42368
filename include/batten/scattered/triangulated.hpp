// A surface of flat triangles through scattered sites.
#pragma once

#include "delaunay.hpp"
#include "detail/field.hpp"
#include "detail/mesh/given_mesh.hpp"
#include "detail/mesh/walk_kernel.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace batten {

/// Three of the caller's sites, and the share of each in the value at a point.
template <detail::real T = double>
struct triangle_weights {
  std::array<std::size_t, 3> indices;
  std::array<T, 3> weights;
};

/// `a + b x + c y` in each triangle of the Delaunay mesh, or of the caller's own, which may be concave or have holes.
/// A query within rounding of the boundary is inside. Outside, the rule is `error`, `nan`, `fill`, or `hold`: the value
/// at the nearest point of the boundary. A NaN or infinite value reaches only the triangles that touch it.
/// See detail::field for the values.
template <detail::real T = double, class V = T>
class triangulated : public detail::field<triangulated<T, V>, 2, T, V> {
  using point2 = typename detail::plane_point<T>::type;
  using sites = detail::site_input<2, T, double>;
  using values = detail::value_input<V, T>;

 public:
  triangulated() = default;

  triangulated(const sites& points, const values& z, const detail::outside_for<V>& rule = outside::error) {
    detail::basic_mesh<point2> mesh = vertices(points, z, rule, 0);
    detail::delaunay_builder<point2>::triangulate(mesh, name);
    finish(std::move(mesh), true, z, rule);
  }

  /// The triangles are triples of indices into the points, turning either way. They should not overlap.
  template <detail::triangle_list Triangles = std::initializer_list<std::array<int, 3>>>
  triangulated(const sites& points, const values& z, const Triangles& triangles,
               const detail::outside_for<V>& rule = outside::error) {
    const std::size_t count = detail::size_of(triangles);
    if (count == 0 || count >= 2 * detail::most_sites) {
      detail::refuse(name, "there must be from 1 to ", 2 * detail::most_sites - 1, " triangles, but there are ", count);
    }
    detail::basic_mesh<point2> mesh = vertices(points, z, rule, count);
    detail::take_triangles(mesh, state_.repeated, triangles, name);
    finish(std::move(mesh), false, z, rule);
  }

  /// The slopes along x and y. On an edge, those of one of its triangles. Under `hold`, those along the boundary.
  [[nodiscard]] std::array<V, 2> gradient(const detail::point_input<T, 2>& p) const {
    const answer found = careful(this->admitted(p));
    const W zero = detail::filled_like(state_.rule.fill[0], found.rule == kind::nan ? detail::not_a_number<R>() : R(0));
    std::array<W, 2> slopes{zero, zero};
    if (found.rule == kind::extend) slopes = slopes_in(found.place.triangle);
    if (found.rule == kind::hold) slopes = slopes_along(found.place, zero);
    return {detail::convert<V>(slopes[0]), detail::convert<V>(slopes[1])};
  }

  /// The weights are from 0 to 1, and sum to 1. Where the value is NaN by the rule they are NaN, and for a fill 0.
  [[nodiscard]] triangle_weights<T> weights(const detail::point_input<T, 2>& p) const {
    const answer found = careful(this->admitted(p));
    triangle_weights<T> result{};
    for (std::size_t k = 0; k < 3 && found.rule != kind::fill; ++k) {
      result.indices[k] = state_.search.mesh().ids[found.place.vertices[k]];
      result.weights[k] = found.rule == kind::nan ? detail::not_a_number<T>() : static_cast<T>(found.place.weights[k]);
    }
    return result;
  }

  /// New values at the same sites. After an error nothing has changed.
  void update(const values& z) {
    require_built();
    const detail::buffer<W> given = state_.repeated.template read_values<V, T>(z, name);
    const std::span<const std::uint32_t> ids = state_.search.mesh().ids.view();
    detail::buffer<W> by_vertex(ids.size());
    for (std::size_t v = 0; v < ids.size(); ++v) by_vertex[v] = given[ids[v]];
    state_.z = std::move(by_vertex);
  }

 private:
  friend class detail::field<triangulated, 2, T, V>;
  using R = detail::scalar_t<V, T>;
  using W = detail::work_t<V, T>;
  using kind = detail::outside_kind;
  static constexpr const char* name = "triangulated";

  struct state {
    detail::mesh_search<point2> search;
    detail::repeats<std::uint32_t> repeated;
    detail::outside_rule<R, W> rule;
    detail::buffer<W> z;
  };

  /// As in detail::placement, `extend` stands for inside.
  struct answer {
    kind rule;
    detail::mesh_place place;
  };

  void require_built() const {
    if (state_.search.mesh().points.size() == 0) detail::refuse_empty(name);
  }

  detail::basic_mesh<point2> vertices(const sites& points, const values& z, const detail::outside_for<V>& rule,
                                      std::size_t triangles) {
    const auto& one = left_of(rule);
    const auto& other = right_of(rule);
    if (one.kind != other.kind || one.kind > kind::hold || one.number < other.number || one.number > other.number) {
      detail::refuse(name,
                     "outside a mesh the rule is one of outside::error, outside::nan, outside::fill and outside::hold");
    }
    detail::check_value_count(points.size(), z.size(), name);
    const detail::checked_sites<2, T, double> checked(points, 3, name);
    state_.repeated = detail::repeats<std::uint32_t>(checked.view());
    detail::buffer<std::uint32_t> distinct(points.size() - state_.repeated.list().size());
    std::size_t count = 0;
    state_.repeated.for_each_distinct([&](std::uint32_t i) { distinct[count++] = i; });
    return {checked.view(), std::move(distinct), triangles == 0 ? 2 * count : triangles};
  }

  void finish(detail::basic_mesh<point2> mesh, bool is_delaunay, const values& z, const detail::outside_for<V>& rule) {
    state_.search = {std::move(mesh), is_delaunay, static_cast<double>(detail::epsilon<T>()), name};
    update(z);
    state_.rule = detail::outside_rule<R, W>::template from<V, T>(rule, state_.z[0], name);
  }

  answer careful(const std::array<T, 2>& p) const {
    const auto q = detail::convert<point2>(p);
    return careful(p, state_.search.hints().hint(state_.search.hints().top_cell(q), q), detail::lone_query);
  }

  BATTEN_NOINLINE answer careful(const std::array<T, 2>& p, std::uint32_t start, std::size_t index) const {
    if (detail::has_nan(p)) return {kind::nan, {}};
    const kind rule = state_.rule.left;
    const detail::mesh_place place = state_.search.place(detail::convert<point2>(p), start, rule == kind::hold);
    if (!place.inside && rule == kind::error) {
      detail::refuse_point(
          name, p, index,
          " is outside the mesh; pass an outside rule, such as outside::hold or outside::nan, to allow it");
    }
    return {place.inside ? kind::extend : rule, place};
  }

  /// The weighted mean, kept between the three values.
  BATTEN_INLINE static W mean_of(const W& a, const W& b, const W& c, const std::array<double, 3>& w) {
    const W sum = a * static_cast<R>(w[0]) + b * static_cast<R>(w[1]) + c * static_cast<R>(w[2]);
    if constexpr (detail::transparent<W>) {
      const auto keep = [](const R& mean, const R& u, const R& v, const R& x) {
        return detail::lesser(detail::greater(mean, detail::lesser(detail::lesser(u, v), x)),
                              detail::greater(detail::greater(u, v), x));
      };
      return detail::each(keep, sum, a, b, c);
    } else {
      return sum;
    }
  }

  /// A corner of weight 0 takes the value of one that counts, so that its own does no harm.
  W value_of(const answer& found) const {
    if (found.rule == kind::nan) return detail::filled_like(state_.rule.fill[0], detail::not_a_number<R>());
    if (found.rule == kind::fill) return state_.rule.fill[0];
    std::array<double, 3> w = found.place.weights;
    detail::triple v = found.place.vertices;
    const std::size_t heaviest = w[0] >= detail::greater(w[1], w[2]) ? 0 : w[1] >= w[2] ? 1 : 2;
    if (w[(heaviest + 1) % 3] + w[(heaviest + 2) % 3] == 0) return state_.z[v[heaviest]];
    for (std::size_t k = 0; k < 3; ++k) {
      if (w[k] != 0) continue;
      v[k] = v[heaviest];
      w[k] = w[heaviest] /= 2;
    }
    return mean_of(state_.z[v[0]], state_.z[v[1]], state_.z[v[2]], w);
  }

  std::array<W, 2> slopes_in(std::uint32_t t) const {
    const detail::basic_mesh<point2>& mesh = state_.search.mesh();
    const std::array<point2, 2> shares =
        detail::barycentric_slopes(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
    const W first = state_.z[mesh.corners[t][1]] - state_.z[mesh.corners[t][0]];
    const W second = state_.z[mesh.corners[t][2]] - state_.z[mesh.corners[t][0]];
    const auto along = [&](std::size_t a) {
      return W(first * static_cast<R>(shares[0][a]) + second * static_cast<R>(shares[1][a]));
    };
    return {along(0), along(1)};
  }

  /// For a place on the boundary. At a corner the held value doesn't change.
  std::array<W, 2> slopes_along(const detail::mesh_place& place, const W& zero) const {
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (place.weights[k] == 0 || place.weights[detail::next_corner(k)] == 0) continue;
      const std::uint32_t from = place.vertices[k];
      const std::uint32_t to = place.vertices[detail::next_corner(k)];
      const point2& a = state_.search.mesh().points[from];
      const point2& b = state_.search.mesh().points[to];
      const W rise = state_.z[to] - state_.z[from];
      const double length = detail::squared_distance(a, b);
      return {rise * static_cast<R>((b[0] - a[0]) / length), rise * static_cast<R>((b[1] - a[1]) / length)};
    }
    return {zero, zero};
  }

  void answer_block(const std::array<T, 2>* p, std::size_t count, std::size_t first, W* out) const {
    point2 q[detail::block_size];
    detail::walk_result walked[detail::block_size];
    BATTEN_PARTLY_FILLED(q);
    for (std::size_t k = 0; k < count; ++k) q[k] = detail::convert<point2>(p[k]);
    detail::walk_block(state_.search, q, count, walked);
    const detail::triple* const corners = state_.search.mesh().corners.data();
    for (std::size_t k = 0; k < count; ++k) {
      for (const std::uint32_t v : corners[walked[k].triangle]) BATTEN_PREFETCH(&state_.z[v]);
    }
    for (std::size_t k = 0; k < count; ++k) {
      const auto& [triangle, settled, areas] = walked[k];
      if (settled && detail::is_finite(areas[0])) [[likely]] {
        const detail::triple& c = corners[triangle];
        const double share = 1 / (areas[0] + areas[1] + areas[2]);
        out[k] = mean_of(state_.z[c[0]], state_.z[c[1]], state_.z[c[2]],
                         {areas[0] * share, areas[1] * share, areas[2] * share});
      } else {
        out[k] = value_of(careful(p[k], triangle, first == detail::lone_query ? first : first + k));
      }
    }
  }

  detail::all_or_nothing<state> state_;
};

template <detail::sized_range S = detail::plane_list, detail::sized_range Z = detail::mixed_list,
          class Third = std::initializer_list<std::array<int, 3>>, class... More>
triangulated(const S&, const Z&, const Third& = {}, const More&...)
    -> triangulated<detail::site_coordinate_t<S>, detail::value_t<Z>>;

}  // namespace batten
