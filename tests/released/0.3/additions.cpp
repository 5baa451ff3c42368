// The names, members and forms of argument that 0.3 added.
#include "../0.1/expect.hpp"

#include <batten/batten.hpp>

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

static_assert(BATTEN_VERSION_MAJOR * 10000 + BATTEN_VERSION_MINOR * 100 + BATTEN_VERSION_PATCH >= 300);

namespace {

namespace b = batten;
using site = std::array<double, 2>;
const numbers x{0, 1, 2, 3}, line{1, 3, 5, 7}, two{0, 2};
const numbers plane{1, 7, 5, 11};  // 1 + 2 x + 3 y, on two by two

/// Has what a `std::mdspan` has.
struct shaped {
  static constexpr std::size_t rank() { return 2; }
  static std::size_t extent(std::size_t /*r*/) { return 2; }
  static std::size_t stride(std::size_t r) { return 2 - r; }
  const double* data_handle() const { return first; }

  const double* first;
};

/// Takes w last, as ROS's quaternion does.
struct w_last {
  std::array<double, 4> parts{};

  w_last() = default;
  w_last(double i, double j, double k, double real) : parts{i, j, k, real} {}
  double x() const { return parts[0]; }
  double y() const { return parts[1]; }
  double z() const { return parts[2]; }
  double w() const { return parts[3]; }
};

/// g is that plane: an owner or a view.
template <class G>
void every_term(const G& g) {
  const auto first = g.value_and_gradient({1, 1});
  const auto second = g.value_and_hessian(site{1, 1});
  EQUALS(6 + 2 + 6 + 3 + 0, first.value + first.gradient[0] + second.value + second.gradient[1] + second.hessian[0][1]);
  EQUALS(6 + 2 + 3, g(1, 1) + g.derivative({1, 1}, {1, 0}) + g.gradient({1, 1})[1]);
  EQUALS(1 + 2 + 2, g.solve_along(1, {1, 0}, 6) + static_cast<double>(g.rank()) + g.domain(0).hi);
}

template <class F>
typename F::view_type copied_view(const F& f, std::vector<std::max_align_t>& memory) {
  static_assert(std::is_trivially_copyable_v<typename F::view_type> && sizeof(typename F::view_type) < 4096);
  return f.view([&](std::span<const std::byte> block) -> const void* {
    memory.resize(block.size() / sizeof(std::max_align_t) + 1);
    return std::memcpy(memory.data(), block.data(), block.size());
  });
}

void simulation_tables() {
  const b::grid g(b::axes(two, two), plane, b::method::cubic_spline());
  const b::log_grid in_logs(b::axes(two, two), plane);
  every_term(g);
  every_term(in_logs);
  HAS_TYPE((g.value_and_gradient({1, 1})), b::gradient_result<2, double>);
  HAS_TYPE((g.value_and_hessian({1, 1})), b::hessian_result<2, double>);
  EQUALS(12, in_logs.cursor()(1, 1) + in_logs.resample(b::axes({1}, {1}))[0]);
  numbers values(1), hessians(4);
  std::vector<site> gradients(1);
  g.value_and_gradient(std::vector<site>{{1, 1}}, values, gradients);
  g.value_and_hessian({{1, 1}}, values, gradients, hessians);
  EQUALS(6 + 3 + 0, values[0] + gradients[0][1] + hessians[3]);

  EQUALS(6, b::grid(b::axes(two, two), b::strided(plane.data(), {2, 1}))(1, 1));
  EQUALS(6, b::grid(b::axes(two, two), b::borrow(b::strided(plane.data(), {2, 1})))(1, 1));
  EQUALS(12, b::grid(b::axes(two, two), shaped{plane.data()})(1, 1) +
                 b::grid(b::axes(two, two), b::borrow(shaped{plane.data()}))(1, 1));

  auto fields = passed_around(
      b::field_grid<2, double, double>(b::axes(two, two), numbers(4), 1, b::method::linear(), b::outside::hold));
  fields.update(plane);
  numbers slopes(2);
  fields({1, 1}, values);
  fields.evaluate({{1, 1}}, values);
  fields.value_and_gradient({1, 1}, values, slopes);
  fields.value_and_hessian({1, 1}, values, slopes, hessians);
  EQUALS(6 + 3 + 1, values[0] + slopes[1] + fields.solve_along(1, {1, 0}, 6, 0));
  EXPECT(fields.fields() == 1 && fields.rank() == 2 && fields.knots(0).size() == 2 && fields.domain(1).hi == 2);

  std::vector<std::max_align_t> memory;
  every_term(g.view());
  every_term(copied_view(in_logs, memory));
  EXPECT(std::isnan(copied_view(g, memory)(9, 1)));
  copied_view(fields, memory).value_and_gradient({0, 0}, values.data(), slopes.data());
  EQUALS(1 + 2, values[0] + slopes[0]);
  const b::cubic_spline f(x, line);
  EQUALS(4 + 2 + 3, f.view()(1.5) + copied_view(f, memory).derivative(1.5) + f.view().domain().hi);
  EQUALS(3 + 4, copied_view(b::step_function(x, line), memory)(1.5) + copied_view(b::log_curve(x, line), memory)(1.5));
}

void chosen_at_run_time() {
  for (const char* name : {"nearest", "previous", "next", "linear", "quadratic", "cubic", "not_a_knot", "akima",
                           "makima", "pchip", "catmull_rom"}) {
    const b::any_method chosen = passed_around(b::method::named(name));
    EXPECT(chosen.name() == std::string_view(name) && chosen == b::method::named(name));
    EQUALS(3, b::any_curve(x, line, chosen)(1));
  }
  for (const char* name : {"error", "nan", "hold", "linear", "extend", "wrap", "tile"}) {
    EQUALS(3, b::linear(x, line, b::outside::named(name))(1));
  }
  THROWS(b::invalid_data, b::method::named("spline"));
  auto f = passed_around(b::any_curve<double, double>(x, x, b::method::pchip(), b::outside::hold));
  f.update(line);
  EQUALS(4 + 2 + 6 + 1.5, f.cursor()(1.5) + f.derivative(1) + f.integral(0, 2) + f.solve(4)[0]);
  EQUALS(2 + 6 + 1.5 + 4, f.coefficients(0)[1] + f.antiderivative()(2) + f.inverse()(4) + f.evaluate({1.5})[0]);
  EQUALS(6, b::grid(b::axes(two, two), plane, std::vector<b::any_method>(2))(1, 1));
}

template <class Rotations, class Q>
void every_rotation(const std::vector<Q>& half_turn) {
  auto f = passed_around(Rotations(two, half_turn, b::outside::linear));
  f.update(half_turn);
  std::vector<Q> out = f.evaluate({1.0});
  f.evaluate(numbers{1}, out);
  HAS_TYPE((f(1)), Q);
  EQUALS(std::acos(0.0) + 2 + 2, f.angular_velocity(1)[2] + f.knots()[1] + f.domain().hi);
}

void motion() {
  numbers out(2);
  b::interpolate(x, line, two, out, b::method::pchip(), b::outside::hold);
  EQUALS(5 + 4 + 5 + 7, out[1] + b::interpolate(x, line, 1.5) + b::interpolate(x, line, two)[1] +
                            b::interpolate(x, line, 9, b::outside::hold));

  auto recent = passed_around(b::time_buffer<std::int64_t, double>(2, b::method::linear(), b::outside::hold));
  EXPECT(recent.push(0, 1) && recent.push(2, 5) && !recent.push(-1, 0) && recent.covers(1));
  EQUALS(3 + 2 + 2, recent(1) + recent.derivative(1) + static_cast<double>(recent.domain().hi));
  recent.clear();
  EXPECT(recent.size() == 0 && recent.capacity() == 2);

  const std::vector<b::quaternion<double>> half_turn{{.w = 1, .x = 0, .y = 0, .z = 0}, {0, 0, 0, 1}};
  b::time_buffer<std::chrono::milliseconds, b::quaternion<double>> poses(2);
  poses.push(std::chrono::seconds(0), half_turn[0]);
  poses.push(std::chrono::seconds(2), half_turn[1]);
  EQUALS(std::sqrt(0.5) + std::acos(0.0),
         poses(std::chrono::seconds(1)).z + poses.angular_velocity(std::chrono::seconds(1))[2]);
  every_rotation<b::slerp<double>>(half_turn);
  every_rotation<b::rotation_spline<double, w_last>>(std::vector<w_last>{{0, 0, 0, 1}, {0, 0, 1, 0}});
  EQUALS(std::sqrt(2), b::slerp(two, half_turn)(1).w + b::rotation_spline(two, half_turn)(1).z);

  const std::array<double, 2> rest{};
  EQUALS(1, b::b_spline<5>(two, two, b::ends::derivatives(rest, rest))(1));
  const auto jumps = b::with_jumps({0, 1, 1, 2});
  EQUALS(6 + 6 + 5, b::b_spline<3>(jumps, line)(1.5) + b::sliding_lagrange<3>(jumps, line)(1.5) +
                        b::quintic_hermite(jumps, line, line, line)(1));
  EQUALS(4, b::smoothing_spline(x, line, b::smoothing::misfit(1))(1.5));
  EQUALS(4, b::smoothing_spline(b::with_period(x, 4), line, b::smoothing::freedom(1))(9));

  const std::vector<site> road{{0, 0}, {4, 0}, {8, 0}};
  EQUALS(8, b::spline_path(road, b::path_rule::centripetal, b::ends::natural, b::outside::hold).length());
  EQUALS(3, b::spline_path(road, b::path_rule::chordal).closest({1, 1}, 3, 5).s);
  EXPECT(b::spline_path(b::with_errors(road, 0.01)).stations().size() == 3);
}

void regridding() {
  const b::rebin_options options{.totals = true, .smooth = true};
  EQUALS(9 + 3 + 9, b::rebin(x, {1, 3, 5}, {0, 3}, options)[0] + b::rebin(x, {1, 3, 5}, {0, 3})[0] +
                        b::rebin(x, {1, 3, 5}, {5, 6}, b::outside::fill(9))[0]);
  const auto cells = b::axes(b::cell_edges(two), b::cell_edges(two));
  EQUALS(6, b::rebin(cells, plane, b::axes(two, two), {}, b::per_axis(b::outside::wrap, b::outside::hold))[0]);

  const std::vector<site> corners{{0, 0}, {0, 2}, {2, 0}, {2, 2}};
  const auto fit = passed_around(b::smoothing_grid<2, double, double>(
      b::axes(two, two), b::rescaled(corners), b::with_errors(plane, 1), b::smoothing::lambda(2), b::outside::hold));
  every_term(fit);
  every_term(fit.view());
  every_term(b::grid<2>(fit));
  EXPECT(fit.lambda() == 2 && fit.freedom() > 3);
  EQUALS(12, b::smoothing_grid(b::axes(two, two), corners, plane)(1, 1) +
                 b::smoothing_grid(b::axes(two, two), numbers{1, 7, NAN, 11}, b::smoothing::lambda(0))(1, 1));

  const b::sparse_rows<double> h = b::factors(x, {0.25}, b::method::linear()).sparse();
  HAS_TYPE((h.offsets), std::vector<std::ptrdiff_t>);
  EXPECT(h.offsets.back() == 2 && h.columns[1] == 1 && h.weights[0] == 0.75);
  EXPECT(b::delaunay(corners).triangles(3).size() == 2);
}

}  // namespace

int main() {
  simulation_tables();
  chosen_at_run_time();
  motion();
  regridding();
  return failures;
}
