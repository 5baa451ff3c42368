// Every family at every vector level, with no test framework, so that any compiler and any flag can build it.
#if defined(_WIN32)
#include <windows.h>
#endif

#include "../support/solids.hpp"

#if !defined(_WIN32) && !defined(__wasi__)  // what <windows.h> does, once the standard headers are in
#include <atomic>
#include <cstring>
#include <stdexcept>
#include <thread>
#define min(a, b) taken by windows
#define max(a, b) taken by windows
#define near
#define far
#define small char
#endif

// What Qt, <complex.h>, <termios.h> and X11 do.
#define slots
#define signals public
#define emit
#define I taken by complex
#define B0 0
#define None 0
#define Status int

#include <batten/batten.hpp>
#if !defined(__wasi__)  // which has no threads
#include <batten/parallel.hpp>
#endif

#include <cstdio>

namespace {

using namespace batten;
using numbers = std::vector<double>;

int failures = 0;

void expect(bool holds, const char* what) {
  if (!holds) std::printf("failed at level %s: %s\n", simd::name(simd::active()), what);
  failures += holds ? 0 : 1;
}

/// In a batch long enough for every lane. Then with queries that aren't finite, which must only not crash or hang.
template <class F, class Q>
void expect_value(const char* what, const F& f, Q q, double wanted) {
  for (const double found : f.evaluate(std::vector<Q>(37, q))) expect(std::abs(found - wanted) < 1e-12, what);
  expect(std::abs(f(q) - wanted) < 1e-12, what);
  for (const std::uint64_t bits :
       {0x7FF8000000000000ULL, 0x7FF0000000000000ULL, 0xFFF0000000000000ULL, 0x7FE0000000000000ULL}) {
    std::vector<Q> hostile(300, q);
    for (std::size_t k = 5; k < hostile.size(); k += 7) std::memcpy(&hostile[k], &bits, sizeof bits);
    expect(std::abs(f.evaluate(hostile)[0] - wanted) < 1e-12, what);
    volatile double kept = f(hostile[5]) + f.evaluate({hostile[5]})[0];
    if constexpr (requires { f.cursor(); }) kept = kept + f.cursor()(hostile[5]);
  }
}

void check_level() {
  const numbers x{-1.5, -0.2, 1, 5, 10, 15, 20};
  const numbers y{-1.2, 0, 0.5, 1, 1.2, 2, 1};
  expect_value("nearest", nearest(x, y, outside::extend), 4.0, 1);
  expect_value("linear", linear(x, y, outside::hold), 3.0, 0.75);
  expect_value("cubic_spline", cubic_spline(x, y, ends::periodic), 3.0, 0.859302781166968);
  expect_value("even linear", linear({0, 1, 2, 3}, {0, 1, 4, 9}, outside::linear), 1.5, 2.5);
  expect_value("inverse", linear({0, 1, 2}, {0, 2, 4}).inverse(outside::hold), 3.0, 1.5);
  expect_value("akima", akima(x, y, outside::extend), 3.0, 0.801071123589293);
  expect_value("b_spline", b_spline<5>(x, y, outside::extend), 3.0, 0.837483157781178);
  const smoothing_spline smooth(x, y, smoothing::freedom(5.23734068061849), outside::hold);
  expect(std::abs(smooth(3) - 0.894620117194681) < 1e-9, "smoothing_spline");
  expect(std::abs(rebin(linspace(0, 1, 41), linspace(1, 40, 40), linspace(0, 1, 21))[19] - 39.5) < 1e-9, "rebin");
  const spline_path road({{0, 0}, {3, 4}, {9, 4}, {9, 0}});
  expect(std::abs(road.evaluate(numbers(37, 7))[36][0] - 4.77310367229963) < 1e-9, "spline_path");
  expect_value("lagrange", lagrange(x, y, outside::extend), 3.0, 0.828276008451882);
  const std::vector<float> nine = linspace(1.0F, 3.0F, 9);
  expect(std::abs(lagrange(nine, nine)(2.84F) - 2.84F) < 1e-5F, "lagrange of floats");
  expect_value("sinc", sinc({0, 1, 2, 3}, {0, 1, 4, 9}, window::lanczos(2), outside::wrap), 1.5, 2.25);
  expect_value("kriging", kriging({0, 1, 2}, {1, 3, 2}, covariance::exponential(1)), 0.5, 1.984181193533635);
  const auto both = covariance::squared_exponential(2) * covariance::periodic(3, 1) + covariance::exponential(1, 0.5);
  expect_value("compound kriging", kriging({0, 1, 2}, {1, 3, 2}, both, {.trend = trend::zero}), 0.5, 1.84015885437647);
  expect_value("rbf", rbf(points({0, 2, 0, 3, 1}, {0, 0, 2, 3, 1.5}), {1, 5, 7, 2, 4}), xy{1, 0.5}, 3.18059756273956);

  const auto table = axes({0, 1, 4}, {0, 2, 5, 6});
  const numbers z{0, 20, 50, 60, 1, 23, 56, 67, 4, 32, 74, 88};
  expect_value("bilinear", grid(table, z, outside::hold), xy{2, 3}, 38);
  expect_value("bicubic", grid(table, z, method::cubic_spline(), outside::tile), xy{2, 3}, 38);
  expect_value("pchip grid", grid(table, z, method::pchip(), outside::wrap), xy{2, 3}, 38);
  const auto even = axes({0, 2, 4}, {0, 2, 4, 6});
  expect_value("even bilinear", grid(even, z, outside::hold), xy{1, 1}, 11);
  expect_value("catmull_rom", grid(axes(x, with_period(x, 30)), numbers(49, 3), method::catmull_rom(), outside::wrap),
               xy{2, 3}, 3);

  expect_value("four axes", grid(axes(x, x, x, x), numbers(2401, 3), outside::nan), std::array{1.0, 2.0, 3.0, 4.0}, 3);

  const plane_points sites{{0, 0}, {2, 0}, {0, 2}, {3, 3}};
  expect_value("triangulated", triangulated(sites, {1, 5, 7, 16}, outside::hold), xy{0.5, 0.5}, 3.5);
  expect_value("clough_tocher", clough_tocher(sites, {1, 5, 7, 16}, outside::hold), xy{0.5, 0.5}, 3.5);
  expect_value("natural_neighbour", natural_neighbour(sites, {1, 5, 7, 16}, outside::hold), xy{0.5, 0.5}, 3.5);
  expect_value("inverse_distance", inverse_distance({0, 1}, {0, 10}), 0.25, 1);
  expect_value("triangulated_3d",
               triangulated_3d({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 1, 2, 4}, outside::hold),
               xyz{0.25, 0.25, 0.25}, 1.75);
  expect_value("nearest_neighbour", nearest_neighbour(sites, {1, 5, 7, 16}), xy{1, 0}, 1);
}

}  // namespace

int main() {
  const simd::level best = simd::active();
  for (int level = 0; level <= static_cast<int>(best); ++level) {
    simd::limit(static_cast<simd::level>(level));
    check_level();
  }
  std::vector<plane_points> families = awkward_places(60, 80);
#if defined(__FAST_MATH__)
  families.erase(families.begin() + 12);  // the flag would overflow the test's own formula for these
#endif
  for (const plane_points& p : families) expect(fault_in(delaunay(p), p).empty(), "delaunay");
  std::vector<space_points> solids = awkward_solids(27, 81);
  solids[8].resize(6);  // its exact products are slow
  for (const space_points& p : solids) expect(fault_in(delaunay_3d(p), p).empty(), "delaunay_3d");
  std::printf("%d failures, up to level %s\n", failures, simd::name(best));
  return failures == 0 ? 0 : 1;
}
