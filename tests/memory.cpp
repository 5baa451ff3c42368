// What is allocated, and what happens when that fails. This program has an operator new of its own.
#include "support/grids.hpp"

#include <atomic>
#include <cstdlib>
#include <new>

namespace {

constexpr std::size_t unlimited = ~std::size_t{0};
// Atomic, or newer GCCs assume that operator new neither reads nor writes them.
std::atomic<std::size_t> allocations_left = unlimited, largest_allowed = unlimited, bytes_taken = 0;

/// Whether `fn` gets by with that many allocations, none larger than `bytes`.
template <class Fn>
bool manages(std::size_t allocations, std::size_t bytes, Fn fn) {
  struct lift {
    ~lift() { allocations_left = largest_allowed = unlimited; }
  } const afterwards;
  allocations_left = allocations;
  largest_allowed = bytes;
  try {
    fn();
    return true;
  } catch (const std::bad_alloc&) {
    return false;
  }
}

/// What has no update() of values alone is assigned to.
template <class F>
void update(F& f, const numbers& y, const F& fresh) {
  if constexpr (requires { f.update(y); }) {
    f.update(y);
  } else if constexpr (requires { f.update(y, y, y); }) {
    f.update(y, y, y);
  } else {
    f = fresh;
  }
}

/// Makes each allocation of an update, and of an assignment, fail in turn.
template <class Build, class Q>
void check_failing(Build build, std::size_t n, const Q& q) {
  dice roll(90);
  const numbers old_values = roll.values(n);
  const numbers new_values = roll.values(n);
  const auto fresh = build(new_values);
  for (const bool assigns : {false, true}) {
    auto f = build(old_values);
    const auto before = f(q);
    std::size_t allowed = 0;
    for (; !manages(allowed, unlimited, [&] { assigns ? void(f = fresh) : update(f, new_values, fresh); }); ++allowed) {
      REQUIRE(f(q) == before);
    }
    CHECK(((allowed > 0 || !assigns) && f(q) == fresh(q)));
  }
}

/// These two are classes as check_failing() needs them: from numbers, and to a number.
struct first_field : field_grid<2> {
  double operator()(const std::array<double, 2>& p) const {
    std::array<double, 1> value{};
    field_grid::operator()(p, value);
    return value[0];
  }
};

template <class Rotations>
struct turning {
  Rotations rotations;

  static auto turns(const numbers& y) {
    return mapped(y, [](double z) { return quaternion<double>{2, 0, 0, z}; });
  }
  explicit turning(const numbers& y) : rotations(linspace(0, 1, y.size()), turns(y)) {}
  void update(const numbers& y) { rotations.update(turns(y)); }
  double operator()(double t) const { return rotations(t).z; }
};

time_buffer<> stream_of(const numbers& y) {
  time_buffer<> all(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) all.push(static_cast<double>(i), y[i]);
  return all;
}

/// Says that it is huge, and has nothing to read.
template <class Item>
struct huge {
  std::size_t count;

  static const Item* begin() { return nullptr; }
  static const Item* end() { return nullptr; }
  std::size_t size() const { return count; }
};

}  // namespace

