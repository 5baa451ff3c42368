// Values that are linear in each cell of a mesh.
#pragma once

#include "../../../detail/callable.hpp"
#include "../weighted_mean.hpp"
#include "mesh_surface.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace batten::detail {

template <std::size_t N, real T, class V>
class flat_surface : public mesh_surface<N, T, V> {
  using base = mesh_surface<N, T, V>;
  using typename base::point;
  using typename base::query_result;
  using typename base::site;

 public:
  using typename base::R;
  using typename base::W;
  static constexpr const char* name = N == 2 ? "triangulated" : "triangulated_3d";

  /// Where repeated sites have different values, the values stay in the caller's order, and each cell reads its own.
  const W& set_values(const value_input<V, T>& z) {
    buffer<W> given = this->read_values(z);
    const bool differ = this->repeated_.first_that_differs(std::as_const(given).view()) != nullptr;
    z_ = differ ? std::move(given) : this->by_vertex(given);
    repeats_differ_ = differ;
    return z_[sources()[0][0]];
  }

  void answer_block(const site* p, std::size_t count, std::size_t first, W* out) const {
    const trap_guard<R> guard;
    const corner_list<N>* const corners = sources();
    const auto fetch = [&] BATTEN_INLINED(std::uint32_t cell) {
      BATTEN_UNROLL
      for (const std::uint32_t v : corners[cell]) BATTEN_PREFETCH(&z_[v]);
    };
    const auto inside = [&] BATTEN_INLINED(std::size_t k, std::uint32_t cell, const corner_weights<point>& w,
                                           const point&) {
      out[k] =
          weighted_mean<false, R>(w.data(), N + 1, [&](std::size_t j) -> const W& { return z_[corners[cell][j]]; });
    };
    this->for_each_point(p, count, first, fetch, inside, [&](std::size_t k, const query_result& found) {
      const auto value = [&](std::size_t j) -> const W& { return z_[corners[found.at.cell][j]]; };
      out[k] = base::has_location(found) ? weighted_mean<true, R>(found.at.weights.data(), N + 1, value)
                                         : this->by_rule(found);
    });
  }

  std::array<V, N> gradient(const site& p) const {
    return this->gradient_by(p, [&](std::uint32_t cell, const point& /*q*/) {
      std::array<typename base::Wide, N + 1> values;
      for (std::size_t k = 0; k <= N; ++k) values[k] = convert<typename base::Wide>(z_[sources()[cell][k]]);
      return this->linear_gradient(cell, values);
    });
  }

  void weigh(const site& p, std::array<std::size_t, N + 1>& indices, std::array<T, N + 1>& weights) const {
    const query_result found = without_traps<R>([&] { return this->find(p); });
    for (std::size_t k = 0; k <= N && found.rule != outside_kind::fill; ++k) {
      const std::uint32_t own = this->site_at(found.at.cell, k);
      const std::uint32_t lowest = this->mesh().ids[this->mesh().corners[found.at.cell][k]];
      indices[k] = repeats_differ_ && !repeats<std::uint32_t>::same_value(z_[own], z_[lowest]) ? own : lowest;
      weights[k] = found.rule == outside_kind::nan ? not_a_number<T>() : static_cast<T>(found.at.weights[k]);
    }
  }

  /// As in `weighs_sites`.
  template <callable<std::size_t, double> Take>
  bool weigh_sites(const site& p, std::size_t index, const Take& take) const {
    const query_result found = this->find(p, index);
    for (std::size_t k = 0; k <= N && base::has_location(found); ++k)
      take(this->site_at(found.at.cell, k), found.at.weights[k]);
    return found.rule != outside_kind::nan;
  }

 private:
  /// Where in z_ the corners of each cell have their values.
  const corner_list<N>* sources() const {
    return repeats_differ_ ? this->given_cells_.data() : this->mesh().corners.data();
  }

  buffer<W> z_;
  bool repeats_differ_ = false;
};

}  // namespace batten::detail
