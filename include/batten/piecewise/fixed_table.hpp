// A piecewise interpolant that is built at compile time.
//
//   constexpr batten::fixed_table f(std::array{0.0, 1.0}, std::array{2.0, 4.0});
//   static_assert(f(0.5) == 3);
//
// All its members are here. They mean what they do in core/curve.hpp.
#pragma once

#include "../core/detail/blocks.hpp"
#include "../core/detail/cursor.hpp"
#include "../core/detail/integral.hpp"
#include "../core/detail/query.hpp"
#include "../core/detail/value/view_array.hpp"
#include "detail/fit.hpp"
#include "detail/piece_integral.hpp"
#include "detail/rescaling.hpp"
#include "linear.hpp"
#include "nearest.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

BATTEN_HD_BEGIN
namespace batten {

/// N samples and the pieces that a method makes of them, with no pointer and no heap. Declared `constexpr`, it lives in
/// read-only memory, and bad data is a compile error. So is data in units so extreme that the coefficients leave their
/// type. Degree is the method's: 0 for steps, up to 3.
template <std::size_t N, int Degree = 1, detail::real T = double, class V = T>
class fixed_table : public detail::curve_overloads<fixed_table<N, Degree, T, V>, T, V> {
  static constexpr const char* name = "fixed_table";

 public:
  using coordinate_type = T;
  using value_type = V;
  using cursor_type = detail::curve_cursor<fixed_table, T, V>;
  static constexpr int degree = Degree;

  fixed_table() = default;

  template <std::semiregular X, std::size_t K, std::semiregular Y, std::size_t M, detail::piecewise_method Method>
  constexpr fixed_table(const std::array<X, K>& x, const std::array<Y, M>& y, const Method& method,
                        const detail::outside_for<V>& rule) {
    static_assert(K == N && M == N, "batten::fixed_table: x and y differ in size, from each other or from the table");
    static_assert(N >= Method::need.min_count, "batten::fixed_table: too few samples for this method");
    static_assert(Method::degree == Degree, "batten::fixed_table: the method's degree isn't the table's");
    if constexpr (K == N && M == N && N >= Method::need.min_count && Method::degree == Degree) {
      detail::without_traps<R>([&] { fit(method, read(x, y, Method::need)); });
      rule_ = detail::outside_rule<R, W>::template from<V, T>(rule, pieces_[0], name);
      built_ = true;
    }
  }

  template <std::semiregular X, std::size_t K, std::semiregular Y, std::size_t M,
            detail::piecewise_method Method = detail::linear_method>
  constexpr fixed_table(const std::array<X, K>& x, const std::array<Y, M>& y, const Method& method = {})
      : fixed_table(x, y, method, method.default_outside()) {}

  template <std::semiregular X, std::size_t K, std::semiregular Y, std::size_t M>
  constexpr fixed_table(const std::array<X, K>& x, const std::array<Y, M>& y, const detail::outside_for<V>& rule)
      : fixed_table(x, y, method::linear(), rule) {}

  /// Refuses a mark, or a method that it can't hold.
  template <detail::sample_range X, detail::sample_range Y, class... More>
    requires detail::is_marked<X> || detail::is_marked<Y> ||
             ((detail::method_choice<More> && !detail::has_degree<More>) || ...)
  constexpr fixed_table(const X& /*x*/, const Y& /*y*/, const More&... /*choices*/) {
    detail::check_marks<X>();
    detail::check_marks<Y>();
    static_assert(detail::is_marked<X> || detail::is_marked<Y>,
                  "batten: fixed_table takes the piecewise methods up to the cubics, and no any_method");
  }

  template <class... More>
  constexpr fixed_table(detail::ignored /*sites*/, detail::ignored /*values*/, detail::uncalled_method /*method*/,
                        const More&... /*rule*/) {
    detail::refuse_uncalled<fixed_table, More...>();
  }

  template <detail::query_for<T> Q = T>
  [[nodiscard]] BATTEN_HD constexpr V operator()(const Q& x) const {
    return answer(static_cast<T>(x), 0, detail::single_query);
  }

  [[nodiscard]] constexpr cursor_type cursor() const& { return cursor_type(*this); }
  void cursor() const&& = delete;  // it would outlive a temporary

  template <detail::query_for<T> Q = T>
  [[nodiscard]] BATTEN_HD constexpr V derivative(const Q& x, int order = 1) const {
    if constexpr (!detail::on_device) detail::check_derivative_order(order, name);
    return answer(static_cast<T>(x), order, detail::single_query);
  }

