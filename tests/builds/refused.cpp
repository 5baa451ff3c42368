// What must not compile, one case a line: see expect_refusals() in common.cmake. Marks, rules and value types that a
// class doesn't take are in combinations.cmake.
#include <batten/batten.hpp>

#if defined(REFUSE)
#include <array>
#include <complex>
#include <string>
#include <vector>

using namespace batten;

const std::vector<double> x{0, 1};
const std::vector<std::string> text{"a", "b"};
const std::vector<std::complex<double>> wave{{0, 1}, {1, 0}};
constexpr std::array two{0, 1};

/// A number with a derivative, which borrows the limits of double. Each case has its own type, as each is refused once.
template <int Case>
struct dual {
  double value = 0, slope = 0;

  operator double() const { return value; }
  friend dual operator+(dual a, dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend dual operator-(dual a, dual b) { return {a.value - b.value, a.slope - b.slope}; }
  friend dual operator*(dual a, double s) { return {a.value * s, a.slope * s}; }
};
template <int Case>
struct std::numeric_limits<dual<Case>> : std::numeric_limits<double> {};

#define DUAL dual<__LINE__>()
#define DUALS std::array<dual<__LINE__>, 2>()
#define DUAL_POINTS std::vector<std::array<dual<__LINE__>, 2>>()

/// One that could be a query, and says how many derivatives it carries.
template <int Order>
struct series {
  static constexpr int order_sum = Order;

