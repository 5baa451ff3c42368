// The engine of natural_neighbour.
#pragma once

#include "../../../detail/callable.hpp"
#include "../weighted_mean.hpp"
#include "mesh_surface.hpp"
#include "sibson_weights.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

template <real T, class V>
class sibson_surface : public mesh_surface<2, T, V> {
  using base = mesh_surface<2, T, V>;
  using typename base::point;
  using typename base::query_result;
  using typename base::site;

 public:
  using typename base::R;
  using typename base::W;
  static constexpr const char* name = "natural_neighbour";

  const W& set_values(const value_input<V, T>& z) {
    if (triangles_.size() == 0) triangles_ = with_angles(this->mesh());
    z_ = this->by_vertex(this->read_values(z));
    return z_[0];
  }

  void answer_block(const site* p, std::size_t count, std::size_t first, W* out) const {
    const trap_guard<R> guard;
    const auto use = [&](std::size_t k, const std::uint32_t* vertices, const double* weights, std::size_t n) {
      out[k] = weighted_mean<true, R>(weights, n, [&](std::size_t j) -> const W& { return z_[vertices[j]]; });
    };
    const std::size_t together = min_of<std::size_t>(count, 64);
    sibson_weights<point> group(this->mesh().points.data(), triangles_.data(), together);
    const auto fetch = [&] BATTEN_INLINED(std::uint32_t t) {
      BATTEN_PREFETCH(triangles_[t].corner);
      BATTEN_PREFETCH(&triangles_[t].twin_cotangent[2]);
      BATTEN_UNROLL
      for (const std::uint32_t v : this->mesh().corners[t]) BATTEN_PREFETCH(&z_[v]);
    };
    const auto inside = [&] BATTEN_INLINED(std::size_t k, std::uint32_t t, const corner_weights<point>& w,
                                           const point& q) {
      group.add(k, t, w, q);
      if (group.size() == together) group.finish(use);
    };
    this->for_each_point(p, count, first, fetch, inside, [&](std::size_t k, const query_result& found) {
      base::has_location(found) ? weigh(found.at, k, use) : static_cast<void>(out[k] = this->by_rule(found));
    });
    group.finish(use);
  }

  /// As in `weighs_sites`.
  template <callable<std::size_t, double> Take>
  bool weigh_sites(const site& p, std::size_t index, const Take& take) const {
    const query_result found = this->find(p, index);
    if (!base::has_location(found)) return found.rule != outside_kind::nan;
    weigh(found.at, 0, [&](std::size_t /*tag*/, const std::uint32_t* vertices, const double* weights, std::size_t n) {
      for (std::size_t j = 0; j < n; ++j) take(this->mesh().ids[vertices[j]], weights[j]);
    });
    return true;
  }

 private:
  /// At a site, and on the boundary, the weights are the triangle's.
  template <callable<std::size_t, const std::uint32_t*, const double*, std::size_t> Use>
  BATTEN_NOINLINE void weigh(const typename base::location& at, std::size_t tag, const Use& use) const {
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (at.weights[previous_corner(k)] == 0 &&
          (at.weights[k] == 0 || this->mesh().twin(at.cell, k) >= boundary_bit)) {
        return use(tag, this->mesh().corners[at.cell].data(), at.weights.data(), 3);
      }
    }
    sibson_weights<point> alone(this->mesh().points.data(), triangles_.data(), 1);
    alone.add(tag, at.cell, at.weights, at.position);
    alone.finish(use);
  }

  buffer<angled_triangle> triangles_;
  buffer<W> z_;
};

}  // namespace batten::detail
