// The value of the closest site, in any dimension.
#pragma once

#include "../detail/geometry/nearest_kernel.hpp"
#include "detail/field.hpp"
#include "detail/repeats.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace batten {

/// The value at the site nearest by Euclidean distance. A tie goes to the lowest index; for float and double, distances
/// are compared exactly. Values may be NaN or infinite. A query that isn't finite gives NaN. Built in O(n log n); a
/// query is about O(log n). See detail::field for the values.
template <std::size_t N, detail::real T = double, class V = T>
class nearest_neighbour : public detail::field<nearest_neighbour<N, T, V>, N, T, V> {
  using C = detail::wider_t<T, double>;
  using tree = detail::kd_tree<C, N>;

 public:
  nearest_neighbour() = default;

  nearest_neighbour(const detail::site_input<N, T, C>& sites, const detail::value_input<V, T>& values) {
    detail::check_value_count(sites.size(), values.size(), name);
    const detail::checked_sites<N, T, C> checked(sites, 1, name);
    state_.repeated = detail::repeats<std::uint32_t>(checked.view());
    state_.index = tree(sites.size() - state_.repeated.list().size(), [&]<class Take>(const Take& take) {
      state_.repeated.for_each_distinct([&](std::uint32_t i) { take(checked.view()[i], i); });
    });
    update(values);
  }

  /// The index of the nearest site, as the caller gave them.
  [[nodiscard]] std::size_t index(const detail::point_input<T, N>& p) const {
    const std::array<T, N>& q = this->admitted(p);
    if (!detail::is_finite_point(q)) {
      detail::refuse_point(name, q, detail::lone_query, " is not finite, so no site is nearest");
    }
    std::uint32_t slot = 0;
    find(&q, 1, &slot);
    return state_.index.id(slot);
  }

  /// New values at the same sites. After an error nothing has changed.
  void update(const detail::value_input<V, T>& values) {
    require_built();
    state_.values = state_.repeated.template read_values<V, T>(values, name);
  }

 private:
  friend class detail::field<nearest_neighbour, N, T, V>;
  using W = detail::work_t<V, T>;
  static constexpr const char* name = "nearest_neighbour";

  struct state {
    tree index;
    detail::repeats<std::uint32_t> repeated;
    detail::buffer<W> values;
  };

  void require_built() const {
    if (state_.index.empty()) detail::refuse_empty(name);
  }

  void find(const std::array<T, N>* q, std::size_t count, std::uint32_t* found) const {
    detail::scratch<std::array<C, N>, 8192> finite(count);
    for (std::size_t k = 0; k < count; ++k) {
      finite.data()[k] = detail::is_finite_point(q[k]) ? detail::convert<std::array<C, N>>(q[k]) : std::array<C, N>{};
    }
    detail::find_nearest(state_.index, finite.data(), count, found);
  }

  void answer_block(const std::array<T, N>* q, std::size_t count, std::size_t /*first*/, W* out) const {
    std::uint32_t found[detail::block_size];
    find(q, count, found);
    for (std::size_t k = 0; k < count; ++k) {
      const W& value = state_.values[state_.index.id(found[k])];
      out[k] = detail::is_finite_point(q[k])
                   ? value
                   : detail::filled_like(value, detail::not_a_number<detail::scalar_t<V, T>>());
    }
  }

  detail::all_or_nothing<state> state_;
};

BATTEN_DEDUCE_FROM_SITES(nearest_neighbour, detail::ignored);

}  // namespace batten
