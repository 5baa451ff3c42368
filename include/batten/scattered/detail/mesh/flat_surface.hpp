// Values on a mesh of flat triangles, under an outside rule.
#pragma once

#include "delaunay_builder.hpp"
#include "given_mesh.hpp"
#include "walk_kernel.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace batten::detail {

template <real T, class V>
class flat_surface {
  using point2 = typename plane_point<T>::type;
  using sites = site_input<2, T, double>;
  using values = value_input<V, T>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using kind = outside_kind;

 public:
  static constexpr const char* name = "triangulated";

  void build(const sites& points, const values& z, const outside_for<V>& rule) {
    const trap_guard<R> guard;
    basic_mesh<point2> mesh = vertices(points, z, rule, 0);
    delaunay_builder<point2>::triangulate(mesh, name);
    finish(std::move(mesh), true, z, rule);
  }

  template <triangle_list Triangles>
  void build(const sites& points, const values& z, const Triangles& triangles, const outside_for<V>& rule) {
    const trap_guard<R> guard;
    const std::size_t count = size_of(triangles);
    if (count == 0 || count >= 2 * most_sites) {
      refuse(name, "there must be from 1 to ", 2 * most_sites - 1, " triangles, but there are ", count);
    }
    basic_mesh<point2> mesh = vertices(points, z, rule, count);
    take_triangles(mesh, repeated_, triangles, name);
    finish(std::move(mesh), false, z, rule);
  }

  void set_values(const values& z) {
    const buffer<W> given = repeated_.template read_values<V, T>(z, name);
    const std::span<const std::uint32_t> ids = search_.mesh().ids.view();
    buffer<W> by_vertex(ids.size());
    for (std::size_t v = 0; v < ids.size(); ++v) by_vertex[v] = given[ids[v]];
    z_ = std::move(by_vertex);
  }

  bool empty() const { return search_.mesh().points.size() == 0; }

  void answer_block(const std::array<T, 2>* p, std::size_t count, std::size_t first, W* out) const {
    const trap_guard<R> guard;
    point2 q[block_size];
    walk_result walked[block_size];
    BATTEN_PARTLY_FILLED(q);
    for (std::size_t k = 0; k < count; ++k) q[k] = convert<point2>(p[k]);
    walk_block(search_, q, count, walked);
    const triple* const corners = search_.mesh().corners.data();
    for (std::size_t k = 0; k < count; ++k) {
      for (const std::uint32_t v : corners[walked[k].triangle]) BATTEN_PREFETCH(&z_[v]);
    }
    for (std::size_t k = 0; k < count; ++k) {
      const auto& [triangle, settled, areas] = walked[k];
      if (settled && is_finite(areas[0])) [[likely]] {
        const triple& c = corners[triangle];
        const double share = 1 / (areas[0] + areas[1] + areas[2]);
        out[k] = mean_of(z_[c[0]], z_[c[1]], z_[c[2]], {areas[0] * share, areas[1] * share, areas[2] * share});
      } else {
        out[k] = value_of(careful(p[k], triangle, first == lone_query ? first : first + k));
      }
    }
  }

  std::array<V, 2> gradient(const std::array<T, 2>& p) const {
    return without_traps<R>([&]() -> std::array<V, 2> {
      const answer found = careful(p);
      const W zero = filled_like(rule_.fill[0], found.rule == kind::nan ? not_a_number<R>() : R(0));
      std::array<W, 2> slopes{zero, zero};
      if (found.rule == kind::extend) slopes = slopes_in(found.place.triangle);
      if (found.rule == kind::hold) slopes = slopes_along(found.place, zero);
      return {convert<V>(slopes[0]), convert<V>(slopes[1])};
    });
  }

  void weigh(const std::array<T, 2>& p, std::array<std::size_t, 3>& indices, std::array<T, 3>& weights) const {
    const answer found = without_traps<R>([&] { return careful(p); });
    for (std::size_t k = 0; k < 3 && found.rule != kind::fill; ++k) {
      indices[k] = search_.mesh().ids[found.place.vertices[k]];
      weights[k] = found.rule == kind::nan ? not_a_number<T>() : static_cast<T>(found.place.weights[k]);
    }
  }

 private:
  /// As in a placement, `extend` stands for inside.
  struct answer {
    kind rule;
    mesh_place place;
  };