  /// The same at an automatic-differentiation number, as such a number; and `derivative(xs, order)` into a new vector.
  using detail::curve_overloads<fixed_table, T, V>::operator();
  using detail::curve_overloads<fixed_table, T, V>::derivative;

  /// Answers one query after another. `out` has the size of `xs`, and may be `xs` itself.
  template <detail::sized_range In = std::initializer_list<T>, detail::output_for<V> Out>
  constexpr void evaluate(In&& xs, Out&& out) const {
    derivative(xs, out, 0);
  }

  template <detail::sized_range In = std::initializer_list<T>, detail::output_for<V> Out>
  constexpr void derivative(In&& xs, Out&& out, int order = 1) const {
    static_cast<void>(knots());
    detail::check_derivative_order(order, name);
    detail::check_output_size(detail::size_of(xs), detail::size_of(out), name);
    std::size_t index = detail::first_index(xs);
    auto to = std::ranges::begin(out);
    for (const auto& x : xs) {
      *to++ = detail::convert<detail::item_t<Out>>(answer(detail::plain_cast<T>(x), order, index++));
    }
  }

  /// This and `derivative` into a new vector are the only members that use the heap.
  template <detail::sized_range In = std::initializer_list<T>>
  [[nodiscard]] std::vector<V> evaluate(In&& xs) const {
    return detail::evaluated(*this, xs, detail::size_of(xs));
  }

  template <detail::argument_for<T> A = T, detail::argument_for<T> B = T>
  [[nodiscard]] constexpr V integral(const A& a, const B& b) const {
    const auto own = [this](const T& at, int order) { return formula(at, order); };
    const auto formula_integral = [this](const T& from, const T& to) {
      if constexpr (Degree == 0) {
        return detail::convert<W>(detail::steps_integral<V>(steps_, knots(), pieces_.data(), find(from), from, to));
      } else {
        return detail::pieces_integral<V>(pieces(), find(from), from, to);
      }
    };
    return detail::convert<V>(detail::without_traps<R>([&] {
      return detail::integrate(knots(), rule_, own, formula_integral, detail::plain_cast<T>(a),
                               detail::plain_cast<T>(b), name);
    }));
  }

  [[nodiscard]] constexpr std::span<const T> knots() const {
    detail::host_only();
    if (!built_) detail::refuse_empty(name);
    return x_;
  }

  [[nodiscard]] BATTEN_HD constexpr interval<T> domain() const {
    if constexpr (!detail::on_device) static_cast<void>(knots());
    return {sites().front(), sites().back()};
  }

 private:
  friend cursor_type;

  using R = detail::scalar_t<V, T>;
  using W = detail::work_t<V, T>;

  /// Checks the samples, keeps x, and returns y, both in ascending order of x.
  template <detail::sized_range X, detail::sized_range Y>
  constexpr std::array<W, N> read(const X& x, const Y& y, const detail::sample_requirements& need) {
    detail::host_only();
    const detail::error_sink errors(name);
    std::array<W, N> values{};
    detail::read_items<T>(x, std::span<T>(x_), "x", errors);
    detail::read_items<V>(y, std::span<W>(values), "y", errors);
    detail::check_order<T>(x_, errors);
    detail::check_width<T>(x_, errors);
    if (need.finite_values) detail::check_finite<R, W>(values, "y", errors);
    if (detail::descends<T>(x_)) {
      detail::reverse<T>(x_);
      detail::reverse<W>(values);
    }
    return values;
  }

  template <detail::piecewise_method Method>
  constexpr void fit([[maybe_unused]] const Method& method, const std::array<W, N>& y) {
    if constexpr (Degree == 0) {
      steps_ = method.steps();
      pieces_ = y;
    } else {
      using fitter = detail::line_fitter<Method, T, V>;
      std::array<typename fitter::Wide, fitter::values_per_knot * N> values{};
      std::array<typename fitter::C, fitter::reals_per_knot * N> reals{};
      std::array<W, detail::coefficient_count(Degree, N)> padded{};
      const fitter line{x_, y, {}, values};
      line.find_secants_and_slopes(method, 0, reals);
      line.write_plain(padded);
      detail::require_in_range<Degree, R, T, W>(x_, y, padded.data(), Method::need.finite_values ? 0 : Method::reach,
                                                name);
      bounded_ = Method::bounded;
      for (std::size_t k = 0; k < pieces_.size(); ++k) pieces_[k] = padded[k];
    }
  }

