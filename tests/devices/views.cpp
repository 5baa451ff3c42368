// Every kind of view under every rule, beside its owner, which is destroyed before the view is used. With OpenMP the
// view runs on a device that has memory of its own. Without, it runs on the host, and must allocate nothing.
#include "calls.hpp"

#if defined(_OPENMP)
#include <omp.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>
#include <optional>
#include <random>
#include <vector>

using namespace batten;

namespace {

using numbers = std::vector<double>;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double missing = std::numeric_limits<double>::quiet_NaN();

std::size_t allocations = 0, comparisons = 0, failures = 0;
std::mt19937_64 engine(27);  // NOLINT(bugprone-random-generator-seed): a test must repeat

double between(double lo, double hi) { return lo + (hi - lo) * static_cast<double>(engine() >> 11) * 0x1p-53; }

/// A copy of a block that has just its size.
class block_copy {
 public:
  block_copy() = default;
  block_copy(const block_copy&) = delete;
  block_copy& operator=(const block_copy&) = delete;

#if defined(_OPENMP)
  ~block_copy() { omp_target_free(address_, omp_get_default_device()); }

  const void* operator()(std::span<const std::byte> block) {
    address_ = omp_target_alloc(block.size(), omp_get_default_device());
    omp_target_memcpy(address_, block.data(), block.size(), 0, 0, omp_get_default_device(), omp_get_initial_device());
    return address_;
  }
#else
  ~block_copy() { ::operator delete(address_); }

  const void* operator()(std::span<const std::byte> block) {
    address_ = ::operator new(block.size());
    return std::memcpy(address_, block.data(), block.size());
  }
#endif

