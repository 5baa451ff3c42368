// What every surface on a mesh holds besides its values: the caller's sites, the search, and the outside rule.
#pragma once

#include "../../../detail/algebra/dot.hpp"
#include "../../../detail/callable.hpp"
#include "delaunay_builder.hpp"
#include "given_mesh.hpp"
#include "tetrahedra_builder.hpp"
#include "walk_kernel.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T, class V>
class mesh_surface {
 public:
  using point = typename exact_point<N, T>::type;
  using site = std::array<T, N>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;
  using location = mesh_location<point>;

  /// As in a placement, `extend` stands for inside. Under `hold` the location is the nearest point of the boundary.
  struct query_result {
    outside_kind rule;
    location at;
  };

  /// `cells` is empty for the Delaunay mesh. Call set_rule() once there are values.
  void set_sites(const site_input<N, T, double>& sites, std::size_t values, std::vector<corner_list<N>> cells,
                 const char* who) {
    who_ = who;
    check_value_count(sites.size(), values, who);
    check_site_count(sites.size(), N + 1, who);
    std::vector<bool> used(cells.empty() ? 0 : sites.size());
    for (const corner_list<N>& cell : cells) {
      for (const std::uint32_t i : cell) used[i] = true;
    }
    const auto is_used = [&](std::size_t i) { return used.empty() || used[i]; };
    checked_sites<N, T, double> checked(sites, N + 1, who, "sites", is_used);
    const mesh_precision precision{static_cast<double>(epsilon<T>()), data_epsilon<double>(checked.view())};
    units_ = checked.rescale();
    repeated_ =
        repeats<std::uint32_t>(checked.view(), [&](std::size_t i) { return is_finite_point(checked.view()[i]); });
    for (const auto& r : repeated_.list()) {
      if (!is_used(r.first) && used[r.site]) used[r.first] = true;  // a vertex goes by its lowest index
    }
    std::vector<std::uint32_t> distinct;
    distinct.reserve(sites.size());
    repeated_.for_each_distinct([&](std::uint32_t i) {
      if (is_used(i)) distinct.push_back(i);
    });

    basic_mesh<point> mesh(checked.view(), buffer<std::uint32_t>(distinct),
                           cells.empty() && N == 2 ? 2 * distinct.size() : cells.size());
    is_given_ = !cells.empty();
    if (is_given_) {
      give_cells(mesh, repeated_, cells);
    } else if constexpr (N == 2) {
      delaunay_builder<point>::triangulate(mesh, who);
    } else {
      tetrahedra_builder<point>::triangulate(mesh, who);
    }
    if (!repeated_.list().empty()) given_cells_ = std::move(cells);
    search_ = {std::move(mesh), !is_given_, precision, units_.applied({}), who};
  }

  void check_rule(const outside_for<V>& rule, const char* who) const {
    const auto& one = left_of(rule);
    const auto& other = right_of(rule);
    if (one.kind != other.kind || one.kind > outside_kind::hold || other.number > one.number ||
        one.number > other.number) {
      refuse(who, "outside a mesh the rule is one of outside::error, outside::nan, outside::fill and outside::hold");
    }
  }

  /// `like` is any one of the values.
  void set_rule(const outside_for<V>& rule, const W& like) {
    rule_ = outside_rule<R, W>::template from<V, T>(rule, like, who_);
  }

  bool empty() const { return mesh().points.size() == 0; }
  std::size_t site_count() const { return repeated_.sites(); }
  const outside_rule<R, W>& rule() const { return rule_; }

 protected:
  const basic_mesh<point>& mesh() const { return search_.mesh(); }

  /// The values in the caller's order. In the Delaunay mesh, repeated sites must have equal values.
  buffer<W> read_values(const value_input<V, T>& z) const {
    return is_given_ ? repeats<std::uint32_t>(site_count()).template read_values<V, T>(z, who_)
                     : repeated_.template read_values<V, T>(z, who_);
  }

  buffer<W> by_vertex(const buffer<W>& given) const {
    buffer<W> values(mesh().ids.size());
    for (std::size_t v = 0; v < values.size(); ++v) values[v] = given[mesh().ids[v]];
    return values;
  }

  /// The caller's index of a corner. Of repeated sites in a mesh of the caller's, it is the one that the cell names.
  std::uint32_t site_at(std::uint32_t cell, std::size_t k) const {
    return given_cells_.empty() ? mesh().ids[mesh().corners[cell][k]] : given_cells_[cell][k];
  }

  point scaled(const site& p) const { return units_.applied(convert<point>(p)); }

  /// Calls `fetch(cell)` for each point, and then `inside(k, cell, weights, scaled point)` for each that is clearly
  /// inside a cell, or else `fallback(k, query_result)`.
  template <callable<std::uint32_t> Fetch, class Inside, callable<std::size_t, query_result> Fallback>
  BATTEN_INLINE void for_each_point(const site* p, std::size_t count, std::size_t first, const Fetch& fetch,
                                    const Inside& inside, const Fallback& fallback) const {
    constexpr std::size_t max_block = N == 2 ? block_size : block_size / 2;  // for the stack's sake
    point q[max_block];
    walk_result<point> walked[max_block];
    BATTEN_PARTLY_FILLED(q);
    for (std::size_t done = 0; done < count; done += max_block) {
      const std::size_t n = min_of(max_block, count - done);
      for (std::size_t k = 0; k < n; ++k) q[k] = scaled(p[done + k]);
      walk_block(search_, q, n, walked);
      for (std::size_t k = 0; k < n; ++k) fetch(walked[k].cell);
      for (std::size_t k = 0; k < n; ++k) {
        corner_weights<point> w = walked[k].determinants;
        if (walked[k].is_inside && is_finite(w[0])) [[likely]] {
          double total = w[0];
          BATTEN_UNROLL
          for (std::size_t j = 1; j <= N; ++j) total += w[j];
          const double inverse_total = 1 / total;
          BATTEN_UNROLL
          for (double& weight : w) weight *= inverse_total;
          inside(done + k, walked[k].cell, w, q[k]);
        } else {
          fallback(done + k, find(p[done + k], walked[k].cell, first == single_query ? first : first + done + k));
        }
      }
    }
  }

