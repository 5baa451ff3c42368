// Samples real terrain at scattered places, rebuilds it by each method, and prints the errors at all the other places.
// Then it does the same with noisy heights.
#include "terrain.hpp"

#include <batten/batten.hpp>

#include <chrono>

int main() {
  const std::array<terrain::survey, 2> both = terrain::scattered_and_rest();
  const auto& sites = both[0].sites;
  const batten::delaunay mesh(sites);
  std::printf("%zu sites, %zu triangles, %zu sites on the hull\n", sites.size(), mesh.triangles().size(),
              mesh.hull().size());

  std::vector<double> heights;
  const auto report = [&](const char* method, const auto& build) {
    using clock = std::chrono::steady_clock;
    const auto start = clock::now();
    const auto surface = build();
    const auto built = clock::now();
    const std::vector<double> found = surface.evaluate(both[1].sites);
    const std::chrono::duration<double, std::milli> building = built - start, answering = clock::now() - built;
    std::printf("%6.2f ms to build, %6.2f to answer: ", building.count(), answering.count());
    terrain::print_errors(method, found, both[1].heights);
  };
  const auto knots =
      batten::axes(batten::linspace(0, 64 * terrain::row_step, 65), batten::linspace(0, 64 * terrain::column_step, 65));
  for (const bool is_noisy : {false, true}) {
    heights = is_noisy ? terrain::with_noise(both[0].heights) : both[0].heights;
    std::puts(is_noisy ? "with noise of 30 m:" : "exact heights:");
    report("nearest neighbour", [&] { return batten::nearest_neighbour(sites, heights); });
    report("inverse distance", [&] { return batten::inverse_distance(sites, heights, {.neighbours = 8}); });
    report("triangulated", [&] { return batten::triangulated(sites, heights); });
    report("natural neighbour", [&] { return batten::natural_neighbour(sites, heights); });
    report("Clough-Tocher", [&] { return batten::clough_tocher(sites, heights); });
    report("thin plate", [&] { return batten::rbf(sites, heights); });
    report("the same, patched", [&] { return batten::rbf(sites, heights, {.patch = 50}); });
    report("smoothing grid", [&] { return batten::smoothing_grid(knots, sites, heights); });
  }
  return 0;
}
