// Any method behind one interface, so that the methods are no part of a grid's type.
#pragma once

#include "../../../core/detail/method.hpp"
#include "../../../detail/callable.hpp"
#include "../kernels/line_kernel.hpp"
#include "../view/axis_view.hpp"
#include "coefficient_lines.hpp"
#include "coefficient_map.hpp"
#include "line_derivative.hpp"
#include "spline_basis.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// One line of samples, or the part of it that a query needs.
template <real T, std::semiregular W>
struct line_samples {
  std::span<const T> x;
  std::span<const W> y;
  line_shape shape{};
  std::span<const W> changes{};  ///< if there are any, the answer is the rate at which it changes as y does so
};

/// As has_rise, for the function of a line.
template <class Line, class T, class R>
concept has_rise_from_knot =
    requires(const Line& f, const T& at, const R& length) { f.rise(std::size_t{0}, at, length); };

/// A method overrides what it can do, and its axis calls nothing else.
template <real T, class V>
class axis_method {
 public:
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  axis_method() = default;
  axis_method(const axis_method&) = default;
  axis_method& operator=(const axis_method&) = delete;
  virtual ~axis_method() = default;
  virtual const axis_method* clone() const = 0;

  /// As in `cardinal_method`; returns the index of the first weight. If the weights are polynomials, a derivative is
  /// with respect to x over `unit`.
  virtual std::size_t row(const knot_search<T>& /*search*/, const T& /*q*/, int /*order*/, R* /*out*/,
                          const R& /*unit*/) const {
    return 0;
  }

  /// Replaces the samples at the start of each line by the line's B-spline coefficients.
  virtual void to_coefficients(const knot_search<T>& /*search*/, const line_set& /*lines*/, V* /*data*/,
                               spare_blocks* /*spare*/) const {}

  /// The transpose of that, where V is T.
  virtual void from_coefficients(const knot_search<T>& /*search*/, const line_set& /*lines*/,
                                 wider_t<T, double>* /*data*/) const {}

  /// Interpolates one line of samples. Each query's `knot` counts from the start of x.
  virtual void on_line(const knot_search<T>& /*search*/, const line_samples<T, W>& /*line*/,
                       const outside_rule<R, W>& /*rule*/, std::span<const line_query<T>> /*queries*/, int /*order*/,
                       W* /*out*/, const char* /*who*/) const {}

  /// The same for a short line in each lane.
  virtual void on_lanes(simd::level /*level*/, const line_lanes& /*lines*/) const {}

 protected:
  /// `f(knot, at, order)` is the line's function.
  template <callable<std::size_t, T, int> Line>
  static void answer_all(const Line& f, std::span<const T> x, const outside_rule<R, W>& rule,
                         std::span<const line_query<T>> queries, int order, W* out) {
    for (const line_query<T>& query : queries) {
      *out++ = query.where.rule == outside_kind::extend
                   ? f(query.knot, query.where.at, order)
                   : rule.answer(x, query.where, query.q, order, formula_at<Line>{f, x, query});
    }
  }

 private:
  template <callable<std::size_t, T, int> Line>
  struct formula_at {
    const Line& f;
    std::span<const T> x;
    const line_query<T>& query;

    W operator()(const T& at, int order) const {
      return f(at == query.where.at ? query.knot : bisect(x.data(), x.size(), at), at, order);
    }
    W rise(const T& at, const R& length) const {
      if constexpr (has_rise_from_knot<Line, T, R>) {
        return f.rise(query.knot, at, length);
      } else {
        return product_keeping_zero(f(query.knot, at, 1), length);
      }
    }
  };
};

template <cardinal_method M, real T, class V>
class cardinal_axis final : public axis_method<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  cardinal_axis(const M& method, knot_search<T>& search, const char* who)
      : basis(method.template basis<R>(search, who)), interpolates_(method.interpolates()) {
    if (!has_real_parts<W> && method.has_constant_part()) {
      refuse(who,
             "a known mean that isn't 0 needs real, complex or array values; use trend::zero on the values less it, "
             "and add it to each result");
    }
  }
  const cardinal_axis* clone() const override { return new cardinal_axis(*this); }

  std::size_t row(const knot_search<T>& search, const T& q, int order, R* out,
                  [[maybe_unused]] const R& unit) const override {
    if constexpr (requires { basis.row(search, q, order, out, unit); }) {
      return basis.row(search, q, order, out, unit).first;
    } else {
      return basis.row(search, q, order, out).first;
    }
  }

  /// For a method with a constant part: its weights apply to the samples less the basis's `level()`.
  void on_line(const knot_search<T>& search, const line_samples<T, W>& line, const outside_rule<R, W>& rule,
               std::span<const line_query<T>> queries, int order, W* out, const char* /*who*/) const override {
    if constexpr (requires { basis.level(); } && has_real_parts<W>) {
      const std::span<const T> x = line.x;
      const std::span<const W> y = line.y;
      scratch<R> weights(basis.width());
      const W level = convert<W>(convert<V>(basis.level()));
      const auto f = [&](std::size_t knot, const T& at, int r) -> W {
        if (r == 0 && interpolates_ && x[knot] == at) return y[knot];
        const std::size_t first = row(search, at, r, weights.data(), R(1));
        W sum = r == 0 ? level : filled_like(level, R(0));
        for (std::size_t j = 0; j < basis.width(); ++j) sum = sum + (y[first + j] - level) * weights.data()[j];
        return sum;
      };
      this->answer_all(f, x, rule, queries, order, out);
    }
  }

  basis_t<M, T, R> basis;

 private:
  bool interpolates_;
};