  BATTEN_HD constexpr detail::knot_span<T> sites() const { return {detail::items_of(x_), N}; }
  BATTEN_HD constexpr const W* terms() const { return detail::items_of(pieces_); }
  BATTEN_HD constexpr detail::pieces_of<Degree, T, V> pieces() const { return {sites(), terms(), nullptr, bounded_}; }

  BATTEN_HD constexpr std::size_t find(const T& q) const { return detail::bisect(sites().data(), N, q); }

  BATTEN_HD constexpr W formula(const T& q, int order) const { return formula_in(find(q), q, order); }

  BATTEN_HD constexpr W formula_in(std::size_t i, const T& q, int order) const {
    const bool within = sites().front() <= q && q <= sites().back();
    if constexpr (Degree == 0) {
      if (order > 0) return detail::filled_like(*terms(), R(0));
      return terms()[within ? detail::held_knot(steps_, sites().data(), N, i, q) : i];
    } else {
      return pieces().formula(i, q, order, within);
    }
  }

  // In line, so that firmware keeps only the rule that its table has. A kernel can't fail, and gets NaN as from a view.
  BATTEN_HD BATTEN_INLINE_FOR_SPEED constexpr V answer(const T& q, int order,
                                                       [[maybe_unused]] std::size_t index) const {
    if constexpr (!detail::on_device) {
      static_cast<void>(knots());
    } else if (!built_ || order < 0) {
      return detail::convert<V>(detail::filled_like(*terms(), detail::not_a_number<R>()));
    }
    if constexpr (!detail::has_view_types<V, T> || !std::same_as<V, detail::stored_t<V>>) detail::host_only();
    const auto own = [this](const T& at, int r) { return formula(at, r); };
    const auto ruled = [&] BATTEN_INLINED() {
      if constexpr (detail::on_device) {
        return rule_.answer(sites(), detail::place(sites(), rule_.left, rule_.right, q), q, order, own);
      } else {
        return rule_.answer(sites(), rule_.checked_place(knots(), q, name, index), q, order, own);
      }
    };
    const bool inside = !detail::is_nan(q) && sites().front() <= q && q <= sites().back();
    return detail::convert<V>(inside ? formula(q, order) : detail::without_traps<R>(ruled));
  }

  constexpr V value_in(const detail::piece_place<T>& place, const T& q) const {
    return detail::convert<V>(formula_in(place.index, q, 0));
  }

  constexpr V move_to(const T& q, detail::piece_place<T>& place) const {
    if (!(knots().front() <= q && q < x_.back())) return (*this)(q);
    const std::size_t i = detail::min_of(find(q), N - 2);
    place = {i, x_[i], x_[i + 1]};
    return value_in(place, q);
  }

  std::array<T, N> x_{};
  std::array<W, (Degree + 1) * N + (Degree == 1 ? 1 : 0)> pieces_{};  // a line also reads the sample after it
  detail::outside_rule<R, W> rule_;
  bool built_ = false;
  bool bounded_ = false;
  detail::step_kind steps_{};
};

namespace detail {

/// A third argument that is no method is an outside rule, for the default method.
template <class Third>
inline constexpr int table_degree = std::conditional_t<has_degree<Third>, Third, linear_method>::degree;

}  // namespace detail

// GCC puts a constant in writable memory if its type is still incomplete once deduced. Asking its size completes it.
template <class X, std::size_t N, class Y, std::size_t M, class Third = detail::linear_method, class... Rule,
          class T = detail::coordinate_t<std::array<X, N>>, class V = detail::value_t<std::array<Y, M>>,
          std::size_t = sizeof(fixed_table<N, detail::table_degree<Third>, T, V>)>
fixed_table(const std::array<X, N>&, const std::array<Y, M>&, const Third& = {}, const Rule&...)
    -> fixed_table<N, detail::table_degree<Third>, T, V>;

template <detail::sample_range X, detail::sample_range Y, class... More>
  requires detail::is_marked<X> || detail::is_marked<Y>
fixed_table(const X&, const Y&, const More&...) -> fixed_table<2>;

template <class... More>
fixed_table(detail::ignored, detail::ignored, detail::uncalled_method, const More&...) -> fixed_table<2>;

}  // namespace batten
BATTEN_HD_END
