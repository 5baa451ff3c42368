// The areas that a query's Voronoi cell takes from those of its neighbours (Sibson, 1981).
//
// A site's weight is `area(V(q) ∩ V(site)) / area(V(q))`, where V(site) is its cell before q is inserted. The usual way
// finds those areas from circumcentres, which go to infinity as q nears an edge.
//
// The triangles whose circles hold the query make a polygon, which is the cavity of Bowyer and Watson. With the query
// as the origin, the area taken from the site at u is a sum over the edges from u to any v in that polygon, of
// `v · (v - u)` times the cotangents of the angles opposite the edge: less that at the query, for an edge of the
// outline. So no centre of a circle is ever formed, and a query on an edge is nothing special.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/limits.hpp"
#include "mesh_search.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// A triangle with all that is needed of it side by side.
struct angled_triangle {
  std::uint32_t corner[3];
  side twin[3];
  double cotangent[3],
      twin_cotangent[3];  ///< the cotangents of the angles opposite each side, in it and in its neighbour
};

template <std::same_as<point2> Point>
buffer<angled_triangle> with_angles(const basic_mesh<Point>& mesh) {
  buffer<angled_triangle> all(mesh.corners.size());
  for (std::uint32_t t = 0; t < all.size(); ++t) {
    const simplex<Point> p = mesh.cell(t);
    const double det = accurate_determinant(p);
    for (std::uint32_t k = 0; k < 3; ++k) {
      const Point& apex = p[previous_corner(k)];
      all[t].corner[k] = mesh.corners[t][k];
      all[t].twin[k] = mesh.twin(t, k);
      all[t].cotangent[k] = inner_product(offset(apex, p[k]), offset(apex, p[next_corner(k)])) / det;
    }
  }
  for (angled_triangle& one : all.view()) {
    for (std::size_t k = 0; k < 3; ++k)
      one.twin_cotangent[k] = one.twin[k] < boundary_bit ? all[one.twin[k] / 4].cotangent[one.twin[k] % 4] : 0;
  }
  return all;
}

/// Several queries grow their polygons through one queue of triangles, with no branch that depends on a query. So a
/// triangle has been fetched by the time that its turn comes.
template <std::same_as<point2> Point>
class sibson_weights {
 public:
  static constexpr std::size_t usual_capacity = 24;

  /// For up to that many queries, with room for that many neighbours each.
  sibson_weights(const Point* points, const angled_triangle* triangles, std::size_t queries,
                 std::size_t capacity = usual_capacity)
      : points_(points),
        triangles_(triangles),
        capacity_(static_cast<std::uint32_t>(capacity)),
        query_storage_(queries),
        vertex_storage_(queries * capacity),
        area_storage_(queries * capacity),
        queue_storage_(queries * capacity) {}

  std::size_t size() const { return count_; }

  /// A q in triangle t, where it has those barycentric weights. They are also the result if its polygon can't be told
  /// from the boundary. `tag` comes back with the result.
  BATTEN_INLINE void add(std::size_t tag, std::uint32_t t, const corner_weights<Point>& linear, const Point& q) {
    const std::uint32_t first = count_ * capacity_;
    const angled_triangle& own = triangles_[t];
    query& one = queries_[count_] = {q, linear, tag, t, first + 3, 0};
    Point p[3];
    BATTEN_UNROLL
    for (std::uint32_t k = 0; k < 3; ++k) {
      p[k] = offset(q, points_[vertices_[first + k] = own.corner[k]]);
      areas_[first + k] = 0;
    }
    BATTEN_UNROLL
    for (std::uint32_t k = 0; k < 3; ++k) {
      visit_edge(one, own, k, {own.twin[k], count_, first + k, first + (k + 1) % 3, 0}, p[k], p[(k + 1) % 3]);
    }
    ++count_;
  }

  /// Calls `use(tag, vertices, weights, count)` for each query that was added, and forgets them.
  template <callable<std::size_t, const std::uint32_t*, const double*, std::size_t> Use>
  BATTEN_NOINLINE void finish(const Use& use) {
    grow();
    for (std::size_t i = 0; i < count_; ++i) {
      const query& one = queries_[i];
      const std::size_t neighbours = one.end - i * capacity_;
      if (neighbours == capacity_) [[unlikely]] {
        sibson_weights wider(points_, triangles_, 1, std::size_t{16} * capacity_);
        wider.add(one.tag, one.triangle, one.linear, one.q);
        wider.finish(use);
        continue;
      }
      const std::uint32_t* const vertices = vertices_ + i * capacity_;
      double* const areas = areas_ + i * capacity_;
      double total = 0;
      for (std::size_t j = 0; j < neighbours; ++j) total += areas[j] = max_of(areas[j], 0.0);
      const bool is_valid =
          one.degenerate_edges == 0 && is_finite(total) && total > min_divisor && total < 1 / min_divisor;
      const double inverse_total = 1 / total;
      for (std::size_t j = 0; j < neighbours; ++j) areas[j] *= inverse_total;
      is_valid ? use(one.tag, vertices, areas, neighbours) : use(one.tag, vertices, one.linear.data(), 3);
    }
    count_ = 0;
  }