/// A cardinal method whose weights apply to coefficients, for which its basis gives the equations.
template <class M>
concept weighs_coefficients = cardinal_method<M> && spline_equations<basis_t<M, double, double>>;

template <weighs_coefficients M, real T, class V>
class spline_axis final : public axis_method<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using C = wide_t<V, T>;

 public:
  spline_axis(const M& method, knot_search<T>& search, const char* who)
      : basis(method.template basis<C>(search, who), method.wanted_degree) {}
  const spline_axis* clone() const override { return new spline_axis(*this); }

  std::size_t row(const knot_search<T>& search, const T& q, int order, R* out, const R& unit) const override {
    return basis.row(search, q, order, out, unit).first;
  }

  void to_coefficients(const knot_search<T>& search, const line_set& lines, V* data,
                       [[maybe_unused]] spare_blocks* spare) const override {
    solve_lines(basis, search, lines, data, spare);
  }

  void from_coefficients(const knot_search<T>& search, const line_set& lines, wider_t<T, double>* data) const override {
    if constexpr (std::same_as<V, T>) solve_lines_transposed(basis, search, lines, data);
  }

  void on_line(const knot_search<T>& search, const line_samples<T, W>& line, const outside_rule<R, W>& rule,
               std::span<const line_query<T>> queries, int order, W* out, const char* /*who*/) const override {
    using Wide = wide_work_t<V, T>;
    const std::size_t count = basis.count();
    buffer<Wide> workspace(3 * count);
    const std::span<Wide> y = workspace.view().first(line.y.size());
    const std::span<Wide> c = workspace.view().last(count);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = convert<Wide>(line.y[i]);
    basis.template apply<V>(y, workspace.view().subspan(count, count), c);
    scratch<R, 64> weights(basis.width());
    const auto f = [&](std::size_t knot, const T& at, int r) -> W {
      if (r == 0 && line.x[knot] == at) return line.y[knot];
      const Wide* const own = &c[row(search, at, r, weights.data(), R(1))];
      Wide sum = filled_like(own[0], C(0));
      for (std::size_t j = 1; j < basis.width(); ++j) sum = sum + (own[j] - own[0]) * static_cast<C>(weights.data()[j]);
      return convert<W>(r == 0 ? Wide(own[0] + sum) : sum);
    };
    this->answer_all(f, line.x, rule, queries, order, out);
  }

  spline_basis<basis_t<M, T, C>, T, R, C> basis;
};

template <real T, class V, cardinal_method M>
const auto* new_cardinal_axis(const M& method, knot_search<T>& search, const char* who) {
  if constexpr (weighs_coefficients<M>) {
    return new spline_axis<M, T, V>(method, search, who);
  } else {
    return new cardinal_axis<M, T, V>(method, search, who);
  }
}

/// A piecewise method of degree 2 or 3, or one of the caller's own.
template <method M, real T, class V>
class line_axis final : public axis_method<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  explicit line_axis(const M& method) : method_(method) {}
  const line_axis* clone() const override { return new line_axis(*this); }

  void on_line(const knot_search<T>& /*search*/, const line_samples<T, W>& line, const outside_rule<R, W>& rule,
               std::span<const line_query<T>> queries, int order, W* out, const char* who) const override {
    if constexpr (has_slope_derivatives<M> && real<V>) {
      if (!line.changes.empty()) return derivative_on_line(line, rule, queries, order, out, who);
    }
    if constexpr (piecewise_method<M>) {
      this->answer_all(line_fit<M::degree, T, V>(method_, line.x, line.y, line.shape, who), line.x, rule, queries,
                       order, out);
    } else {
      this->answer_all(method_.template line<V>(line.x, line.y, who), line.x, rule, queries, order, out);
    }
  }

  void on_lanes([[maybe_unused]] simd::level level, [[maybe_unused]] const line_lanes& lines) const override {
    if constexpr (has_lane_slopes<M> && machine_real<T> && machine_real<V>)
      run_at(level, line_kernel<M>{method_, lines});
  }

  void to_coefficients(const knot_search<T>& search, const line_set& lines, V* data,
                       [[maybe_unused]] spare_blocks* spare) const override {
    if constexpr (spline_method<M>) {
      coefficient_map<M, wide_t<V, T>> map(method_, search, real<V> && lines.count() > 2 * lines_per_group, spare);
      solve_lines(map, search, lines, data, spare);
    }
  }

  void from_coefficients(const knot_search<T>& search, const line_set& lines, wider_t<T, double>* data) const override {
    if constexpr (spline_method<M> && std::same_as<V, T>) {
      coefficient_map<M, wider_t<T, double>> map(method_, search, false, nullptr);
      solve_lines_transposed(map, search, lines, data);
    }
  }

 private:
  template <has_slope_derivatives Method = M>
  BATTEN_NOINLINE void derivative_on_line(const line_samples<T, W>& line, const outside_rule<R, W>& rule,
                                          std::span<const line_query<T>> queries, int order, W* out,
                                          const char* who) const {
    using pair = dual<R>;
    scratch<pair, 256> y(line.y.size());
    for (std::size_t i = 0; i < line.y.size(); ++i) y.data()[i] = {line.y[i], line.changes[i]};
    const line_fit<M::degree, T, std::array<V, 2>> both(derivative_of<Method>{{}, method_}, line.x, y.view(),
                                                        line.shape, who);
    struct rate {
      decltype(both)& fit;

      W operator()(std::size_t knot, const T& at, int r) const { return fit(knot, at, r).part[1]; }
      W rise(std::size_t knot, const T& at, const R& length) const { return fit.rise(knot, at, length).part[1]; }
    };
    this->answer_all(rate{both}, line.x, rule, queries, order, out);
  }

  M method_;
};

}  // namespace batten::detail
