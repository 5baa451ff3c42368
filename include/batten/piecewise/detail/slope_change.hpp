// How a method that isn't linear in y responds to a small change of its samples, as a grid's gradient needs.
#pragma once

#include "secants.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten::detail {

/// A number, and the rate at which it changes.
template <real R>
using changing = bundle<R, 2>;

/// What has the sign that the number will have after a small change.
template <real R>
constexpr R leaning(const changing<R>& a, const R& doubt = 0) {
  return magnitude(a.part[0]) > doubt ? a.part[0] : a.part[1];
}

/// `slope_changes(secants, k)` gets changing secants, and writes the rate of each slope to its second part. At a crease
/// that is the rate on the side that the change leads to.
template <class M>
concept has_slope_changes = requires(const M m, const secants<double, std::array<double, 2>>& s,
                                     std::span<changing<double>> k) { m.slope_changes(s, k); };

/// The method whose pieces, through changing samples, have the rate of M's pieces as their second part.
template <has_slope_changes M>
struct change_of : piecewise_defaults {
  static constexpr const char* name = M::name;
  static constexpr int degree = M::degree;
  static constexpr std::size_t reach = M::reach;
  static constexpr std::size_t spare = 1;
  static constexpr bool reads_doubt = true;

  M method;

  template <real C, class V>
  void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, spare_room<C, V> /*spare*/) const {
    method.slope_changes(s, k);
  }
};

/// Changing samples come from interpolating along other axes, so their doubt is this many times that of given ones.
inline constexpr int doubt_of_results = 4;

}  // namespace batten::detail
