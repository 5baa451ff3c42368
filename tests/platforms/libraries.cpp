// With LIBRARY, a shared library with hidden visibility. Without, the program that uses it.
#include <batten/piecewise/linear.hpp>

__attribute__((visibility("default"))) double look_up(double second_knot, double q);
__attribute__((visibility("default"))) batten::simd::level level_in_library();

#if defined(LIBRARY)

double look_up(double second_knot, double q) { return batten::linear({0.0, second_knot}, {0, 1})(q); }
batten::simd::level level_in_library() { return batten::simd::active(); }

#else

int main() {
  int caught = 0;
  try {
    look_up(1, 2);
  } catch (const batten::out_of_domain&) {
    ++caught;
  }
  try {
    look_up(0, 0);
  } catch (const batten::invalid_data&) {
    ++caught;
  }
  batten::simd::limit(batten::simd::level::scalar);
  return caught == 2 && level_in_library() == batten::simd::level::scalar ? 0 : 1;
}

#endif
