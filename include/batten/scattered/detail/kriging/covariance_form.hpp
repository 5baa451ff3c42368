// What a covariance is made of: a sum of products of parts.
#pragma once

#include "../../../core/error.hpp"
#include "../../../detail/algebra/jet.hpp"
#include "../../../detail/callable.hpp"
#include "../../../detail/limits.hpp"
#include "../../../detail/simd/vector_math.hpp"

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace batten::detail {

enum class covariance_kind : unsigned char {
  squared_exponential,
  exponential,
  matern32,
  matern52,
  spherical,
  periodic,
  custom
};

struct covariance_part {
  covariance_kind kind = covariance_kind::exponential;
  std::vector<double> lengths{1};  ///< one, or one for each axis
  double variance = 1;
  double period = 0;
  double angle = 0;
  bool is_rotated = false;
  bool has_fixed_variance = false;  ///< it starts the second operand of a product, so the first has the variance to fit

  double length(std::size_t axis) const { return lengths[lengths.size() == 1 ? 0 : axis]; }

  friend bool operator==(const covariance_part&, const covariance_part&) = default;
};

/// A set of parts, one bit for each.
using covariance_term = std::uint64_t;

template <callable<std::size_t> Take>
void for_each_factor(covariance_term term, const Take& take) {
  for (; term != 0; term &= term - 1) take(static_cast<std::size_t>(std::countr_zero(term)));
}

/// The square of the rate at which a Matérn covariance decays.
constexpr int squared_rate(covariance_kind kind) {
  return kind == covariance_kind::matern52 ? 5 : kind == covariance_kind::matern32 ? 3 : 1;
}

/// The correlation at a signed r, with its derivatives: at a corner, those from the right. For the formulas, see
/// correlation() in covariance_shape.hpp.
template <real R>
jet<R> correlation_jet(covariance_kind kind, const R& signed_r) {
  const R r = min_of(magnitude(signed_r), R(max_decay_exponent));
  const R s = square_root(R(squared_rate(kind))) * r;
  const R sign = signed_r < 0 ? -1 : 1;
  const R decay = exp_of_negative(kind == covariance_kind::squared_exponential ? R(-r * r / 2) : R(-s));
  switch (kind) {
    case covariance_kind::squared_exponential: return jet<R>{1, -r * sign, r * r - 1} * decay;
    case covariance_kind::exponential: return jet<R>{1, -sign, 1} * decay;
    case covariance_kind::matern32: return jet<R>{1 + s, -3 * r * sign, 3 * (s - 1)} * decay;
    case covariance_kind::matern52:
      return jet<R>{1 + s + s * s / 3, -5 * r * (1 + s) * sign / 3, 5 * (s * s - s - 1) / 3} * decay;
    default:
      if (signed_r < -1 || signed_r >= 1) return {0, 0, 0};
      return {(1 - r) * (1 - r) * (1 + r / 2), 3 * (r * r - 1) * sign / 2, 3 * r};
  }
}

/// A part's covariance between two points at an offset along an axis, with its derivatives by that.
template <real R>
jet<R> part_along(const covariance_part& part, std::size_t axis, const R& offset) {
  using std::cos, std::sin, std::hypot;
  jet<R> product{static_cast<R>(part.variance), 0, 0};
  R inverse_length = 0;
  const auto take = [&](const R& component, std::size_t own_axis) {
    const auto length = static_cast<R>(part.length(own_axis));
    inverse_length = hypot(inverse_length, R(component / length));
    if (part.kind != covariance_kind::periodic) return;
    const R rate = pi<R>() * component / static_cast<R>(part.period);
    const R phase = pi<R>() * signed_fraction(R(offset * component / static_cast<R>(part.period)));
    const R r = 2 * sin(phase) / length;
    const R slope = 2 * rate * cos(phase) / length;
    const jet<R> c = correlation_jet(covariance_kind::squared_exponential, r);
    product = product * jet<R>{c.value, c.first * slope, c.second * slope * slope - c.first * rate * rate * r};
  };
  if (part.is_rotated) {
    const auto angle = static_cast<R>(part.angle);
    take(cos(angle), axis);
    take(sin(angle), 1 - axis);
  } else {
    take(1, axis);
  }
  if (part.kind == covariance_kind::periodic) return product;
  const jet<R> c = correlation_jet(part.kind, R(offset * inverse_length));
  return jet<R>{c.value, c.first * inverse_length, c.second * inverse_length * inverse_length} * product.value;
}

struct covariance_form {
  static constexpr std::size_t max_parts = 64;
  static constexpr std::size_t max_terms = 1024;

  std::vector<covariance_part> parts;
  std::vector<covariance_term> terms;

  /// The sum, or the product, which is multiplied out.
  covariance_form joined(const covariance_form& other, bool multiplies) const {
    if (parts.empty() || other.parts.empty()) refuse("covariance", "it has been moved from");
    if (parts.size() + other.parts.size() > max_parts ||
        (multiplies && terms.size() * other.terms.size() > max_terms)) {
      refuse("covariance", "it may have at most ", max_parts, " parts, and a product ", max_terms,
             " terms when multiplied out");
    }
    covariance_form both = *this;
    for (const covariance_part& part : other.parts) both.parts.push_back(part);
    both.parts[parts.size()].has_fixed_variance = multiplies;
    if (multiplies) both.terms.clear();
    for (const covariance_term right : other.terms) {
      for (std::size_t t = 0; t < (multiplies ? terms.size() : 1); ++t) {
        both.terms.push_back(right << parts.size() | (multiplies ? terms[t] : 0));
      }
    }
    return both;
  }

  double variance_of(covariance_term term) const {
    double product = 1;
    for_each_factor(term, [&](std::size_t p) { product *= parts[p].variance; });
    return product;
  }

  double variance() const {
    double sum = 0;
    for (const covariance_term term : terms) sum += variance_of(term);
    return sum;
  }

  template <real R>
  jet<R> along(std::size_t axis, const R& offset) const {
    jet<R> sum{0, 0, 0};
    for (const covariance_term term : terms) {
      jet<R> product{1, 0, 0};
      for_each_factor(term, [&](std::size_t p) { product = product * part_along(parts[p], axis, offset); });
      sum = sum + product;
    }
    return sum;
  }

  friend bool operator==(const covariance_form&, const covariance_form&) = default;
};

}  // namespace batten::detail