// Out of line, or GCC takes malloc and free for a mismatch with new and delete.
BATTEN_NOINLINE void* operator new(std::size_t bytes) {
  void* const block = allocations_left == 0 || bytes > largest_allowed ? nullptr : std::malloc(bytes + 1);
  if (block == nullptr) throw std::bad_alloc();
  bytes_taken += bytes;
  allocations_left -= allocations_left == unlimited ? 0 : 1;
  return block;
}
BATTEN_NOINLINE void* operator new[](std::size_t bytes) { return operator new(bytes); }
BATTEN_NOINLINE void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(bytes + 1);
}
BATTEN_NOINLINE void operator delete(void* block) noexcept { std::free(block); }
BATTEN_NOINLINE void operator delete[](void* block) noexcept { std::free(block); }
BATTEN_NOINLINE void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }
BATTEN_NOINLINE void operator delete[](void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

TEST_CASE("a failed allocation leaves an interpolant as it was") {
  const numbers x = linspace(399, 0, 400);
  const auto sites = points(dice(91).values(30), dice(92).values(30));
  const std::array centre{0.1, 0.1};
  check_failing([&](const numbers& y) { return cubic_spline(x, y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return any_curve(x, y, method::named("quadratic")); }, 400, 0.5);
  check_failing([&](const numbers& y) { return pchip(with_period(x, 400), y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return step_function(with_jumps(x), y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return log_curve(logs(linspace(1, 9, 400)), y); }, 400, 1.5);
  check_failing([&](const numbers& y) { return log_grid(axes(three_x, logs({0.1, 2, 3, 4})), y); }, 12, centre);
  check_failing([&](const numbers& y) { return sinc(x, y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return b_spline<2>(x, y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return sliding_lagrange<3>(x, y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return least_squares_spline<3>(x, with_errors(y, 2), {9}); }, 400, 0.5);
  check_failing([&](const numbers& y) { return smoothing_spline(x, y, smoothing::lambda(1)); }, 400, 0.5);
  check_failing([&](const numbers& y) { return grid(axes(reversed(three_x), four_y), y, method::cubic_spline()); }, 12,
                centre);
  check_failing([&](const numbers& y) { return catmull_rom(x, y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return quintic_hermite(x, y, y, y); }, 400, 0.5);
  check_failing([&](const numbers& y) { return spline_path(points(x, y)); }, 400, 0.5);
  check_failing([&](const numbers& y) { return linear({0, 1}, {0.0, 2 + y[0]}).inverse(); }, 1, 0.5);
  check_failing([&](const numbers& y) { return smoothing_grid(axes(three_x, four_y), y); }, 12, centre);
  check_failing([&](const numbers& y) { return first_field{{axes(three_x, four_y), y, 1, method::cubic_spline()}}; },
                12, centre);
  check_failing([&](const numbers& y) { return turning<slerp<double>>(y); }, 9, 0.5);
  check_failing([&](const numbers& y) { return turning<rotation_spline<double>>(y); }, 9, 0.5);
  check_failing([&](const numbers& y) { return stream_of(y); }, 9, 0.5);
  const auto solid = points(dice(91).values(30), dice(92).values(30), dice(93).values(30));
  check_failing([&](const numbers& y) { return triangulated_3d(rescaled(solid), y); }, 30, solid[0]);
  check_failing([&](const numbers& y) { return triangulated(sites, y); }, 30, centre);
  check_failing([&](const numbers& y) { return clough_tocher(sites, y); }, 30, centre);
  check_failing([&](const numbers& y) { return natural_neighbour(sites, y); }, 30, centre);
  check_failing([&](const numbers& y) { return inverse_distance(sites, y); }, 30, centre);
  check_failing([&](const numbers& y) { return nearest_neighbour(sites, y); }, 30, centre);
  check_failing([&](const numbers& y) { return kriging(sites, y, covariance{}); }, 30, centre);
  check_failing([&](const numbers& y) { return rbf(sites, y); }, 30, centre);
}

TEST_CASE("one query of a piecewise method, or of a grid of local axes, allocates nothing") {
  const cubic_spline f(four_y, four_y, outside::tile);
  const grid<dynamic> g(axes(three_x, four_y), twelve_z, per_axis(method::cubic_spline(), method::linear()),
                        outside::tile);
  double sum = 0;
  CHECK(manages(0, 0, [&] {
    sum = f(1) + f(9) + f.derivative(1) + f.integral(0, 2) + g(2, 3) + g(6, 3) + g.derivative({2, 3}, {1, 1});
  }));
  CHECK(sum == about(1 + 9 + 1 + 2 + 38 + 54 + 1));
  const auto inverse = f.inverse();
  CHECK(manages(0, 0, [&] { sum = f.cursor()(1) + g.cursor()(2, 3) + inverse(2); }));
  CHECK(sum == about(1 + 38 + 2));
  const grid monotone(axes(three_x, four_y), twelve_z, per_axis(method::linear(), method::pchip()));
  CHECK(manages(0, 0, [&] { sum = g.solve_along(1, {6, 0}, 54) + monotone.solve_along(1, {2, 0}, 38); }));
  CHECK(sum == about(3 + 3));
}

TEST_CASE("an update allocates nothing once one has succeeded") {
  dice roll(96);
  const auto check = [&](std::size_t n, const auto& build, const auto& q) {
    const auto in_types = [&](const auto& make) {
      const auto first = mapped(roll.values(n), make), second = mapped(roll.values(n), make);
      auto f = build(first);
      const auto renew = [&](const auto& y) {
        if constexpr (requires { f.update(y); }) {
          f.update(y);
        } else {
          f.update(y, y);
        }
      };
      renew(first);
      CHECK(manages(0, 0, [&] { renew(second); }));
      CHECK(f(q) == build(second)(q));
    };
    in_types([](double v) { return v; });
    in_types([](double v) { return static_cast<float>(v); });
  };
  const numbers up = roll.knots(400), down = reversed(up);
  for (const char* const name : {"nearest", "next", "linear", "quadratic", "cubic", "akima", "pchip", "catmull_rom"}) {
    INFO(name);
    check(400, [&](const auto& y) { return any_curve(down, y, method::named(name)); }, 9.5);
    check(400, [&](const auto& y) { return any_curve(with_jumps(up), y, method::named(name)); }, 9.5);
  }
  check(400, [&](const auto& y) { return cubic_spline(with_period(up, 500), y); }, 9.5);
  check(400, [&](const auto& y) { return pchip(with_period(down, 500), y); }, 9.5);
  check(400, [&](const auto& y) { return hermite(down, y, y); }, 9.5);
  const auto tall = axes(down, with_period(three_x, 9), four_y);
  const std::array inside{9.5, 0.5, 0.5};
  check(
      4800,
      [&](const auto& y) {
        return grid(tall, y, per_axis(method::nearest(), method::catmull_rom(), method::linear()));
      },
      inside);
  check(4800, [&](const auto& y) { return grid(tall, y, method::cubic_spline()); }, inside);

  const std::vector<std::array<float, 3>> arrows(400, {1, 2, 3});
  cubic_spline f(down, arrows);
  grid g(axes(down), arrows, method::cubic_spline());
  f.update(arrows);
  g.update(arrows);
  CHECK(manages(0, 0, [&] { f.update(arrows), g.update(arrows); }));
}

TEST_CASE("interpolate, a time_buffer and queries of rotations allocate nothing") {
  const std::array x{9, 7, 6, 4, 3, 1, 0};
  std::array<float, 7> y{9, 7, 6, 4, std::nanf(""), 1, 0};
  numbers out(3);
  CHECK(manages(0, 0, [&] { interpolate(x, y, {6.5, 3.5, 12}, out, method::catmull_rom(), outside::linear); }));
  CHECK(distance_between(out, numbers{6.5, missing, 12}) < 1e-14);
  for (const char* const name : {"nearest", "previous", "linear", "catmull_rom", "pchip", "akima"}) {
    time_buffer<int> buffer(6, method::named(name));
    CHECK(manages(0, 0, [&] {
      for (const int t : x) buffer.push(t, t);
      out[0] = buffer(4) + 0 * buffer.derivative(5) + interpolate(x, x, 4, method::named(name));
    }));
    CHECK(out[0] == 8);
  }
  const rotation_spline turning({0, 1}, {{1, 0, 0, 0}, {0, 1, 0, 0}}, outside::linear);
  time_buffer<double, quaternion<double>> poses(3);
  CHECK(manages(0, 0, [&] {
    for (const double t : {0.0, 1.5, 0.75, 2.0}) poses.push(t, turning(t));
    out[0] = poses(1).x + poses.angular_velocity(1)[0] - turning.angular_velocity(0.5)[0];
  }));
  CHECK(out[0] == about(1));
}

TEST_CASE("a cubic holds at most 64 bytes a knot, however its knots are spread") {
  const numbers even = linspace(0, 9999, 10000);
  const auto powers = [](double i) { return std::pow(1.003, i); };
  const auto clusters = [](double i) { return i + 1e7 * std::floor(i / 1000); };
  for (const numbers& x : {even, mapped(even, powers), mapped(even, clusters)}) {
    const cubic_spline f(x, even);
    cubic_spline<> copy;
    bytes_taken = 0;
    copy = f;
    const std::size_t held = bytes_taken;
    CHECK((held > 40 * x.size() && held <= 64 * x.size()));
  }
}

TEST_CASE("a batch keeps large values off the stack") {
  using spectrum = std::array<double, 4096>;  // a block of these would take 16 MB
  const grid g(axes({0, 1}), std::vector<spectrum>{{2}, {4}});
  CHECK(g.evaluate({0.5})[0][0] == 3);
}

TEST_CASE("resampling a long table takes little more memory than its result") {
  const numbers x = linspace(0, 19'999, 20'000), y{0, 1, 2, 3}, v = linspace(0, 3, 100);
  const numbers z = dice(94).values(x.size() * y.size());
  const numbers sorted = linspace(0.5, 19'990, 20), shuffled = dice(95).values(20, 0, 19'999);
  // A slab for each knot would take 16 MB, and a copy of the table 640 KB.
  const auto check = [&](const grid<2>& g, const numbers& first, const numbers& second) {
    bytes_taken = 0;
    const numbers found = g.resample(axes(first, second));
    CHECK(bytes_taken < 300'000);
    numbers wanted;
    for (const double a : first) {
      for (const double b : second) wanted.push_back(g(a, b));
    }
    CHECK(distance_between(found, wanted) < 1e-13);
  };
  check(grid(axes(x, y), z, method::pchip()), sorted, v);
  check(grid(axes(y, x), z, method::pchip()), v, sorted);
  check(grid(axes(y, x), z, method::akima()), {0.5, 2.25}, sorted);
  check(grid(axes(x, y), z), shuffled, v);
  check(grid(axes(with_period(x, 20'000), y), z), sorted, v);
  check(grid(axes(x, y), z, outside::tile), linspace(-9, 30'000, 20), v);
  check(grid(axes(x, y), column_major(borrow(z))), sorted, v);

  // One long axis has nothing to share, so no weights are stored.
  const grid line(axes({0, 19'999}), {0, 19'999});
  const auto onto = axes(x);
  numbers same(x.size());
  CHECK(manages(unlimited, 200'000, [&] { line.resample(onto, same); }));
  CHECK(distance_between(same, x) < 1e-11);

  // Here the knots of one axis times the new coordinates of the other are more than a grid may have.
  const numbers wide = linspace(0, 3, 220'000);
  const grid g(axes(x, y), z);
  CHECK(g.resample(axes({7.5}, wide)).back() == about((z[31] + z[35]) / 2));
}

TEST_CASE("resampling along an axis on which every knot counts goes in tiles") {
  // The mean along x, of z = x + y: a slab for each knot would take 8 MB, and so would the weights of the second case.
  const auto mean = method::cardinal([](std::span<const double> knots, double, std::span<double> weights) {
    for (double& weight : weights) weight = 1 / static_cast<double>(knots.size());
  });
  const numbers x = linspace(0, 1, 1000), fine = linspace(-0.25, 1, 1001);
  numbers z;
  for (const double at : x) z.insert(z.end(), {at, at + 1});
  const grid g(axes(x, {0, 1}), z, per_axis(mean, method::linear()), outside::fill(7));
  for (const auto& onto : {axes({0.2, 0.7, 2.0}, fine), axes(fine, {0.3, 1.0})}) {
    numbers found, wanted;
    CHECK(manages(unlimited, 2 << 20, [&] { found = g.resample(onto); }));
    for (const double a : onto[0]) {
      for (const double b : onto[1]) wanted.push_back(a < 0 || a > 1 || b < 0 ? 7 : 0.5 + b);
    }
    CHECK(distance_between(found, wanted) < 1e-13);
  }
}

TEST_CASE("the factors of an inverse distance take 12 bytes a weight, or are refused at once") {
  const auto field = [](std::size_t n) {
    return inverse_distance(points(dice(96).values(n), dice(97).values(n)), numbers(n));
  };
  const auto where = points(dice(98).values(20'000), dice(99).values(20'000));
  const auto large = field(20'000), small = field(150);
  CHECK(REFUSAL(manages(unlimited, 1 << 16, [&] { factors(large, where); })) == "limit of 268435456");
  bytes_taken = 0;
  const factors H(small, std::span(where).first(150));
  CHECK(bytes_taken < 13 * H.rows() * H.cols());
}

TEST_CASE("each limit is checked before memory is taken") {
  using site = std::array<double, 2>;
  const auto refusal = [](auto fn) { return complaint_of<invalid_data>([&] { manages(unlimited, 1 << 16, fn); }); };
  const auto values = [](std::size_t n) { return huge<double>{n}; };
  constexpr std::size_t sites = (std::size_t{1} << 28) + 1;
  CHECK(refusal([&] { cubic_spline(values(1U << 31), values(1U << 31)); }) == "limit of 2147483647");
  CHECK(refusal([&] { smoothing_spline(values(1U << 31), values(1U << 31)); }) == "limit of 2147483647");
  CHECK(refusal([&] { lagrange(values(65537), values(65537)); }) == "limit of 65536");
  CHECK(refusal([&] { grid<2>(std::array{values(1 << 16), values(1 << 16)}, values(0)); }) == "limit of 4294967280");
  CHECK(refusal([&] { smoothing_grid<2>(std::array{values(2897), values(2897)}, values(0)); }) == "limit of 8388608");
  CHECK(refusal([&] { smoothing_grid<3>(std::vector(3, values(129)), values(0)); }) == "limit of 2097152");
  const std::array edges{values(1 << 17), values(1 << 17)};
  CHECK(refusal([&] { static_cast<void>(rebin(axes(three_x, three_x), four_y, edges)); }) == "limit of 4294967280");
  CHECK(refusal([&] { field_grid<2>(axes(three_x, four_y), values(0), 1U << 30); }) == "limit of 4294967280");
  CHECK(refusal([&] { any_curve(values(1U << 31), values(1U << 31), any_method()); }) == "limit of 2147483647");
  CHECK(refusal([&] { slerp(values(1U << 31), huge<quaternion<double>>{1U << 31}); }) == "limit of 2147483647");
  CHECK(refusal([&] { time_buffer<>(std::size_t{1} << 31); }) == "2147483647");
  CHECK(refusal([&] { factors(three_x, values(1U << 28), method::linear()); }) == "limit of 268435456");
  CHECK(refusal([&] { delaunay(huge<site>{sites}); }) == "limit of 268435456");
  CHECK(refusal([&] { delaunay_3d(huge<std::array<double, 3>>{sites}); }) == "limit of 268435456");
  CHECK(refusal([&] { nearest_neighbour(huge<site>{sites}, values(sites)); }) == "limit of 268435456");
  CHECK(refusal([&] { inverse_distance(huge<site>{sites}, values(sites)); }) == "limit of 268435456");
  CHECK(refusal([&] { clough_tocher(huge<site>{sites}, values(sites)); }) == "limit of 268435456");
  CHECK(refusal([&] { natural_neighbour(rescaled(huge<site>{sites}), values(sites)); }) == "limit of 268435456");
  CHECK(refusal([&] { static_cast<void>(clean_sites(huge<site>{sites}, values(sites))); }) == "limit of 268435456");
  CHECK(refusal([&] { spline_path(huge<site>{sites}); }) == "limit of 268435456");
  CHECK(refusal([&] { piecewise_polynomial(values(1U << 31), huge<site>{0x7FFFFFFF}); }) == "to 1073741823 pieces");
  CHECK(refusal([&] { b_spline<3>(values(1U << 31), values(1U << 31)); }) == "limit of 2147483647");
  CHECK(refusal([&] { least_squares_spline<3>(values(1U << 31), values(1U << 31), {}); }) == "limit of 2147483647");
  CHECK(refusal([&] { linear(with_jumps(values(1U << 31)), values(1U << 31)); }) == "limit of 2147483647");
  CHECK(refusal([&] { kriging(huge<site>{sites}, values(sites), covariance{}); }) == "limit of 268435456");
  // This limit is on the stations, which take memory to count, but far less than their matrix would.
  const numbers x = linspace(0, 1, 20001);
  CHECK(REFUSAL(manages(unlimited, 1 << 20, [&] { kriging(x, x, covariance{}); })) == "limit of 20000");
  CHECK(refusal([&] { rbf(huge<site>{20001}, values(20001)); }) == "set the option patch");
  // At a limit that memory can't reach, the failure is the usual one.
  CHECK_FALSE(manages(unlimited, 1 << 30, [&] { linear(values(0x7FFFFFFF), values(0x7FFFFFFF)); }));
}

// Slow, and 3 GB, so only on request: (ulimit -v 4000000; timeout 300 build/tests/test_memory '[limits]')
TEST_CASE("the largest sizes that fit in memory work", "[.limits]") {
  const numbers nodes = chebyshev_nodes(-1, 1, 65536);
  CHECK(lagrange(nodes, nodes)(0.3) == about(0.3));
  const numbers x = linspace(0, 1, 16384);
  const numbers some = chebyshev_nodes(-1, 1, 1001);
  CHECK(rational(some, some, blend(1000))(0.3) == about(0.3));
  CHECK(sinc(x, x, window::kaiser(4096, 80))(0.4) == about(0.4));
  CHECK(factors(x, x, method::linear()).dense().back() == 1);
  CHECK(grid<dynamic>(std::vector(16, numbers{0, 1}), linspace(0, 65535, 65536))(numbers(16, 0.5)) == 32767.5);
  const auto sites = points(dice(96).values(12'000), dice(97).values(12'000));
  const auto beside = points(dice(98).values(12'000), dice(99).values(12'000));
  CHECK(factors(inverse_distance(sites, numbers(12'000)), beside).apply(numbers(12'000, 2.0)).back() == about(2));
  const numbers many = linspace(0, 1, 20000);
  CHECK(kriging(many, many, covariance::exponential(0.1), {.trend = trend::linear})(0.123) == about(0.123, 1e-9));
}
