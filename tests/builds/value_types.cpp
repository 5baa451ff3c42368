// With INSTANTIATE, each public class for the kinds of value that tests/instances lacks.
#include <batten/batten.hpp>

#include <complex>

/// Has only what a value must have.
struct money {
  double euros = 0;

  friend money operator+(money a, money b) { return {a.euros + b.euros}; }
  friend money operator-(money a, money b) { return {a.euros - b.euros}; }
  friend money operator*(money a, double s) { return {a.euros * s}; }
};

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_ANY_VALUE(...)                                     \
  template class batten::piecewise_polynomial<3, __VA_ARGS__>; \
  template class batten::nearest<__VA_ARGS__>;                 \
  template class batten::step_function<__VA_ARGS__>;           \
  template class batten::linear<__VA_ARGS__>;                  \
  template class batten::quadratic_spline<__VA_ARGS__>;        \
  template class batten::cubic_spline<__VA_ARGS__>;            \
  template class batten::catmull_rom<__VA_ARGS__>;             \
  template class batten::any_curve<__VA_ARGS__>;               \
  template class batten::hermite<__VA_ARGS__>;                 \
  template class batten::quintic_hermite<__VA_ARGS__>;         \
  template class batten::b_spline<4, __VA_ARGS__>;             \
  template class batten::sliding_lagrange<3, __VA_ARGS__>;     \
  template class batten::fixed_table<4, 3, __VA_ARGS__>;       \
  template class batten::lagrange<__VA_ARGS__>;                \
  template class batten::rational<__VA_ARGS__>;                \
  template class batten::trigonometric<__VA_ARGS__>;           \
  template class batten::sinc<__VA_ARGS__>;                    \
  template class batten::grid<2, __VA_ARGS__>;                 \
  template class batten::bilinear<__VA_ARGS__>;                \
  template class batten::triangulated<__VA_ARGS__>;            \
  template class batten::triangulated_3d<__VA_ARGS__>;         \
  template class batten::clough_tocher<__VA_ARGS__>;           \
  template class batten::natural_neighbour<__VA_ARGS__>;       \
  template class batten::nearest_neighbour<2, __VA_ARGS__>;    \
  template class batten::inverse_distance<2, __VA_ARGS__>

#define FOR_PARTS(...)                        \
  FOR_ANY_VALUE(__VA_ARGS__);                 \
  template class batten::rbf<2, __VA_ARGS__>; \
  template class batten::kriging<2, __VA_ARGS__>

#define FOR_REALS(...)                                           \
  FOR_PARTS(__VA_ARGS__);                                        \
  template class batten::akima<__VA_ARGS__>;                     \
  template class batten::pchip<__VA_ARGS__>;                     \
  template class batten::inverse_curve<__VA_ARGS__>;             \
  template class batten::log_curve<__VA_ARGS__>;                 \
  template class batten::log_grid<batten::dynamic, __VA_ARGS__>; \
  template class batten::field_grid<2, __VA_ARGS__>;             \
  template class batten::smoothing_spline<__VA_ARGS__>;          \
  template class batten::smoothing_grid<2, __VA_ARGS__>;         \
  template class batten::least_squares_spline<3, __VA_ARGS__>
// NOLINTEND(bugprone-macro-parentheses)

#if defined(INSTANTIATE)
FOR_ANY_VALUE(double, money);
FOR_PARTS(double, std::complex<double>);
FOR_PARTS(float, std::array<float, 3>);
FOR_REALS(double, float);
FOR_REALS(float, long double);

template class batten::fixed_table<2, 0>;
template class batten::locator<long double>;
template class batten::factors<long double>;
template class batten::spline_path<3, float>;
template class batten::delaunay<float>;
template class batten::delaunay_3d<float>;
#endif
