// The engine of clough_tocher.
#pragma once

#include "mesh_surface.hpp"
#include "site_gradients.hpp"
#include "split_triangle.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace batten::detail {

template <real T, class V>
class cubic_surface : public mesh_surface<2, T, V> {
  using base = mesh_surface<2, T, V>;
  using typename base::C;
  using typename base::point;
  using typename base::query_result;
  using typename base::site;
  using typename base::Wide;

 public:
  using typename base::R;
  using typename base::W;
  static constexpr const char* name = "clough_tocher";

  W set_values(const value_input<V, T>& z) {
    const buffer<W> given = this->read_values(z);
    const basic_mesh<point>& mesh = this->mesh();
    const buffer<std::uint32_t> sites = value_sites(given);
    buffer<Wide> values(sites.size());
    for (std::size_t v = 0; v < values.size(); ++v) {
      if (!all_finite(given[sites[v]])) {
        // Leaving a site out would change the indices in the caller's triangles.
        report_not_finite<R>(given[sites[v]], "values", sites[v], error_sink(name),
                             this->is_given_ ? "" : non_finite_remedy);
      }
      values[v] = convert<Wide>(given[sites[v]]);
    }
    const auto slopes = gradient_equations<point>(this->search_).template solve<C, Wide>(values.view());
    buffer<bundle<Wide, 3>> corners(values.size());
    for (std::size_t v = 0; v < values.size(); ++v) corners[v] = {{values[v], slopes[v].part[0], slopes[v].part[1]}};

    buffer<bundle<Wide, 3>> mid_controls(mesh.corners.size());
    for (std::uint32_t t = 0; t < mid_controls.size(); ++t) {
      const split_triangle<C, Wide> element = element_of(t, corners.data());
      for (std::uint32_t k = 0; k < 3; ++k)
        mid_controls[t].part[k] = element.mid_control(k, static_cast<C>(skew_of(t, k)));
      if (!this->search_.is_sliver(t) && !all_finite(mid_controls[t] * C(64))) {
        refuse(name, "the surface overflows its type beside sites[", this->site_at(t, 0), "]; rescale the values");
      }
    }
    corners_ = std::move(corners);
    mid_controls_ = std::move(mid_controls);
    return given[sites[0]];
  }

  void answer_block(const site* p, std::size_t count, std::size_t first, W* out) const {
    const trap_guard<R> guard;
    const auto fetch = [&] BATTEN_INLINED(std::uint32_t t) {
      BATTEN_PREFETCH(&mid_controls_[t]);
      BATTEN_UNROLL
      for (const std::uint32_t v : this->mesh().corners[t]) BATTEN_PREFETCH(&corners_[v]);
    };
    const auto inside = [&](std::size_t k, std::uint32_t t, const corner_weights<point>& w, const point& /*q*/) {
      out[k] = value_in(t, w);
    };
    this->for_each_point(p, count, first, fetch, inside, [&](std::size_t k, const query_result& found) {
      out[k] = base::has_location(found) ? value_at(found.at) : this->by_rule(found);
    });
  }

  std::array<V, 2> gradient(const site& p) const {
    return this->gradient_by(p, [&](std::uint32_t t, const point& q) {
      const cubic_point found = partials_at(t, barycentric(this->mesh().cell(t), q));
      std::array<Wide, 3> partials;
      for (std::size_t k = 0; k < 3; ++k) partials[(found.first + k) % 3] = found.partials[k] * C(3);
      return this->linear_gradient(t, partials);
    });
  }

 private:
  /// For each vertex, a site that has its value. The repeated sites that cells use must agree.
  buffer<std::uint32_t> value_sites(const buffer<W>& given) const {
    buffer<std::uint32_t> sites = this->mesh().ids;
    const auto for_each_corner = [&]<class Fn>(const Fn& fn) {
      for (std::size_t t = 0; t < this->given_cells_.size(); ++t) {
        for (std::size_t k = 0; k < 3; ++k) fn(sites[this->mesh().corners[t][k]], this->given_cells_[t][k]);
      }
    };
    for_each_corner([](std::uint32_t& chosen, std::uint32_t own) { chosen = own; });
    for_each_corner([&](std::uint32_t chosen, std::uint32_t own) {
      if (!repeats<std::uint32_t>::same_value(given[chosen], given[own])) {
        repeats<std::uint32_t>::refuse_conflict(
            {max_of(chosen, own), min_of(chosen, own)}, given.view(), name,
            "; give both one value, or if the surface jumps there, use triangulated");
      }
    });
    return sites;
  }

  /// With its corners counted from `first`.
  BATTEN_INLINE split_triangle<C, Wide> element_of(std::uint32_t t, const bundle<Wide, 3>* all,
                                                   std::uint32_t first = 0) const {
    const triple& c = this->mesh().corners[t];
    const triple v{c[first], c[next_corner(first)], c[previous_corner(first)]};
    const point* const p = this->mesh().points.data();
    const bundle<Wide, 3>* const own[] = {all + v[0], all + v[1], all + v[2]};
    return {{p[v[0]], p[v[1]], p[v[2]]}, own, all[c[0]].part[0]};
  }

  /// A point, with the corners counted from the first of the side whose cubic holds it.
  struct cubic_point {
    std::uint32_t first;
    corner_weights<point> weights;
    std::array<Wide, 3> partials;
  };

  BATTEN_INLINE cubic_point partials_at(std::uint32_t t, const corner_weights<point>& w) const {
    const std::uint32_t i = side_opposite_least(w[0], w[1], w[2]);
    const corner_weights<point> rotated{w[i], w[next_corner(i)], w[previous_corner(i)]};
    const Wide* const own = mid_controls_[t].part;
    const Wide mid_controls[] = {own[i], own[next_corner(i)], own[previous_corner(i)]};
    return {i, rotated, element_of(t, corners_.data(), i).partials(mid_controls, rotated)};
  }

  /// In the textbook element, the normal derivative is linear along each side, which makes thin triangles swing. Ours
  /// is the derivative along the line between the two centroids, and on the boundary the one towards the side's middle.
  double skew_of(std::uint32_t t, std::uint32_t k) const {
    const side across = this->mesh().twin(t, k);
    if (across >= boundary_bit) return -0.5;
    const simplex<point> own = this->mesh().cell(t);
    const point& apex = this->mesh().corner(across / 4, previous_corner(across % 4));
    const auto det = [&](std::uint32_t corner) { return accurate_determinant(with_corner(own, corner, apex)); };
    const double skew =
        (2 * det(next_corner(k)) + det(k)) / (3 * (det(previous_corner(k)) - accurate_determinant(own)));
    return is_finite(skew) ? skew : -0.5;
  }

  BATTEN_NOINLINE W value_in(std::uint32_t t, const corner_weights<point>& w) const {
    const cubic_point found = partials_at(t, w);
    const auto term = [&] BATTEN_INLINED(
                          std::size_t k) { return Wide(found.partials[k] * static_cast<C>(found.weights[k])); };
    const Wide rise = term(0) + term(1) + term(2);
    return convert<W>(Wide(corners_[this->mesh().corners[t][0]].part[0] + rise));
  }

  W value_at(const typename base::location& at) const {
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (at.weights[next_corner(k)] + at.weights[previous_corner(k)] == 0)
        return convert<W>(corners_[this->mesh().corners[at.cell][k]].part[0]);
    }
    return value_in(at.cell, at.weights);
  }

  buffer<bundle<Wide, 3>> corners_;       ///< the value and the gradient at each vertex
  buffer<bundle<Wide, 3>> mid_controls_;  ///< of the sides of each triangle
};

}  // namespace batten::detail
