// Values by the nearest of their sites.
#pragma once

#include "../../detail/callable.hpp"
#include "../../detail/geometry/nearest_kernel.hpp"
#include "repeats.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace batten::detail {

template <std::size_t N, real T, class V>
class nearest_sites {
  using C = wider_t<T, double>;
  using W = work_t<V, T>;

 public:
  static constexpr const char* name = "nearest_neighbour";

  void set_sites(const site_input<N, T, C>& sites, std::size_t values) {
    const trap_guard<C> guard;
    check_value_count(sites.size(), values, name);
    checked_sites<N, T, C> checked(sites, 1, name);
    units_ = checked.rescale();
    repeated_ = repeats<std::uint32_t>(checked.view());
    tree_ = kd_tree<C, N>(sites.size() - repeated_.list().size(), [&]<class Take>(const Take& take) {
      repeated_.for_each_distinct([&](std::uint32_t i) { take(checked.view()[i], i); });
    });
  }

  void set_values(const value_input<V, T>& values) { values_ = repeated_.template read_values<V, T>(values, name); }

  bool empty() const { return tree_.empty(); }
  std::size_t site_count() const { return repeated_.sites(); }

  std::size_t index(const std::array<T, N>& q) const {
    if (!is_finite_point(q)) refuse_point(name, q, single_query, " is not finite, so no site is nearest");
    std::uint32_t slot = 0;
    find(&q, 1, &slot);
    return tree_.id(slot);
  }

  void answer_block(const std::array<T, N>* q, std::size_t count, std::size_t /*first*/, W* out) const {
    std::uint32_t found[block_size];
    find(q, count, found);
    for (std::size_t k = 0; k < count; ++k) {
      const W& value = values_[tree_.id(found[k])];
      out[k] = is_finite_point(q[k]) ? value : filled_like(value, not_a_number<scalar_t<V, T>>());
    }
  }

  /// As in `weighs_sites`.
  template <callable<std::size_t, C> Take>
  bool weigh_sites(const std::array<T, N>& q, std::size_t /*index*/, const Take& take) const {
    if (is_finite_point(q)) take(index(q), C(1));
    return is_finite_point(q);
  }

 private:
  void find(const std::array<T, N>* q, std::size_t count, std::uint32_t* found) const {
    const trap_guard<C> guard;
    scratch<std::array<C, N>, 4096> finite(count);
    for (std::size_t k = 0; k < count; ++k) {
      finite.data()[k] = is_finite_point(q[k]) ? units_.applied(convert<std::array<C, N>>(q[k])) : std::array<C, N>{};
    }
    find_nearest(tree_, finite.data(), count, found);
  }

  axis_units<C, N> units_;
  kd_tree<C, N> tree_;
  repeats<std::uint32_t> repeated_;
  buffer<W> values_;
};

}  // namespace batten::detail