  query_result find(const site& p, std::size_t index = single_query) const {
    const point q = scaled(p);
    return find(p, search_.hints().hint(search_.hints().top_cell(q), q), index);
  }

  static bool has_location(const query_result& found) {
    return found.rule == outside_kind::extend || found.rule == outside_kind::hold;
  }

  /// For a result that has no location.
  W by_rule(const query_result& found, bool is_slope = false) const {
    if (found.rule == outside_kind::nan) return filled_like(rule_.fill[0], not_a_number<R>());
    return is_slope ? filled_like(rule_.fill[0], R(0)) : rule_.fill[0];
  }

  /// `slopes(cell, point)` gives those of the surface in a cell, in the wide type. Under `hold`, what counts is their
  /// part along the edge or the face that holds the location, and at a corner nothing does.
  template <callable<std::uint32_t, point> Slopes>
  std::array<V, N> gradient_by(const site& p, const Slopes& slopes) const {
    return without_traps<R>([&] {
      const query_result found = find(p);
      std::array<Wide, N> all;
      all.fill(convert<Wide>(by_rule(found, true)));
      if (found.rule == outside_kind::extend) all = slopes(found.at.gradient_cell, found.at.position);
      if (found.rule == outside_kind::hold) {
        all = along_boundary(found.at, scaled(p), slopes(found.at.gradient_cell, found.at.position), all[0]);
      }
      std::array<V, N> result;
      for (std::size_t a = 0; a < N; ++a) result[a] = convert<V>(Wide(all[a] / static_cast<C>(units_.unit[a])));
      return result;
    });
  }

  /// The gradient of the linear function that has these values at the corners of a cell.
  std::array<Wide, N> linear_gradient(std::uint32_t cell, const std::array<Wide, N + 1>& at_corners) const {
    const simplex<point> gradients = barycentric_gradients(mesh().cell(cell));
    const auto term = [&](std::size_t k, std::size_t a) {
      return Wide((at_corners[k] - at_corners[0]) * static_cast<C>(gradients[k][a]));
    };
    std::array<Wide, N> slopes;
    for (std::size_t a = 0; a < N; ++a) {
      slopes[a] = term(1, a);
      for (std::size_t k = 2; k <= N; ++k) slopes[a] = slopes[a] + term(k, a);
    }
    return slopes;
  }

  const char* who_ = "";
  mesh_search<point> search_;
  repeats<std::uint32_t> repeated_;
  std::vector<corner_list<N>> given_cells_;  ///< the caller's cells, if they have repeated sites among their corners
  bool is_given_ = false;

 private:
  BATTEN_NOINLINE query_result find(const site& p, std::uint32_t start, std::size_t index) const {
    if (has_nan(p)) return {outside_kind::nan, {}};
    const outside_kind rule = rule_.left;
    const location at = search_.locate(scaled(p), start, rule == outside_kind::hold);
    if (!at.inside && rule == outside_kind::error) {
      refuse_point(who_, p, index,
                   " is outside the mesh; pass an outside rule, such as outside::hold or outside::nan, to allow it");
    }
    return {at.inside ? outside_kind::extend : rule, at};
  }

  /// Projects the slopes onto the tangents along which the location can move as q does, orthogonalised by Gram-Schmidt.
  /// Those lead to the corners that have weight, and then to any that q is perpendicular to, as above an edge within a
  /// flat face.
  std::array<Wide, N> along_boundary(const location& at, const point& q, const std::array<Wide, N>& slopes,
                                     const Wide& zero) const {
    const simplex<point> cell = mesh().cell(at.cell);
    std::size_t start = 0;
    while (start < N && at.weights[start] == 0) ++start;
    std::array<Wide, N> projected;
    projected.fill(zero);
    point previous{};
    for (std::size_t pass = 0, tangents = 0; pass < 2 * (N + 1) && tangents + 1 < N; ++pass) {
      const std::size_t k = pass % (N + 1);
      if (k == start || (at.weights[k] != 0) != (pass <= N)) continue;
      point tangent = offset(cell[start], cell[k]);
      const double overlap = inner_product(tangent, previous);
      for (std::size_t a = 0; a < N; ++a) tangent[a] -= overlap * previous[a];
      if (pass > N && !search_.is_perpendicular(tangent, offset(at.position, q))) continue;
      previous = unit_vector(tangent);
      for (std::size_t j = 0; j < N * N; ++j) {
        projected[j / N] = projected[j / N] + slopes[j % N] * static_cast<C>(previous[j / N] * previous[j % N]);
      }
      ++tangents;
    }
    return projected;
  }

  axis_units<double, N> units_;
  outside_rule<R, W> rule_;
};

}  // namespace batten::detail
