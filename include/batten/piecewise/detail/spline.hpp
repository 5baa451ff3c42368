// The bases of the splines that can be fitted again, to new values.
#pragma once

#include "../piecewise_polynomial.hpp"

#include <concepts>
#include <utility>

namespace batten::detail {

/// The Source of a class that needs only its knots.
struct no_source {};

/// A piecewise polynomial that keeps what it takes to fit new values. Assignment changes both the pieces and their
/// Source or, if memory runs out, neither.
template <int Degree, real T, class V, std::semiregular Source = no_source>
class refittable : public piecewise_polynomial<Degree, T, V> {
  using base = piecewise_polynomial<Degree, T, V>;

 public:
  refittable(const refittable&) = default;
  refittable(refittable&&) noexcept = default;
  refittable& operator=(const refittable& other) {
    *this = refittable(other);
    return *this;
  }
  refittable& operator=(refittable&& other) noexcept {
    if (this == &other) return *this;
    const bool was_assigned_alone = other.assigned_alone_.value;
    source_ = std::move(other.source_);
    base::operator=(std::move(other));
    this->assigned_alone_.value = was_assigned_alone;
    return *this;
  }
  ~refittable() = default;

 protected:
  explicit refittable(const char* name) : base(name) {}

  /// Fails if it is empty, or if its pieces came by assignment to the base. Those belong to another Source, and their
  /// knots may have marks that this class can't follow.
  void require_own_pieces() const {
    static_cast<void>(this->knots());
    if (!this->assigned_alone_.value) return;
    refuse("piecewise_polynomial",
           "this spline was assigned to through a reference to its base class, so it has the new pieces but not what "
           "made them; assign to the spline itself");
  }

  Source source_{};
};

/// One that is made by a method.
template <piecewise_method M, real T, class V>
class spline : public refittable<M::degree, T, V, M> {
 public:
  spline() : spline::refittable(M::name) {}

 protected:
  spline(const M& method, const knot_source<T, V>& x, const value_input<V, T>& y, const outside_for<V>& rule)
      : spline() {
    this->source_ = method;
    this->engine_.set_knots(x, y.size(), M::need);
    refit_engine(y);
    this->engine_.set_marked_rule(rule, this->engine_.coefficients[0], method.default_outside());
  }

  void refit_engine(const value_input<V, T>& y) {
    this->require_own_pieces();
    this->engine_.fit(this->source_, y);
  }
};

/// For methods that compare values. Stops the compiler if V is a value type, but not one that they can compare.
template <class V, real T>
constexpr bool has_comparable_values() {
  static_assert(comparable_value<V, T> || !working<V, T>::supported,
                "batten: akima and pchip compare values, so these must be real numbers or automatic-differentiation "
                "ones; interpolate each part on its "
                "own, or use catmull_rom or cubic_spline");
  return comparable_value<V, T>;
}

}  // namespace batten::detail
