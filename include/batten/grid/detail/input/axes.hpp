// The axes of a grid, and choices that differ from axis to axis.
#pragma once

#include "../../../core/detail/marked_knots.hpp"
#include "../../../core/detail/method.hpp"
#include "../../../core/marks.hpp"
#include "../../../core/point.hpp"

#include <array>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace batten {

/// What axes() returns for plain ranges: a copy of the coordinates along each axis.
template <std::size_t N, detail::real T = double>
using grid_axes = std::array<std::vector<T>, N>;

namespace detail {

/// What messages call an axis, such as "grid, axis 2".
class axis_name {
 public:
  axis_name() = default;
  axis_name(const char* who, std::size_t index) {
    std::size_t length = 0;
    for (const char* part : {who, ", axis "}) {
      while (*part != 0) text_[length++] = *part++;
    }
    if (index >= 10) text_[length++] = static_cast<char>('0' + index / 10 % 10);
    text_[length] = static_cast<char>('0' + index % 10);
  }
  explicit axis_name(const char* who) {
    for (std::size_t k = 0; who[k] != 0; ++k) text_[k] = who[k];
  }

  const char* text() const { return text_; }

 private:
  char text_[32] = {};
};

/// Returns grid_axes, or if any argument is marked, as many marked vectors.
template <sample_range... X>
auto copy_axes(X&... along) {
  using T = common_coordinate_t<unmarked_t<X>...>;
  (check_marks<X, period_mark | logs_mark>(), ...);
  constexpr unsigned marks = (marks_of<X> | ...) & (period_mark | logs_mark);
  std::array<std::conditional_t<marks == 0, std::vector<T>, marked<std::vector<T>, marks, T>>, sizeof...(X)> all;
  std::size_t a = 0;
  const auto take = [&]<class Given>(Given& given) {
    const input<T> x(unmarked(given));
    const axis_name name("axes", a);
    auto& copy = all[a++];
    check_count(x.size(), {.min_count = 0}, error_sink(name.text()));
    unmarked(copy).resize(x.size());
    x.read(unmarked(copy), "x", error_sink(name.text()));
    if constexpr (marks != 0) {
      copy.marks = marks_of<Given>;
      if constexpr (is_marked<Given>) {
        copy.period = static_cast<T>(given.period);
        copy.rounding = rounding_of_marked<Given, decltype(given.period)>();
      }
    }
  };
  (take(along), ...);
  return all;
}

/// A range of ranges of coordinates, which may be marked.
template <class A>
concept axis_list = sized_range<A> && sample_range<item_t<A>>;

/// Refers to each of some axes that have no marks, and hides their types.
template <real T, axis_list Axes>
std::vector<input<T>> inputs_of(const Axes& coordinates) {
  static_assert(std::is_lvalue_reference_v<decltype(*std::ranges::begin(coordinates))>,
                "batten: these axes are made as they are read; pass axes() of them");
  std::vector<input<T>> all;
  all.reserve(size_of(coordinates));
  for (const auto& x : coordinates) all.emplace_back(x);
  return all;
}

/// One range of coordinates, where axes() of them was meant.
template <class X>
concept bare_axis = sample_range<X> && number<item_t<unmarked_t<X>>> && !std::convertible_to<const X&, const char*>;

template <class... Caller>
void refuse_bare_axis() {
  static_assert(sizeof...(Caller) == 0,
                "batten: the coordinates of a grid go inside axes(): write grid(axes(x, y), z), not grid(x, y, z)");
}

template <class Axes>
inline constexpr std::size_t rank_of = dynamic;

template <class X, std::size_t N>
inline constexpr std::size_t rank_of<std::array<X, N>> = N;

template <std::copy_constructible... Choices>
struct choice_list {
  using first = std::tuple_element_t<0, std::tuple<Choices...>>;
  std::tuple<Choices...> choices;
};

/// The type of a choice that is given once, by per_axis(), or as a range; for per_axis(), that of the first.
template <class C>
struct one_choice {
  using type = C;
};
template <class... Choices>
struct one_choice<choice_list<Choices...>> {
  using type = typename choice_list<Choices...>::first;
};
template <sized_range C>
struct one_choice<C> {
  using type = item_t<C>;
};

template <class C>
concept axis_methods = method_choice<typename one_choice<C>::type>;

template <class C>
concept axis_rules = is_outside_rule<typename one_choice<C>::type>;

template <class C>
concept is_uncalled = std::is_function_v<C> || std::same_as<C, uncalled_method>;

/// Stands for each method's own outside rule.
struct default_rules {};

/// Calls `fn` with the choice for axis a, as with_method() does.
template <class V, real T, class C, class Fn>
void with_choice(const C& given, std::size_t a, std::size_t rank, const char* who, Fn fn) {
  const auto check = [&](std::size_t count) {
    if (count != rank) refuse(who, "there are ", rank, " axes, but ", count, " choices were given for them");
  };
  if constexpr (std::same_as<typename one_choice<C>::type, C>) {
    with_method<V, T>(given, who, fn);
  } else if constexpr (sized_range<const C>) {
    check(size_of(given));
    auto at = std::ranges::begin(given);
    while (a-- > 0) ++at;
    with_method<V, T>(*at, who, fn);
  } else {
    check(std::tuple_size_v<decltype(given.choices)>);
    std::size_t k = 0;
    std::apply(
        [&]<class... Each>(const Each&... each) { ((k++ == a ? with_method<V, T>(each, who, fn) : void()), ...); },
        given.choices);
  }
}

}  // namespace detail

/// Copies the coordinates along each axis: any sized ranges or, for up to three axes, braced lists. Returns
/// grid_axes, unless an axis is with_period() or logs().
template <detail::sample_range X = detail::mixed_list>
[[nodiscard]] auto axes(X&& x) {
  return detail::copy_axes(x);
}

template <detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list>
[[nodiscard]] auto axes(X&& x, Y&& y) {
  return detail::copy_axes(x, y);
}

template <detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          detail::sample_range Z = detail::mixed_list, detail::sample_range... More>
[[nodiscard]] auto axes(X&& x, Y&& y, Z&& z, More&&... more) {
  return detail::copy_axes(x, y, z, more...);
}

/// A method for each axis, or an outside rule for each.
template <std::copy_constructible... Choices>
  requires(detail::axis_methods<Choices> && ...) || (detail::axis_rules<Choices> && ...)
[[nodiscard]] detail::choice_list<Choices...> per_axis(const Choices&... choices) {
  return {{choices...}};
}

/// These two pass on a method that lacks its parentheses, for the grid to refuse in words.
template <class A = detail::uncalled_method, class B = detail::uncalled_method>
  requires detail::is_uncalled<A> || detail::is_uncalled<B>
detail::uncalled_method per_axis(const A& /*a*/, const B& /*b*/) {
  return {nullptr};
}

template <class A = detail::uncalled_method, class B = detail::uncalled_method, class C = detail::uncalled_method,
          class... More>
  requires detail::is_uncalled<A> || detail::is_uncalled<B> ||
           (detail::is_uncalled<C> || ... || detail::is_uncalled<More>)
detail::uncalled_method per_axis(const A& /*a*/, const B& /*b*/, const C& /*c*/, const More&... /*more*/) {
  return {nullptr};
}

}  // namespace batten