 private:
  struct query {
    Point q;
    corner_weights<Point> linear;
    std::size_t tag;
    std::uint32_t triangle;
    std::uint32_t end;  ///< of its neighbours' places
    std::uint32_t degenerate_edges;
  };

  /// A triangle that joins the polygon of a query, by the side at which it does, and the places of its corners.
  struct entry {
    side across;
    std::uint32_t query, from, to, apex;
  };

  /// Side k of a triangle of the polygon runs from u to v. If the angles opposite it at the query and beyond it sum to
  /// more than π, the circle beyond holds the query.
  BATTEN_INLINE void visit_edge(query& one, const angled_triangle& triangle, std::uint32_t k, entry next,
                                const Point& u, const Point& v) {
    double det = cross(u, v);
    if (256 * std::abs(det) < std::abs(u[0] * v[1])) [[unlikely]] {
      det = accurate_edge_determinant(one.q, next.from, next.to);
    }
    const double product = inner_product(u, v);
    const std::uint32_t crosses = static_cast<std::uint32_t>(product + triangle.twin_cotangent[k] * det < 0) &
                                  static_cast<std::uint32_t>(next.across < boundary_bit) &
                                  static_cast<std::uint32_t>(one.end < (next.query + 1) * capacity_);
    next.apex = one.end;
    queue_[queued_] = next;
    const char* const ahead = reinterpret_cast<const char*>(triangles_ + (next.across / 4 & (0 - crosses)));
    BATTEN_PREFETCH(ahead);
    BATTEN_PREFETCH(ahead + sizeof(angled_triangle) - 1);
    queued_ += crosses;
    one.end += crosses;
    one.degenerate_edges += (1 - crosses) & static_cast<std::uint32_t>(!(det > 0));

    const double other[] = {-product / det, triangle.twin_cotangent[k]};
    const double cotangents = triangle.cotangent[k] + other[crosses];
    const Point along = offset(u, v);
    areas_[next.from] += cotangents * inner_product(v, along);
    areas_[next.to] -= cotangents * inner_product(u, along);
  }

  BATTEN_NOINLINE double accurate_edge_determinant(const Point& q, std::uint32_t from, std::uint32_t to) {
    return accurate_determinant(simplex<Point>{q, points_[vertices_[from]], points_[vertices_[to]]});
  }

  /// By rounds, each of which first fetches its new corners.
  BATTEN_NOINLINE void grow() {
    for (std::size_t done = 0, end = queued_; done < end; done = end, end = queued_) {
      for (const entry& next : std::span(queue_ + done, end - done)) {
        vertices_[next.apex] = triangles_[next.across / 4].corner[previous_corner(next.across % 4)];
        areas_[next.apex] = 0;
        BATTEN_PREFETCH(points_ + vertices_[next.apex]);
      }
      for (const entry& next : std::span(queue_ + done, end - done)) {
        query& one = queries_[next.query];
        const angled_triangle& own = triangles_[next.across / 4];
        const std::uint32_t k = next_corner(next.across % 4);
        const std::uint32_t j = previous_corner(next.across % 4);
        const Point apex = offset(one.q, points_[vertices_[next.apex]]);
        visit_edge(one, own, k, {own.twin[k], next.query, next.from, next.apex, 0},
                   offset(one.q, points_[vertices_[next.from]]), apex);
        visit_edge(one, own, j, {own.twin[j], next.query, next.apex, next.to, 0}, apex,
                   offset(one.q, points_[vertices_[next.to]]));
      }
    }
    queued_ = 0;
  }

  const Point* points_;
  const angled_triangle* triangles_;
  std::uint32_t capacity_;
  std::uint32_t count_ = 0;
  std::size_t queued_ = 0;
  small_buffer<query, 1> query_storage_;
  small_buffer<std::uint32_t, usual_capacity> vertex_storage_;
  small_buffer<double, usual_capacity> area_storage_;
  small_buffer<entry, usual_capacity> queue_storage_;
  query* queries_ = query_storage_.data();
  std::uint32_t* vertices_ = vertex_storage_.data();  ///< `capacity_` places for each query
  double* areas_ = area_storage_.data();
  entry* queue_ = queue_storage_.data();
};

}  // namespace batten::detail
