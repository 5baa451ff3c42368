// A piecewise method that is chosen at run time.
//
//   const batten::any_method chosen = batten::method::named(configuration.text("method"));
//   const batten::grid g(batten::axes(x, y), z, chosen);
//
// Its curve of one variable is any_curve.
#pragma once

#include "../core/detail/names.hpp"
#include "akima.hpp"
#include "catmull_rom.hpp"
#include "cubic_spline.hpp"
#include "linear.hpp"
#include "nearest.hpp"
#include "pchip.hpp"
#include "quadratic_spline.hpp"
#include "step_function.hpp"

#include <string_view>

namespace batten {

/// Holds any piecewise method up to the cubics whose parameters are `double`s, and goes wherever those go but
/// `fixed_table`. Queries are as fast as with that method itself. The default is linear.
class any_method : public detail::chosen_at_run_time {
  using quadratic_method = detail::quadratic_method<detail::double_parameter>;
  using cubic_method = detail::cubic_method<detail::double_parameter>;

 public:
  constexpr any_method() = default;
  constexpr any_method(detail::nearest_method /*method*/) : kind_(kind::nearest) {}
  constexpr any_method(detail::step_method method) : kind_(kind::steps), step_rule_(method.choice) {}
  constexpr any_method(detail::linear_method /*method*/) {}
  constexpr any_method(const quadratic_method& method) : kind_(kind::quadratic), recursion_(method.choice) {}
  constexpr any_method(const cubic_method& method) : kind_(kind::cubic), ends_(method.choice) {}
  constexpr any_method(detail::akima_method method) : kind_(kind::akima), akima_rule_(method.choice) {}
  constexpr any_method(detail::pchip_method /*method*/) : kind_(kind::pchip) {}
  constexpr any_method(detail::catmull_rom_method /*method*/) : kind_(kind::catmull_rom) {}

  /// These two are mistakes, which get a compile error in words.
  template <detail::method M>
  any_method(const M& /*method*/) {
    static_assert(sizeof(M) == 0,
                  "batten: any_method holds the piecewise methods up to the cubics, with parameters that are doubles");
  }
  template <class Caller = any_method>
  any_method(detail::uncalled_method /*method*/) {
    detail::refuse_uncalled<Caller>();
  }

  /// The first word of method::named() that means it, or if none does, the name of its class.
  [[nodiscard]] constexpr std::string_view name() const;

  friend constexpr bool operator==(const any_method&, const any_method&) = default;

 private:
  enum class kind : unsigned char { nearest, steps, linear, quadratic, cubic, akima, pchip, catmull_rom };

  template <class Fn>
  friend constexpr void visit_method(const any_method& chosen, const Fn& fn) {
    switch (chosen.kind_) {
      case kind::nearest: return fn(method::nearest());
      case kind::steps: return fn(method::step_function(chosen.step_rule_));
      case kind::linear: return fn(method::linear());
      case kind::quadratic: return fn(method::quadratic_spline(chosen.recursion_));
      case kind::cubic: return fn(method::cubic_spline(chosen.ends_));
      case kind::akima: return fn(method::akima(chosen.akima_rule_));
      case kind::pchip: return fn(method::pchip());
      case kind::catmull_rom: return fn(method::catmull_rom());
    }
  }

  kind kind_ = kind::linear;
  step_rule step_rule_{};
  akima_rule akima_rule_{};
  detail::recursion_for<detail::double_parameter> recursion_;
  detail::ends_for<detail::double_parameter> ends_;
};

namespace detail {

inline constexpr named_choice<any_method> method_names[] = {
    {"nearest", batten::method::nearest()},
    {"previous", batten::method::step_function(step_rule::previous)},
    {"next", batten::method::step_function(step_rule::next)},
    {"linear", batten::method::linear()},
    {"quadratic", batten::method::quadratic_spline()},
    {"cubic", batten::method::cubic_spline()},
    {"not_a_knot", batten::method::cubic_spline(ends::not_a_knot)},
    {"akima", batten::method::akima()},
    {"makima", batten::method::akima(akima_rule::modified)},
    {"pchip", batten::method::pchip()},
    {"catmull_rom", batten::method::catmull_rom()},
    {"step_function", batten::method::step_function()},
    {"quadratic_spline", batten::method::quadratic_spline()},
    {"cubic_spline", batten::method::cubic_spline()},
};

}  // namespace detail

constexpr std::string_view any_method::name() const {
  for (const detail::named_choice<any_method>& one : detail::method_names) {
    if (one.choice == *this) return one.name;
  }
  std::string_view of_class;
  visit_method(*this, [&](const auto& held) { of_class = held.name; });
  return of_class;
}

namespace method {

/// The method of that name, in any letter case. An unknown name is `invalid_data`, whose message lists them all.
[[nodiscard]] inline any_method named(std::string_view text) {
  return detail::choice_named(text, detail::method_names, "method::named");
}

}  // namespace method
}  // namespace batten
