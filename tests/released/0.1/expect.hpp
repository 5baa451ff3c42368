// The checks of these programs. They use no framework, so that nothing but batten can make them need a change.
#pragma once

#include <cmath>
#include <cstdio>
#include <type_traits>
#include <vector>

using numbers = std::vector<double>;

inline int failures = 0;

inline void expect(bool holds, int line) {
  if (!holds) std::printf("line %d failed\n", line);
  failures += holds ? 0 : 1;
}

template <class Error, class Fn>
bool throws(Fn fn) {
  try {
    fn();
  } catch (const Error& error) {
    return error.what()[0] != 0;
  }
  return false;
}

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), __LINE__)
#define EQUALS(wanted, ...) EXPECT(std::abs(static_cast<double>(__VA_ARGS__) - (wanted)) < 1e-5)
#define THROWS(Error, ...) EXPECT(throws<Error>([&] { static_cast<void>(__VA_ARGS__); }))
#define HAS_TYPE(expression, ...) static_assert(std::is_same_v<std::remove_cvref_t<decltype expression>, __VA_ARGS__>)

/// Default construction, copies and moves.
template <class F>
F passed_around(const F& f) {
  F empty;
  empty = f;
  F moved(static_cast<F&&>(empty));
  F last;
  last = static_cast<F&&>(moved);
  return last;
}
