// Every public class through a move onto itself, assignment through a base, and update() under a live cursor. Most
// faults here are reads and writes of the wrong memory, which the sanitized build sees best.
#include "support/testing.hpp"

#include <utility>

namespace lifetimes {
namespace {

const numbers sites = linspace(1, 12, 12), before = dice(1).values(12, 1, 2), after = dice(2).values(12, 3, 4);
constexpr double query = 4.3;

/// The values stand for any derivatives too.
template <class F>
void refit(F& f, const numbers& y) {
  if constexpr (requires { f.update(y); }) {
    f.update(y);
  } else if constexpr (requires { f.update(y, y); }) {
    f.update(y, y);
  } else if constexpr (requires { f.update(y, y, y); }) {
    f.update(y, y, y);
  }
}

template <class F>
void move_onto_itself(F& f) {
  F& same = f;
  f = std::move(same);
}

/// `read(f)` is as before, and so is what an update makes of f.
template <class F, class Read>
void check_self_move(F f, const Read& read) {
  F untouched = f;
  move_onto_itself(f);
  CHECK((read(f) == read(untouched)));
  refit(f, after);
  refit(untouched, after);
  CHECK((read(f) == read(untouched)));
}

template <class F, class Q = double>
void check_at(const F& f, const Q& q = query) {
  check_self_move(f, [&](const F& g) { return g(q); });
}

/// The cursor is in its piece or cell when the values change.
template <class F, class Q = double>
void check_cursor(F f, const Q& q = query) {
  check_at(f, q);
  auto at = f.cursor();
  const double old_value = at(q);
  move_onto_itself(at);
  move_onto_itself(f);
  CHECK(at(q) == about(old_value));
  refit(f, after);
  CHECK((f(q) > old_value + 0.5 && at(q) == about(f(q))));
}

template <class F>
void check_spline(const F& fresh) {
  using base = piecewise_polynomial<F::degree>;
  check_cursor(fresh);
  F updated = fresh;
  refit(updated, after);
  const auto is_refused = [](F& f, std::size_t count) {
    return REFUSAL(refit(f, numbers(count, 1.0))) == "through a reference to its base";
  };

  // More knots, as many, and as many with each mark.
  const numbers many = linspace(0, 20, 500);
  numbers stepped = sites;
  stepped[7] = stepped[6];
  const base others[] = {linear(many, many), linear(reversed(sites), after), linear(with_period(sites, 12), after),
                         linear(with_jumps(stepped), after)};
  for (const base& other : others) {
    F f = fresh;
    static_cast<base&>(f) = other;
    CHECK((is_refused(f, 12) && is_refused(f, 500) && f(query) == other(query)));
    F copy = f, assigned = fresh;
    assigned = f;
    CHECK((is_refused(copy, 12) && is_refused(assigned, 12)));
    f = fresh;
    refit(f, after);
    CHECK(f(query) == updated(query));
  }

  F a = fresh, b = updated;
  move_onto_itself<base>(a);
  refit(a, before);
  std::swap<base>(a, b);
  CHECK((is_refused(a, 12) && is_refused(b, 12) && a(query) == updated(query)));
  a = fresh;
  const base taken = std::move(static_cast<base&>(a));
  CHECK((REFUSAL(refit(a, after)) == "it is empty" && taken(query) == fresh(query)));
}

}  // namespace

TEST_CASE("lifetimes of the splines") {
  check_spline(linear(sites, before));
  check_spline(quadratic_spline(sites, before));
  check_spline(cubic_spline(sites, before, ends::clamped(1, 2)));
  check_spline(akima(sites, before));
  check_spline(pchip(sites, before));
  check_spline(catmull_rom(sites, before));
  check_spline(hermite(sites, before, before));
  check_spline(quintic_hermite(sites, before, before, before));
  check_spline(b_spline<2>(sites, before));
  check_spline(b_spline<3>(sites, before));
  check_spline(sliding_lagrange<3>(sites, before));
  check_spline(smoothing_spline(reversed(sites), with_errors(before, after), smoothing::lambda(1)));
  check_spline(least_squares_spline<3>(reversed(sites), with_errors(before, after), {6}));
  check_at(piecewise_cubic<double>(linear(sites, before)));

  smoothing_spline smooth(sites, before, smoothing::lambda(2));
  move_onto_itself(smooth);
  CHECK(smooth.lambda() == 2);
  static_cast<piecewise_cubic<double>&>(smooth) = linear(sites, after);
  CHECK((REFUSAL(smooth.lambda()) == "its base" && REFUSAL(smooth.freedom()) == "its base"));
}

TEST_CASE("lifetimes of the other curves") {
  check_cursor(nearest(sites, before));
  check_cursor(step_function(sites, before));
  check_cursor(any_curve(sites, before, method::named("next")));
  check_cursor(any_curve(sites, before, method::named("quadratic")));
  check_cursor(log_curve(logs(sites), logs(before), method::pchip()));
  check_at(linear(sites, sites).inverse());
  check_at(fixed_table(std::array{0.0, 9.0}, std::array{1.0, 2.0}));
  check_at(lagrange(sites, before));
  check_at(rational(sites, before));
  check_at(trigonometric(sites, before, 12));
  check_at(sinc(sites, before));
  check_at(sinc(sites, before, window::lanczos(3)));
  check_at(locator(sites));
  check_self_move(spline_path(points(sites, before)),
                  [](const auto& path) { return path.cursor()(query)[1] + path.closest({3, 3}).s; });
  const auto turns = mapped(before, [](double z) { return quaternion<double>{1, 0, 0, z}; });
  time_buffer<> stream(3);
  stream.push(query, 1);
  check_at(stream);
  const auto check_turns = [](auto f) {
    const double z = f(query).z;
    move_onto_itself(f);
    CHECK(f(query).z == z);
  };
  check_turns(slerp(sites, turns));
  check_turns(rotation_spline(sites, turns));
  check_self_move(check_samples({0, 0}, {1, 2}), [](const sample_check& verdict) { return verdict.message(); });
}

TEST_CASE("lifetimes of the grids") {
  const numbers x{0, 1, 3}, y{6, 5, 2, 0};
  const std::array p{0.4, 2.5};
  check_cursor(bilinear(x, y, before), p);
  check_cursor(grid(axes(x, y), column_major(borrow(before))), p);
  check_cursor(grid(axes(x, y), before, method::cubic_spline()), p);
  check_cursor(grid<dynamic>(axes(x, y), before, per_axis(method::linear(), method::pchip())), p);
  check_cursor(log_grid(axes(x, y), logs(before)), p);
  check_self_move(field_grid(axes(x, y), before, 1), [&](const field_grid<2>& g) {
    std::array<double, 1> value{};
    g(p, value);
    return value[0];
  });
  check_self_move(smoothing_grid(axes(x, y), before), [&](const smoothing_grid<2>& g) { return g(p) + g.freedom(); });
  check_self_move(factors(axes(x, y), {p}, method::cubic_spline()), [](const auto& h) { return h.apply(before); });

  // The same memory in another order.
  grid live(axes(x, y), borrow(before));
  auto at = live.cursor();
  const double by_rows = at(p);
  live.update(column_major(borrow(before)));
  CHECK((live(p) != by_rows && at(p) == about(live(p))));

  // A bilinear has nothing but its base, so it becomes the other grid.
  bilinear plane({0, 1}, {0, 1}, {1, 2, 3, 4});
  static_cast<grid<2>&>(plane) = grid(axes(x, y), before, method::cubic_spline());
  plane.update(after);
  CHECK(plane(p) == grid(axes(x, y), after, method::cubic_spline())(p));
}

TEST_CASE("lifetimes of the scattered classes") {
  const auto plane = points(before, after);
  const auto space = points(before, after, dice(3).values(12));
  const std::array p{1.5, 3.5};
  check_at(triangulated(plane, before, outside::hold), p);
  check_at(clough_tocher(plane, before, outside::hold), p);
  check_at(natural_neighbour(plane, before, outside::hold), p);
  check_at(triangulated_3d(space, before, outside::hold), std::array{1.5, 3.5, 0.0});
  check_at(nearest_neighbour(plane, before), p);
  check_at(inverse_distance(plane, before, {.neighbours = 4}), p);
  check_at(rbf(plane, before), p);
  check_at(kriging(plane, before, covariance::exponential(1)), p);
  check_at(kriging(plane, before, covariance::exponential(1), {.neighbours = 4}), p);
  check_self_move(delaunay(plane), [](const auto& mesh) { return mesh.triangles(); });
  check_self_move(delaunay_3d(space), [](const auto& mesh) { return mesh.tetrahedra(); });
  check_self_move(covariance::matern32(2) + covariance::exponential(3), [](const covariance& c) { return c; });
  check_self_move(factors(triangulated(plane, before, outside::hold), {p}), [](const auto& h) { return h.dense(); });
}

}  // namespace lifetimes
