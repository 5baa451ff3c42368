// A piecewise polynomial that keeps what it takes to fit new values.
#pragma once

#include "../piecewise_polynomial.hpp"

#include <concepts>

namespace batten::detail {

/// Copy assignment changes both the pieces and their Source or, if memory runs out, neither.
template <int Degree, real T, class V, std::semiregular Source>
class refittable : public piecewise_polynomial<Degree, T, V> {
 public:
  refittable(const refittable&) = default;
  refittable(refittable&&) noexcept = default;
  refittable& operator=(const refittable& other) {
    *this = refittable(other);
    return *this;
  }
  refittable& operator=(refittable&&) noexcept = default;
  ~refittable() = default;

 protected:
  explicit refittable(const char* name) : piecewise_polynomial<Degree, T, V>(name) {}

  Source source_{};
};

}  // namespace batten::detail
