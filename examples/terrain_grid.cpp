// Keeps every second row and column of real terrain, interpolates the rest back, and compares the methods.
#include "terrain.hpp"

#include <batten/batten.hpp>

int main() {
  using namespace batten;
  terrain::survey kept;
  terrain::survey left_out;
  for (std::size_t row = 0; row < terrain::side; ++row) {
    for (std::size_t column = 0; column < terrain::side; ++column) {
      (row % 2 + column % 2 == 0 ? kept : left_out).add(row, column);
    }
  }
  const auto [south, east] = kept.sites.back();
  const auto coarse = axes(linspace(0.0, south, 33), linspace(0.0, east, 33));

  const auto report = [&](const char* name, const grid<2>& g) {
    terrain::print_errors(name, g.evaluate(left_out.sites), left_out.heights);
  };
  report("nearest", grid(coarse, kept.heights, method::nearest()));
  report("linear", grid(coarse, kept.heights));
  report("pchip", grid(coarse, kept.heights, method::pchip()));
  report("akima", grid(coarse, kept.heights, method::akima()));
  report("cubic spline", grid(coarse, kept.heights, method::cubic_spline()));
  return 0;
}
