// The parameters of choices such as `ends::slope(v)` and `outside::fill(v)`.
#pragma once

#include "../error.hpp"
#include "input.hpp"
#include "value/dual.hpp"

#include <concepts>
#include <type_traits>

namespace batten::detail {

/// Stands for the parameter type of a choice whose parameters all fit a double.
struct double_parameter {
  friend constexpr bool operator==(double_parameter, double_parameter) = default;
};

template <class P>
concept fits_double = std::integral<P> || machine_real<P>;

template <class P>
concept may_be_typed = !fits_double<P> && !std::same_as<P, double_parameter>;

/// The parameter type of a choice that is made from parameters, or from other choices, of these types.
template <class... Ps>
struct parameter_type {
  using type = double_parameter;
};

template <class P, class... More>
struct parameter_type<P, More...> {
  using type = std::conditional_t<fits_double<P> || std::same_as<P, double_parameter>,
                                  typename parameter_type<More...>::type, typename promoted<P>::type>;
};

template <class... Ps>
using parameter_t = typename parameter_type<Ps...>::type;

/// One option of a choice, with its parameter: a double, or a P where a double won't do.
template <class Kind, std::semiregular P>
  requires std::is_enum_v<Kind>
struct setting {
  Kind kind{};
  double number = 0;
  bool is_typed = false;
  alignas(double) alignas(P) P typed_value{};  // or GCC prints a note about its ABI for std::complex<float>

  template <class Given>
  static constexpr setting with(Kind kind, const Given& parameter) {
    if constexpr (fits_double<Given>) {
      return {kind, static_cast<double>(parameter)};
    } else if constexpr (std::same_as<Given, double_parameter>) {
      return {kind};
    } else if constexpr (machine_real<P>) {
      return {kind, convert<typename readable_as<P, Given>::type>(parameter)};
    } else {
      return {kind, 0, true, convert<typename readable_as<P, Given>::type>(parameter)};
    }
  }

  template <std::semiregular Other>
  static constexpr setting from(const setting<Kind, Other>& other) {
    if constexpr (may_be_typed<Other>) {
      if (other.is_typed) return with(other.kind, other.typed_value);
    }
    return {other.kind, other.number};
  }

  /// The parameter as a working value, for values V over coordinates T. `like` is any one of those values.
  template <class V, real T>
  constexpr work_t<V, T> value(const work_t<V, T>& like, const char* who) const {
    using W = work_t<V, T>;
    if constexpr (may_be_typed<P> && real<P> && has_real_parts<W>) {
      if (is_typed) return convert<W>(convert<V>(typed_value));
    } else if constexpr (may_be_typed<P>) {
      if (is_typed) return convert<W>(convert<typename readable_as<V, P>::type>(typed_value));
    }
    if constexpr (has_real_parts<W> || std::convertible_to<double, V>) {
      return convert<W>(convert<V>(number));
    } else if constexpr (dual_value<V, T>) {
      return {V(operand_of<V>(number))};
    } else {
      if (number != 0 && !is_nan(number)) {
        refuse(who, "the parameter ", number, " doesn't convert to the value type; pass a value of that type");
      }
      return filled_like(like, static_cast<scalar_t<V, T>>(number));
    }
  }

  template <class V, real T>
  constexpr work_t<V, T> finite_value(const work_t<V, T>& like, const char* who) const {
    work_t<V, T> result = value<V, T>(like, who);
    if (!all_finite(result)) {
      refuse(who, "the parameter ", first_not_finite<scalar_t<V, T>>(result), " of its choice is not finite");
    }
    return result;
  }

  /// A parameter that is no real number counts as not 0.
  constexpr bool is_zero() const {
    if constexpr (real<P>) {
      if (is_typed) return typed_value == 0;
    }
    return !is_typed && number == 0;
  }

  friend constexpr bool operator==(const setting& a, const setting& b) {
    if (a.kind != b.kind || a.is_typed != b.is_typed) return false;
    return a.is_typed ? a.typed_value == b.typed_value : a.number == b.number;
  }
};

/// A choice with one setting for the end at the smaller x, and one for the other.
template <class Kind, std::semiregular P>
  requires std::is_enum_v<Kind>
class two_sided {
 public:
  two_sided() = default;
  constexpr explicit two_sided(Kind both) : left_{both}, right_{both} {}
  constexpr two_sided(const setting<Kind, P>& on_left, const setting<Kind, P>& on_right)
      : left_(on_left), right_(on_right) {}

  template <std::semiregular Other>
    requires(!std::same_as<P, double_parameter>)
  constexpr two_sided(const two_sided<Kind, Other>& other)
      : left_(setting<Kind, P>::from(left_of(other))), right_(setting<Kind, P>::from(right_of(other))) {}

  // Not members, so that they are no part of the public choices that derive from this.
  friend constexpr const setting<Kind, P>& left_of(const two_sided& choice) { return choice.left_; }
  friend constexpr const setting<Kind, P>& right_of(const two_sided& choice) { return choice.right_; }

  friend constexpr bool operator==(const two_sided& a, const two_sided& b) {
    return a.left_ == b.left_ && a.right_ == b.right_;
  }

 private:
  setting<Kind, P> left_, right_;
};

/// `Choice` itself, if P says that its parameters fit a double; else the same choice with parameters of type P.
template <class Choice, class Kind, std::semiregular P>
using two_sided_t = std::conditional_t<std::same_as<P, double_parameter>, Choice, two_sided<Kind, P>>;

template <class Choice, class Kind, class Given>
  requires std::is_enum_v<Kind>
constexpr two_sided_t<Choice, Kind, parameter_t<Given>> on_both_sides(Kind kind, const Given& parameter) {
  const auto both = setting<Kind, parameter_t<Given>>::with(kind, parameter);
  return {both, both};
}

/// The left side of one choice with the right side of another.
template <class Choice, class Kind, std::semiregular A, std::semiregular B>
constexpr two_sided_t<Choice, Kind, parameter_t<A, B>> side_by_side(const two_sided<Kind, A>& a,
                                                                    const two_sided<Kind, B>& b) {
  using joint = setting<Kind, parameter_t<A, B>>;
  return {joint::from(left_of(a)), joint::from(right_of(b))};
}

}  // namespace batten::detail
