// The engine of natural_neighbour.
#pragma once

#include "../weighted_mean.hpp"
#include "mesh_frame.hpp"
#include "sibson_weights.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>

namespace batten::detail {

template <real T, class V>
class sibson_surface : public mesh_frame<2, T, V> {
  using frame = mesh_frame<2, T, V>;
  using typename frame::answer;
  using typename frame::point;
  using typename frame::site;

 public:
  using typename frame::R;
  using typename frame::W;
  static constexpr const char* name = "natural_neighbour";

  const W& set_values(const value_input<V, T>& z) {
    z_ = this->by_vertex(this->read_values(z));
    return z_[0];
  }

  void answer_block(const site* p, std::size_t count, std::size_t first, W* out) const {
    const trap_guard<R> guard;
    const basic_mesh<point>& mesh = this->mesh();
    const auto fetch = [&] BATTEN_INLINED(std::uint32_t t) {
      BATTEN_UNROLL
      for (std::uint32_t k = 0; k < 3; ++k) {
        const std::uint32_t next = mesh.twin(t, k) < unsound ? mesh.twin(t, k) / 4 : t;
        BATTEN_PREFETCH(&z_[mesh.corners[t][k]]);
        BATTEN_PREFETCH(&mesh.corners[next]);
        BATTEN_PREFETCH(&mesh.twins[3 * std::size_t{next}]);
      }
    };
    const auto mean_into = [&](std::size_t k) {
      return [this, to = out + k](const std::uint32_t* vertices, const double* weights, std::size_t n) {
        *to = weighted_mean<true, R>(weights, n, [&](std::size_t j) -> const W& { return z_[vertices[j]]; });
      };
    };
    const auto inside = [&](std::size_t k, std::uint32_t t, const corner_weights<point>& w, const point& q) {
      with_weights(t, w, q, mean_into(k));
    };
    this->for_each_point(p, count, first, fetch, inside, [&](std::size_t k, const answer& found) {
      frame::has_place(found) ? with_weights(found.at, mean_into(k)) : static_cast<void>(out[k] = this->by_rule(found));
    });
  }

  /// As in `weighs_sites`.
  template <std::invocable<std::size_t, double> Take>
  bool weigh_sites(const site& p, std::size_t index, const Take& take) const {
    const answer found = this->find(p, index);
    if (!frame::has_place(found)) return found.rule != outside_kind::nan;
    with_weights(found.at, [&](const std::uint32_t* vertices, const double* weights, std::size_t n) {
      for (std::size_t j = 0; j < n; ++j) take(this->mesh().ids[vertices[j]], weights[j]);
    });
    return true;
  }

 private:
  template <std::invocable<const std::uint32_t*, const double*, std::size_t> Use>
  BATTEN_NOINLINE void with_weights(std::uint32_t t, const corner_weights<point>& linear, const point& q,
                                    const Use& use) const {
    for (std::size_t room = 32;; room *= 8) {
      sibson_weights<point> around(room);
      if (around.find(this->mesh(), t, linear, q)) return use(around.vertices(), around.weights(), around.count);
    }
  }

  /// At a site, and on the boundary, the weights are the triangle's.
  template <std::invocable<const std::uint32_t*, const double*, std::size_t> Use>
  void with_weights(const typename frame::place& at, const Use& use) const {
    bool is_linear = false;
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (at.weights[previous_corner(k)] != 0) continue;
      is_linear = is_linear || at.weights[k] == 0 || this->mesh().twin(at.cell, k) >= unsound;
    }
    is_linear ? use(this->mesh().corners[at.cell].data(), at.weights.data(), 3)
              : with_weights(at.cell, at.weights, at.spot, use);
  }

  buffer<W> z_;
};

}  // namespace batten::detail
