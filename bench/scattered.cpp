// Triangulations beside CGAL, and nearest neighbours beside nanoflann.
#include "sites.hpp"

#include <batten/batten.hpp>

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <nanoflann.hpp>

namespace bench::of_scattered {
namespace {

using kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using cgal_point = kernel::Point_2;
using valued_mesh = CGAL::Delaunay_triangulation_2<
    kernel, CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<double, kernel>>>;

std::vector<cgal_point> for_cgal(const point_list<2>& points) {
  std::vector<cgal_point> converted;
  converted.reserve(points.size());
  for (const auto& [x, y] : points) converted.emplace_back(x, y);
  return converted;
}

/// Both sides give their count of triangles.
template <problem_maker M>
void add_delaunay(const std::string& name, std::size_t n, double target, M make) {
  const entrant ours{"batten",
                     [=] { return counting([p = make().sites] { return batten::delaunay(p).triangles().size(); }); }};
  const entrant theirs{"CGAL",
                       [=] {
                         return counting([p = for_cgal(make().sites)] {
                           return CGAL::Delaunay_triangulation_2<kernel>(p.begin(), p.end()).number_of_faces();
                         });
                       },
                       0};
  add({"Delaunay, " + name, static_cast<double>(n), target, {ours, theirs}});
}

/// The queries are sorted beforehand, and untimed. Each is located from the one before.
class cgal_surface {
 public:
  explicit cgal_surface(const survey<2>& s) {
    std::vector<std::pair<cgal_point, double>> sites;
    for (const cgal_point& p : for_cgal(s.sites)) sites.emplace_back(p, s.z[sites.size()]);
    mesh_.insert(sites.begin(), sites.end());
    for (const cgal_point& p : for_cgal(s.q)) queries_.emplace_back(p, queries_.size());
    using by_point =
        CGAL::Spatial_sort_traits_adapter_2<kernel,
                                            CGAL::First_of_pair_property_map<std::pair<cgal_point, std::size_t>>>;
    CGAL::hilbert_sort(queries_.begin(), queries_.end(), by_point());
  }

  void evaluate(const point_list<2>& /*q*/, numbers& out) const {
    valued_mesh::Face_handle face;
    for (const auto& [q, index] : queries_) {
      face = mesh_.locate(q, face);
      double sum = 0;
      double whole = 0;
      for (int k = 0; k < 3; ++k) {
        const double area = CGAL::area(q, face->vertex((k + 1) % 3)->point(), face->vertex((k + 2) % 3)->point());
        sum += area * face->vertex(k)->info();
        whole += area;
      }
      out[index] = sum / whole;
    }
  }

 private:
  valued_mesh mesh_;
  std::vector<std::pair<cgal_point, std::size_t>> queries_;
};

template <std::size_t N>
class nanoflann_index {
 public:
  explicit nanoflann_index(const survey<N>& s) : survey_(s), tree_(N, *this) {}

  double operator()(const std::array<double, N>& q) const {
    std::uint32_t found = 0;
    double distance = 0;
    static_cast<void>(tree_.knnSearch(q.data(), 1, &found, &distance));
    return survey_.z[found];
  }

  std::size_t kdtree_get_point_count() const { return survey_.sites.size(); }
  double kdtree_get_pt(std::size_t i, std::size_t a) const { return survey_.sites[i][a]; }
  template <std::copyable Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

 private:
  const survey<N>& survey_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, nanoflann_index>, nanoflann_index, N> tree_;
};

const auto facets = [](const survey<2>& s) { return batten::triangulated(s.sites, s.z, batten::outside::nan); };
const auto nearest = [](const auto& s) { return batten::nearest_neighbour(s.sites, s.z); };

template <std::size_t N, problem_maker M>
void add_nearest(const std::string& name, bool has_target, M make) {
  const auto theirs = [](const survey<N>& s) { return nanoflann_index<N>(s); };
  add({"nearest neighbour build, " + name,
       1e5,
       has_target ? 1.0 : 0,
       {point_builds("batten", make, nearest), point_builds("nanoflann", make, theirs)}});
  add({"nearest neighbour batch, " + name,
       query_count,
       has_target ? 2.0 : 0,
       {point_batch(make, nearest), point_calls("nanoflann", make, theirs)}});
}

const suite scattered([] {
  const auto uniform = uniform_survey<2>(100'000);
  const auto by_cgal = [](const survey<2>& s) { return cgal_surface(s); };
  add_delaunay("100,000 points", 100'000, 1.5, uniform);
  add_delaunay("1,000,000 points", 1'000'000, 1.5, uniform_survey<2>(1'000'000));
  add({"triangulated, 100,000 points, random batch",
       query_count,
       3,
       {point_batch(uniform, facets), point_batch(uniform, by_cgal, "CGAL")}});
  add_nearest<2>("100,000 points in 2-D", true, uniform);
  add_nearest<3>("100,000 points in 3-D", true, uniform_survey<3>(100'000));
  add_nearest<2>("100,000 points in clusters", false, patterned_survey(pattern::clusters, 100'000));

  for (const auto& [shape, name] : {std::pair<pattern, std::string>{pattern::lattice, "lattice"},
                                    {pattern::rotated_lattice, "rotated lattice"},
                                    {pattern::circle, "circle"},
                                    {pattern::clusters, "clusters"},
                                    {pattern::lines, "survey lines"}}) {
    add_delaunay("100,000 points, " + name, 100'000, 0, patterned_survey(shape, 100'000));
    for (const std::size_t n : {100'000U, 1'000'000U}) {
      const std::string work = "cost: triangulated, " + name + ", " + std::to_string(n) + " points, ";
      add({work + "build", static_cast<double>(n), 0, {point_builds("batten", patterned_survey(shape, n), facets)}});
      add({work + "batch", query_count, 0, {point_batch(patterned_survey(shape, n), facets)}});
    }
    add_figure("bytes a point, triangulated, " + name, [shape = shape] {
      return bytes_each(1e5, [s = patterned_survey(shape, 100'000)()] { return facets(s); });
    });
  }
  const auto million = uniform_survey<2>(1'000'000);
  add({"cost: triangulated, uniform, 1000000 points, batch", query_count, 0, {point_batch(million, facets)}});
  add({"cost: nearest neighbour, 1000000 points, build", 1e6, 0, {point_builds("batten", million, nearest)}});
  add({"cost: nearest neighbour, 1000000 points, batch", query_count, 0, {point_batch(million, nearest)}});
  const auto mostly_outside = [] {
    return with_smooth_values(uniform_points<2>(100'000, 1), uniform_points<2>(query_count, 2, -1, 2));
  };
  add({"cost: triangulated, uniform, 100000 points, build", 1e5, 0, {point_builds("batten", uniform, facets)}});
  add({"cost: triangulated, uniform, 100000 points, one call a query",
       query_count,
       0,
       {point_calls("batten", uniform, facets)}});
  add({"cost: triangulated, mostly outside, nan", query_count, 0, {point_batch(mostly_outside, facets)}});
  add({"cost: triangulated, mostly outside, hold", query_count, 0, {point_batch(mostly_outside, [](const survey<2>& s) {
         return batten::triangulated(s.sites, s.z, batten::outside::hold);
       })}});
  add_figure("bytes a point, triangulated, uniform",
             [=] { return bytes_each(1e5, [s = uniform()] { return facets(s); }); });
});

}  // namespace
}  // namespace bench::of_scattered