  basic_mesh<point2> vertices(const sites& points, const values& z, const outside_for<V>& rule, std::size_t triangles) {
    const auto& one = left_of(rule);
    const auto& other = right_of(rule);
    if (one.kind != other.kind || one.kind > kind::hold || other.number > one.number || one.number > other.number) {
      refuse(name, "outside a mesh the rule is one of outside::error, outside::nan, outside::fill and outside::hold");
    }
    check_value_count(points.size(), z.size(), name);
    const checked_sites<2, T, double> checked(points, 3, name);
    repeated_ = repeats<std::uint32_t>(checked.view());
    buffer<std::uint32_t> distinct(points.size() - repeated_.list().size());
    std::size_t count = 0;
    repeated_.for_each_distinct([&](std::uint32_t i) { distinct[count++] = i; });
    return {checked.view(), std::move(distinct), triangles == 0 ? 2 * count : triangles};
  }

  void finish(basic_mesh<point2> mesh, bool is_delaunay, const values& z, const outside_for<V>& rule) {
    search_ = {std::move(mesh), is_delaunay, static_cast<double>(epsilon<T>()), name};
    set_values(z);
    rule_ = outside_rule<R, W>::template from<V, T>(rule, z_[0], name);
  }

  answer careful(const std::array<T, 2>& p) const {
    const auto q = convert<point2>(p);
    return careful(p, search_.hints().hint(search_.hints().top_cell(q), q), lone_query);
  }

  BATTEN_NOINLINE answer careful(const std::array<T, 2>& p, std::uint32_t start, std::size_t index) const {
    if (has_nan(p)) return {kind::nan, {}};
    const kind rule = rule_.left;
    const mesh_place place = search_.place(convert<point2>(p), start, rule == kind::hold);
    if (!place.inside && rule == kind::error) {
      refuse_point(name, p, index,
                   " is outside the mesh; pass an outside rule, such as outside::hold or outside::nan, to allow it");
    }
    return {place.inside ? kind::extend : rule, place};
  }

  /// The weighted mean, kept between the three values.
  BATTEN_INLINE static W mean_of(const W& a, const W& b, const W& c, const std::array<double, 3>& w) {
    const W sum = a * static_cast<R>(w[0]) + b * static_cast<R>(w[1]) + c * static_cast<R>(w[2]);
    if constexpr (transparent<W>) {
      const auto keep = [](const R& mean, const R& u, const R& v, const R& x) {
        return lesser(greater(mean, lesser(lesser(u, v), x)), greater(greater(u, v), x));
      };
      return each(keep, sum, a, b, c);
    } else {
      return sum;
    }
  }

  /// A corner of weight 0 takes the value of one that counts, so that its own does no harm.
  W value_of(const answer& found) const {
    if (found.rule == kind::nan) return filled_like(rule_.fill[0], not_a_number<R>());
    if (found.rule == kind::fill) return rule_.fill[0];
    std::array<double, 3> w = found.place.weights;
    triple v = found.place.vertices;
    const std::size_t heaviest = w[0] >= greater(w[1], w[2]) ? 0 : w[1] >= w[2] ? 1 : 2;
    if (w[(heaviest + 1) % 3] + w[(heaviest + 2) % 3] == 0) return z_[v[heaviest]];
    for (std::size_t k = 0; k < 3; ++k) {
      if (w[k] != 0) continue;
      v[k] = v[heaviest];
      w[k] = w[heaviest] /= 2;
    }
    return mean_of(z_[v[0]], z_[v[1]], z_[v[2]], w);
  }

  std::array<W, 2> slopes_in(std::uint32_t t) const {
    const basic_mesh<point2>& mesh = search_.mesh();
    const std::array<point2, 2> shares = barycentric_slopes(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
    const W first = z_[mesh.corners[t][1]] - z_[mesh.corners[t][0]];
    const W second = z_[mesh.corners[t][2]] - z_[mesh.corners[t][0]];
    const auto along = [&](std::size_t a) {
      return W(first * static_cast<R>(shares[0][a]) + second * static_cast<R>(shares[1][a]));
    };
    return {along(0), along(1)};
  }

  /// For a place on the boundary. At a corner the held value doesn't change.
  std::array<W, 2> slopes_along(const mesh_place& place, const W& zero) const {
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (place.weights[k] == 0 || place.weights[next_corner(k)] == 0) continue;
      const std::uint32_t from = place.vertices[k];
      const std::uint32_t to = place.vertices[next_corner(k)];
      const point2& a = search_.mesh().points[from];
      const point2& b = search_.mesh().points[to];
      const W rise = z_[to] - z_[from];
      const double length = squared_distance(a, b);
      return {rise * static_cast<R>((b[0] - a[0]) / length), rise * static_cast<R>((b[1] - a[1]) / length)};
    }
    return {zero, zero};
  }

  mesh_search<point2> search_;
  repeats<std::uint32_t> repeated_;
  outside_rule<R, W> rule_;
  buffer<W> z_;
};

}  // namespace batten::detail
