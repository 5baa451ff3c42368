// The gradients at the vertices that minimise the summed squared second derivative along the edges (Nielson, 1983).
#pragma once

#include "../../../core/detail/value/each_part.hpp"
#include "../../../detail/algebra/dot.hpp"
#include "../../../detail/callable.hpp"
#include "mesh_search.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Along an edge the surface is the Hermite cubic h with the end slopes `a = t·g` and `b = t·g'`, for which
/// `∫ h''² = 4 (a² + a b + b² - 3 p (a + b) + 3 p²) / L`. So at the minimum, `Σ t (2 t·g + t·g' - 3 p) / L = 0` at each
/// vertex, over its edges of direction t, length L and secant p, with g' at the far end. Edges that only slivers have
/// are left out.
template <std::same_as<point2> Point>
class gradient_equations {
 public:
  explicit gradient_equations(const mesh_search<Point>& search)
      : points_(search.mesh().points.view()), starts_(points_.size() + 2) {
    for_each_edge(search, [&](std::uint32_t from, std::uint32_t /*to*/) { ++starts_[from + 2]; });
    for (std::size_t v = 2; v < starts_.size(); ++v) starts_[v] += starts_[v - 1];
    ends_ = buffer<std::uint32_t>(starts_.back());
    edges_ = buffer<edge>(starts_.back());
    for_each_edge(search, [&](std::uint32_t from, std::uint32_t to) { ends_[starts_[from + 1]++] = to; });
    for (std::size_t v = 0; v < points_.size(); ++v) invert_block(v);
  }

  /// By Gauss and Seidel's sweeps. Each takes the error to about a quarter, whatever the shape of the mesh, as the
  /// matrix lies between a half and three halves of its diagonal blocks. Their number is fixed, so that no
  /// large value, or part of one, ends them early for the rest.
  template <real R, working_value<R> W>
  buffer<bundle<W, 2>> solve(std::span<const W> z) const {
    using slopes = bundle<W, 2>;
    const W zero = filled_like(z[0], R(0));
    const auto weighted = [&] BATTEN_INLINED(std::size_t e, const W& amount) {
      return slopes{{amount * static_cast<R>(edges_[e].weight[0]), amount * static_cast<R>(edges_[e].weight[1])}};
    };
    buffer<slopes> rhs(z.size());
    buffer<slopes> g(z.size());
    for (std::size_t v = 0; v < z.size(); ++v) {
      slopes sum{{zero, zero}};
      for (std::size_t e = starts_[v]; e < starts_[v + 1]; ++e) sum = sum + weighted(e, z[ends_[e]] - z[v]);
      rhs[v] = sum * R(3);
      g[v] = sum * R(2);  // right for a plane
    }
    for (int sweep = 0; sweep < 24; ++sweep) {
      for (std::size_t v = 0; v < z.size(); ++v) {
        slopes next = rhs[v];
        for (std::size_t e = starts_[v]; e < starts_[v + 1]; ++e) {
          const slopes& other = g[ends_[e]];
          next = next - weighted(e, other.part[0] * static_cast<R>(edges_[e].along[0]) +
                                        other.part[1] * static_cast<R>(edges_[e].along[1]));
        }
        g[v] = next;
      }
    }
    return g;
  }

 private:
  struct edge {
    Point along;   ///< from the vertex to the far end
    Point weight;  ///< of `3 rise - along · g'` in the gradient
  };

  /// From each of its two ends.
  template <callable<std::uint32_t, std::uint32_t> Fn>
  static void for_each_edge(const mesh_search<Point>& search, const Fn& fn) {
    const basic_mesh<Point>& mesh = search.mesh();
    for (std::uint32_t t = 0; t < mesh.corners.size(); ++t) {
      for (std::uint32_t k = 0; k < 3 && !search.is_sliver(t); ++k) {
        fn(mesh.corners[t][k], mesh.corners[t][next_corner(k)]);
        if (mesh.twin(t, k) >= boundary_bit) fn(mesh.corners[t][next_corner(k)], mesh.corners[t][k]);
      }
    }
  }

  /// Its 2 by 2 block is inverted along and across its shortest edge, which may outweigh the others by any amount.
  void invert_block(std::size_t v) {
    const std::span<edge> own = edges_.view().subspan(starts_[v], starts_[v + 1] - starts_[v]);
    if (own.empty()) return;
    const auto width = [](const edge& one) { return std::abs(one.along[0]) + std::abs(one.along[1]); };
    const edge* shortest = own.data();
    for (std::size_t j = 0; j < own.size(); ++j) {
      own[j].along = offset(points_[v], points_[ends_[starts_[v] + j]]);
      shortest = width(own[j]) < width(*shortest) ? &own[j] : shortest;
    }
    const double scale = unit_scale(width(*shortest));
    const Point axis = unit_vector(shortest->along);
    double block[3] = {};
    for (edge& one : own) {
      const double u = inner_product(axis, one.along) * scale;
      const double w = &one == shortest ? 0 : cross(axis, one.along) * scale;
      const double inverse_length = 1 / std::sqrt(u * u + w * w);
      one.weight = {u * inverse_length * inverse_length * inverse_length,
                    w * inverse_length * inverse_length * inverse_length};
      block[0] += one.weight[0] * u;
      block[1] += one.weight[0] * w;
      block[2] += one.weight[1] * w;
    }
    const double factor = scale / 2 / (block[0] * block[2] - block[1] * block[1]);
    for (edge& one : own) {
      const double u = (block[2] * one.weight[0] - block[1] * one.weight[1]) * factor;
      const double w = (block[0] * one.weight[1] - block[1] * one.weight[0]) * factor;
      one.weight = {u * axis[0] - w * axis[1], u * axis[1] + w * axis[0]};
    }
  }

  std::span<const Point> points_;
  std::vector<std::size_t> starts_;  ///< of each vertex's edges
  buffer<std::uint32_t> ends_;
  buffer<edge> edges_;
};

}  // namespace batten::detail
