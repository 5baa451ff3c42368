// Samples real terrain at scattered places, rebuilds it, and prints the errors at all the other places.
#include "terrain.hpp"

#include <batten/batten.hpp>

int main() {
  const auto [measured, rest] = terrain::scattered_and_rest();
  const batten::delaunay mesh(measured.sites);
  std::printf("%zu sites, %zu triangles, %zu sites on the hull\n", measured.sites.size(), mesh.triangles().size(),
              mesh.hull().size());

  const batten::nearest_neighbour steps(measured.sites, measured.heights);
  const batten::triangulated facets(measured.sites, measured.heights);
  terrain::print_errors("nearest neighbour", steps.evaluate(rest.sites), rest.heights);
  terrain::print_errors("triangulated", facets.evaluate(rest.sites), rest.heights);

  const batten::rbf plate(measured.sites, measured.heights);
  const batten::rbf patches(measured.sites, measured.heights, {.patch = 50});
  terrain::print_errors("thin plate", plate.evaluate(rest.sites), rest.heights);
  terrain::print_errors("the same, patched", patches.evaluate(rest.sites), rest.heights);
  return 0;
}