  series(double plain = 0);
  double value() const;
  series operator+(series) const, operator-(series) const, operator*(series) const, operator/(series) const;
  bool operator!=(series) const;
};

// clang-format off
void dual_sites() { smoothing_spline(DUALS, x); }                     // says: carries more than its value
void dual_columns() { (void)points(x, DUALS); }                       // says: carries more than its value
void dual_points() { triangulated(DUAL_POINTS, x); }                  // says: carries more than its value
void dual_table() { fixed_table(DUALS, two); }                        // says: carries more than its value
void dual_update() { linear(x, x).update(DUALS); }                    // says: carries more than its value
void dual_pchip() { pchip(x, DUALS); }                                // says: akima and pchip compare values
void dual_slope() { cubic_spline(x, x, ends::slope(DUAL)); }          // says: carries more than its value
void dual_fill() { linear(x, wave, outside::fill(DUAL)); }            // says: carries more than its value
void dual_error() { smoothing_spline(x, with_errors(x, DUAL)); }      // says: carries more than its value
void dual_period() { (void)with_period(x, DUAL); }                    // says: carries more than its value
void dual_length() { covariance::exponential(DUALS); }                // says: carries more than its value
void dual_global() { (void)lagrange(x, x)(DUAL); }                    // says: carries more than its value
void dual_cursor(const linear<>& f) { (void)f.cursor()(DUAL); }       // says: carries more than its value
void dual_limit() { (void)linear(x, x).integral(0, DUAL); }           // says: carries more than its value
void dual_level() { (void)linear(x, x).solve(DUAL); }                 // says: carries more than its value
void dual_batch() { (void)linear(x, x).evaluate(DUALS); }             // says: carries more than its value
void dual_table_batch() { (void)fixed_table(two, two).evaluate(DUALS); }  // says: carries more than its value
void dual_in_grid() { (void)grid<1>()(DUAL); }                        // says: carries more than its value
void dual_new_axes() { (void)grid<1>().resample(std::vector(1, DUALS)); }  // says: carries more than its value
void dual_in_mesh() { (void)triangulated<>()(0, DUAL); }              // says: carries more than its value
void dual_rows() { factors(axes(x, x), DUAL_POINTS, method::linear()); }  // says: carries more than its value
void dual_slope_of_logs() { (void)log_curve<>().derivative(series<1>()); }  // says: log_curve has first derivatives only
void dual_third_order() { (void)log_grid<1>()(series<3>()); }         // says: up to the second order
void dual_of_other_duals() { (void)linear<double, series<4>>()(series<5>()); }  // says: or of its own type
void wide_view(const linear<long double>& f) { (void)f.view(); }      // says: a view needs coordinates of float or double
void own_view(const grid<1, double, series<6>>& g) { (void)g.view(); }  // says: a view needs coordinates of float or double
void dynamic_view(const grid<dynamic>& g) { (void)g.view(); }         // says: a view needs a fixed number of axes
void any_table() { fixed_table(two, two, any_method()); }             // says: and no any_method
void any_degree() { any_curve(x, x, method::b_spline<5>()); }         // says: any_method holds the piecewise methods
void bare_any() { any_method chosen = any_method(method::pchip); }    // says: needs its parentheses
void text_values() { const cubic_spline f(x, text); (void)f(0.5); (void)f.evaluate(x); }  // says: batten: values must be
void text_sites() { smoothing_spline(text, x); }                      // says: batten: coordinates
void complex_akima() { akima(x, wave); }                              // says: batten: akima and pchip compare values
void complex_solve() { (void)linear(x, wave).solve(0); }              // says: solve.. needs real values
void complex_inverse() { (void)linear(x, wave).inverse(); }           // says: inverse.. needs real values
void complex_smoothing() { smoothing_spline(x, wave); }               // says: least_squares_spline need real
void table_sizes() { fixed_table(std::array{0, 1, 2}, two); }         // says: x and y differ in size
void table_method() { fixed_table(two, two, method::b_spline<3>()); } // says: fixed_table takes the piecewise methods
constexpr fixed_table repeats(std::array{1, 1}, two);                 // says: constexpr // shows: check_order
void high_degree() { b_spline<8>(x, x); }                             // says: the degree of b_spline is from 2 to 7
void solid_sites() { triangulated(points(x, x, x), x); }              // says: triangulated_3d for space
void flat_points() { factors(triangulated_3d<>(), points(x, x)); }    // says: number of coordinates
void cubic_factors() { factors(clough_tocher<>(), points(x, x)); }    // says: inverse_distance have factors
void custom_sum() { covariance() + covariance::custom(0); }           // says: a custom covariance doesn.t combine
void period_logs() { (void)logs(with_period(x, 2)); }                 // says: combines with neither
void no_axes() { const grid g(x, x, x); (void)g(0, 0); }              // says: go inside axes
void no_log_axes() { log_grid(logs(x), x, x, method::pchip()); }      // says: go inside axes
void no_braced_axes() { grid<2>({0, 1}, {0, 1}, {1, 2, 3, 4}); }      // says: go inside axes
void bare_akima() { const grid g(axes(x), x, method::akima); (void)g(0); }  // says: needs its parentheses
void bare_cubic() { log_grid(axes(x), x, method::cubic_spline, outside::hold); }  // says: needs its parentheses
void bare_each() { grid<2>(axes(x, x), x, per_axis(method::pchip(), method::cubic_spline)); }  // says: its parentheses
void bare_curve() { log_curve(x, x, method::quadratic_spline); }      // says: needs its parentheses
void bare_factors() { factors(x, x, method::b_spline<3>, 1); }        // says: needs its parentheses
void bare_basis() { (void)cardinal_basis(x, 0.5, method::linear); }   // says: needs its parentheses
void borrowed_integers() { grid(axes(x), borrow(two)); }              // says: leave borrow.. out
void bare_table() { fixed_table(two, two, method::pchip); }           // says: needs its parentheses
void bare_check() { (void)check_samples(x, x, method::nearest); }     // says: needs its parentheses
void bare_one_shot() { (void)interpolate(x, x, 0, method::akima); }   // says: needs its parentheses
void array_rotations() { slerp(x, points(x, x, x)); }              // says: whether w is first or last
void rounded_time() { (void)time_buffer<long>(2)(0.5); }              // says: doesn.t convert to the buffer.s Time
void global_stream() { time_buffer<>(2, method::cubic_spline()); }    // says: a time_buffer takes nearest
void rotation_slope() { (void)time_buffer<int, quaternion<>>(2).derivative(0); }  // says: have angular_velocity
void noisy_rule() { spline_path(with_errors(points(x, x), 1), path_rule::centripetal); }  // says: takes no path_rule
void smoothed_line() { smoothing_grid<1>(axes(x), x); }               // says: a smoothing_grid has 2 or 3 axes
void smoothed_angle() { smoothing_grid(axes(x, with_period(x, 9)), x); }  // says: with_period.. is for
void nested_cells() { (void)rebin(x, std::vector<std::vector<double>>(), x); }  // says: rebin takes one flat range
// clang-format on
#endif