 private:
  void* address_ = nullptr;
};

template <class Calls, class View>
numbers answers_of(View view, const numbers& queries) {
  static_assert(std::is_trivially_copyable_v<View> && sizeof(View) < 4096);
  const std::size_t count = queries.size() / Calls::rank;
  numbers answers(count * most_results);
  const double* const q = queries.data();
  double* const out = answers.data();
  const std::size_t before = allocations;
#if defined(_OPENMP)
  bool on_host = true;
#pragma omp target map(to : view, q[ : count * Calls::rank]) map(tofrom : out[ : count * most_results], on_host)
  {
    on_host = omp_is_initial_device() != 0;
    for (std::size_t k = 0; k < count; ++k) Calls::make(view, q + k * Calls::rank, out + k * most_results);
  }
  failures += on_host ? 1 : 0;
  static_cast<void>(before);  // OpenMP itself allocates
#else
  for (std::size_t k = 0; k < count; ++k) Calls::make(view, q + k * Calls::rank, out + k * most_results);
  failures += allocations - before;
#endif
  return answers;
}

/// Coordinates for knots x: inside, on knots, just outside, far outside, and not finite.
numbers queries_for(const numbers& x, std::size_t rank) {
  const auto [lo, hi] = std::minmax(x.front(), x.back());
  const numbers odd{missing, infinity, -infinity, std::nextafter(hi, infinity), -1e4, 0, 123456.7};
  numbers q(60 * rank);
  for (double& one : q) {
    const std::size_t kind = engine() % 16;
    one = kind < 9    ? between(lo, hi)
          : kind < 12 ? x[engine() % x.size()]
          : kind < 15 ? between(lo - 2, hi + 2)
                      : odd[engine() % odd.size()];
  }
  if (rank == 1) q.insert(q.end(), odd.begin(), odd.end());
  return q;
}

template <class Calls, class F>
void compare(const char* what, F built, const numbers& x) {
  const numbers q = queries_for(x, Calls::rank);
  numbers wanted(q.size() / Calls::rank * most_results);
  std::vector<bool> fails(q.size() / Calls::rank);
  std::optional<F> owner(std::move(built));
  for (std::size_t k = 0; k < fails.size(); ++k) {
    try {
      Calls::make(*owner, &q[k * Calls::rank], &wanted[k * most_results]);
    } catch (const out_of_domain&) {
      fails[k] = true;
    }
  }
  numbers found;
  if constexpr (requires { typename F::view_type; }) {
    block_copy copy;
    const typename F::view_type view = owner->view(copy);
    owner.reset();
    found = answers_of<Calls>(view, q);
  } else {
    for (std::size_t k = 0; k < fails.size(); ++k) {
#if !defined(_OPENMP)
      if (fails[k]) return;  // on the host a fixed_table throws
#endif
    }
    found = answers_of<Calls>(*owner, q);
  }
  const double rounding = 1000 * std::numeric_limits<typename F::coordinate_type>::epsilon();
  for (std::size_t k = 0; k < fails.size(); ++k) {
    const double* const mine = &found[k * most_results];
    const double* const theirs = &wanted[k * most_results];
    double size = 1;
    for (std::size_t j = 0; j < most_results; ++j)
      size = std::isfinite(theirs[j]) ? std::max(size, std::abs(theirs[j])) : size;
    for (std::size_t j = 0; j < (fails[k] ? 2 : most_results); ++j, ++comparisons) {
      const double expected = fails[k] ? missing : theirs[j];
      if (mine[j] == expected || std::abs(mine[j] - expected) <= rounding * size) continue;
      if (std::isnan(mine[j]) && std::isnan(expected)) continue;
      if (++failures > 20) continue;
      std::printf("%s, at %.17g, result %zu: %.17g, not %.17g\n", what, q[k * Calls::rank], j, mine[j], expected);
    }
  }
}

#define COMPARE(Calls, ...) compare<Calls>(#__VA_ARGS__, __VA_ARGS__, x)

/// Values that rise along the first of those axes, so that a level has one root.
numbers table_of(const numbers& x, std::size_t others) {
  numbers z;
  for (const double knot : x) {
    for (std::size_t j = 0; j < others; ++j) z.push_back(knot + between(0, 0.02));
  }
  return z;
}

void compare_curves(const numbers& x, const outside& rule) {
  const numbers y = table_of(x, 1);
  const std::vector<float> narrow(x.begin(), x.end());
  std::vector<vector_3> vectors;
  vectors.reserve(narrow.size());
  for (const float knot : narrow) vectors.push_back({knot, 1 / knot, 2});
  numbers jumps = x;
  jumps[3] = jumps[2];
  COMPARE(curve_calls<4>, pchip(x, y, rule));
  COMPARE(curve_calls<4>, cubic_spline(with_jumps(jumps), y, rule));
  COMPARE(curve_calls<4>, b_spline<5>(x, y, rule));
  COMPARE(curve_calls<4>, linear(narrow, vectors, rule));
  COMPARE(curve_calls<4>, nearest(narrow, narrow, rule));
  COMPARE(curve_calls<4>, step_function(narrow, narrow, step_rule::next, rule));
  const std::array few{x[0], x[1], x[2], x[4], x.back()};
  const std::array few_narrow{narrow[0], narrow[1], narrow[2], narrow[4], narrow.back()};
  COMPARE(curve_calls<4>, fixed_table(few, few, method::nearest(), rule));
  COMPARE(curve_calls<4>, fixed_table(few_narrow, std::array{1.F, 3.F, 2.F, 5.F, 4.F}, method::akima(), rule));
  if (rule == outside::wrap) COMPARE(curve_calls<4>, akima(with_period(x, 10), y));
  if (rule == outside::wrap || rule == outside::tile) return;
  COMPARE(curve_calls<1>, log_curve(logs(x), logs(y), rule));
  COMPARE(curve_calls<1>, log_curve(x, logs(y), method::pchip(), rule));
}

void compare_grids(const numbers& x, const outside& rule) {
  const std::size_t n = x.size();
  const numbers z = table_of(x, n), fields = table_of(x, n * field_count);
  numbers holed = z;
  holed[n * n - 2] = missing;
  const std::vector<float> narrow(x.begin(), x.end());
  std::vector<vector_3> vectors(n * n * n);
  for (vector_3& one : vectors) one = {static_cast<float>(between(0, 1)), static_cast<float>(between(0, 1)), 2};
  const auto plane = axes(x, x);
  const auto space = axes(narrow, narrow, narrow);
  COMPARE(grid_calls<2>, grid(plane, holed, rule));
  COMPARE(grid_calls<2>, grid(plane, z, method::cubic_spline(), rule));
  COMPARE(grid_calls<2>, grid(plane, borrow(holed), method::catmull_rom(), rule));
  COMPARE(grid_calls<2>, grid(plane, borrow(strided(&fields[1], {n * field_count, field_count})), rule));
  COMPARE(grid_calls<2>, grid(plane, z, per_axis(method::quadratic_spline(), method::nearest()), rule));
  COMPARE(grid_calls<2>, grid(plane, z, per_axis(method::cubic_spline(ends::slope(1)), method::b_spline<4>()), rule));
  COMPARE(grid_calls<2>, grid(plane, z, per_axis(method::linear(), method::sliding_lagrange<5>()), rule));
  COMPARE(grid_calls<3>, grid(space, vectors, rule));
  COMPARE(grid_calls<3>, grid(space, vectors, method::cubic_spline(), rule));
  COMPARE(field_calls, field_grid(plane, borrow(fields), field_count, rule));
  COMPARE(field_calls, field_grid(plane, fields, field_count, method::cubic_spline(), rule));
  if (rule == outside::wrap) COMPARE(grid_calls<2>, grid(axes(x, with_period(x, 10)), z, method::catmull_rom(), rule));
  if (rule == outside::wrap || rule == outside::tile) return;
  COMPARE(grid_calls<2>, log_grid(axes(logs(x), logs(x)), logs(z), rule));
  COMPARE(grid_calls<2>, log_grid(axes(logs(x), x), z, method::cubic_spline(), rule));
}

}  // namespace

#if !defined(_OPENMP)
void* operator new(std::size_t size) {
  ++allocations;
  if (void* const found = std::malloc(size)) return found;
  throw std::bad_alloc();
}
void operator delete(void* address) noexcept { std::free(address); }
void operator delete(void* address, std::size_t /*size*/) noexcept { std::free(address); }
#endif

int main() {  // NOLINT(bugprone-exception-escape)
  const numbers uneven{0.5, 1.25, 2, 3.5, 4, 5.5, 6.25, 8};
  for (const numbers& x : {uneven, linspace(8, 1, 8)}) {
    for (const outside& rule :
         {outside::error, outside::nan, outside::fill(7), outside::hold, outside::linear, outside::extend,
          outside::wrap, outside::tile, outside::sides(outside::hold, outside::linear)}) {
      compare_curves(x, rule);
      compare_grids(x, rule);
    }
  }
  std::printf("%zu failures in %zu numbers\n", failures, comparisons);
  return failures == 0 ? 0 : 1;
}
