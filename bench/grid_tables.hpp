// Seeded grids, and where to evaluate them.
#pragma once

#include "fields.hpp"

#include <batten/batten.hpp>

#include <cmath>
#include <cstddef>

namespace bench {

template <std::size_t N>
struct table {
  batten::grid_axes<N> x;
  numbers z;
  point_list<N> q;
};

/// `knots(a)` gives an axis.
template <std::size_t N, std::invocable<unsigned> Knots>
table<N> table_on(const Knots& knots, std::size_t queries) {
  table<N> t{{}, {}, point_list<N>(queries)};
  std::size_t nodes = 1;
  for (unsigned a = 0; a < N; ++a) {
    t.x[a] = knots(a);
    nodes *= t.x[a].size();
    const numbers along = queries_over(t.x[a], queries, 20 + a);
    for (std::size_t k = 0; k < queries; ++k) t.q[k][a] = along[k];
  }
  t.z = uniform(-1, 1, nodes, 3);
  return t;
}

template <std::size_t N>
auto uneven_table(std::size_t side, std::size_t queries = query_count) {
  return [=] { return table_on<N>([=](unsigned a) { return uneven_knots(side, 10 + a); }, queries); };
}

/// The steps aren't round numbers, so the knots are even only to rounding.
template <std::size_t N>
auto even_table(std::size_t side) {
  return [=] { return table_on<N>([=](unsigned a) { return batten::linspace(-1.0, 2.3 + a, side); }, query_count); };
}

}  // namespace bench
