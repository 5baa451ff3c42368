// Any method behind one interface, so that the methods are no part of a grid's type.
#pragma once

#include "../../core/detail/method.hpp"
#include "../../piecewise/detail/coefficient_map.hpp"
#include "../../piecewise/detail/line_fit.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// The lines along one axis of an array whose last index is the fastest.
struct line_set {
  std::size_t outer;   ///< the product of the lengths before the axis
  std::size_t length;  ///< its own
  std::size_t step;    ///< the product of those after it

  std::size_t count() const { return outer * step; }
  std::size_t start(std::size_t line) const { return line / step * length * step + line % step; }
};

/// A coordinate that its axis has admitted.
template <real T>
struct line_query {
  placement<T> where;
  T q;
  std::size_t knot;  ///< the last that is not above `where.at`, or 0
};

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

  /// As in `cardinal_method`; returns the index of the first weight.
  virtual std::size_t row(const knot_search<T>& /*search*/, const T& /*q*/, int /*order*/, R* /*out*/) const {
    return 0;
  }

  /// Replaces the samples at the start of each line by the line's B-spline coefficients.
  virtual void to_coefficients(std::span<const T> /*x*/, const line_set& /*lines*/, V* /*data*/) const {}

  /// The transpose of that, where V is T.
  virtual void from_coefficients(std::span<const T> /*x*/, const line_set& /*lines*/, T* /*data*/) const {}

  /// Interpolates one line of samples. Each query's `knot` counts from the start of x.
  virtual void on_line(const knot_search<T>& /*search*/, std::span<const T> /*x*/, std::span<const W> /*y*/,
                       const outside_rule<R, W>& /*rule*/, std::span<const line_query<T>> /*queries*/, int /*order*/,
                       W* /*out*/, const char* /*who*/) const {}

 protected:
  /// `f(knot, at, order)` is the line's function.
  template <std::invocable<std::size_t, T, int> Line>
  static void answer_all(const Line& f, std::span<const T> x, const outside_rule<R, W>& rule,
                         std::span<const line_query<T>> queries, int order, W* out) {
    for (const line_query<T>& query : queries) {
      const auto formula = [&](const T& at, int r) {
        return f(at == query.where.at ? query.knot : bisect(x.data(), x.size(), at), at, r);
      };
      *out++ = query.where.rule == outside_kind::extend ? f(query.knot, query.where.at, order)
                                                        : rule.answer(x, query.where, query.q, order, formula);
    }
  }
};

template <cardinal_method M, real T, class V>
class cardinal_axis final : public axis_method<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  cardinal_axis(const M& method, knot_search<T>& search, const char* who)
      : basis(method.template basis<R>(search, who)), meets_samples_(method.meets_samples()) {
    if (!transparent<W> && method.has_constant_part()) {
      refuse(who,
             "a known mean that isn't 0 needs real, complex or array values; use trend::zero on the values less it");
    }
  }
  const cardinal_axis* clone() const override { return new cardinal_axis(*this); }

  std::size_t row(const knot_search<T>& search, const T& q, int order, R* out) const override {
    return basis.row(search, q, order, out).first;
  }

  /// For a method with a constant part: its weights apply to the samples less the basis's `level()`.
  void on_line(const knot_search<T>& search, std::span<const T> x, std::span<const W> y, const outside_rule<R, W>& rule,
               std::span<const line_query<T>> queries, int order, W* out, const char* /*who*/) const override {
    if constexpr (requires { basis.level(); } && transparent<W>) {
      scratch<R> weights(basis.width());
      const W level = convert<W>(convert<V>(basis.level()));
      const auto f = [&](std::size_t knot, const T& at, int r) -> W {
        if (r == 0 && meets_samples_ && x[knot] == at) return y[knot];
        const std::size_t first = row(search, at, r, weights.data());
        W sum = r == 0 ? level : filled_like(level, R(0));
        for (std::size_t j = 0; j < basis.width(); ++j) sum = sum + (y[first + j] - level) * weights.data()[j];
        return sum;
      };
      this->answer_all(f, x, rule, queries, order, out);
    }
  }

  basis_t<M, T, R> basis;

 private:
  bool meets_samples_;
};

/// A piecewise method of degree 2 or 3, or one of the caller's own.
template <method M, real T, class V>
class line_axis final : public axis_method<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  explicit line_axis(const M& method) : method_(method) {}
  const line_axis* clone() const override { return new line_axis(*this); }

  void on_line(const knot_search<T>& /*search*/, std::span<const T> x, std::span<const W> y,
               const outside_rule<R, W>& rule, std::span<const line_query<T>> queries, int order, W* out,
               const char* who) const override {
    if constexpr (piecewise_method<M>) {
      this->answer_all(line_fit<M::degree, T, V>(method_, x, y, who), x, rule, queries, order, out);
    } else {
      this->answer_all(method_.template line<V>(x, y, who), x, rule, queries, order, out);
    }
  }

  /// Real values go several lines at a time, as one line of arrays: they share the pivots, and fill the vectors.
  void to_coefficients(std::span<const T> x, const line_set& lines, V* data) const override {
    if constexpr (spline_method<M>) {
      constexpr std::size_t together = real<V> ? 8 : 1;
      using Group = std::conditional_t<real<V>, std::array<R, together>, V>;
      const auto member = []<class G>(G& group, [[maybe_unused]] std::size_t k) -> W& {
        if constexpr (real<V>) {
          return group.part[k];
        } else {
          return group;
        }
      };
      const std::size_t n = x.size();
      buffer<work_t<Group, T>> room(3 * n + lines.length);
      buffer<R> spare(2 * n);
      const auto y = room.view().first(n);
      const auto c = room.view().last(lines.length);
      for (std::size_t line = 0; line < lines.count(); line += together) {
        V* start[together];
        for (std::size_t k = 0; k < together; ++k) start[k] = data + lines.start(lesser(line + k, lines.count() - 1));
        for (std::size_t i = 0; i < n; ++i) {
          BATTEN_UNROLL
          for (std::size_t k = 0; k < together; ++k) member(y[i], k) = convert<W>(start[k][i * lines.step]);
        }
        detail::to_coefficients<Group, T>(method_, x, y, room.view().subspan(n, 2 * n), spare.view(), c);
        for (std::size_t i = 0; i < c.size(); ++i) {
          BATTEN_UNROLL
          for (std::size_t k = 0; k < together; ++k) start[k][i * lines.step] = convert<V>(member(c[i], k));
        }
      }
    }
  }

  void from_coefficients(std::span<const T> x, const line_set& lines, T* data) const override {
    if constexpr (spline_method<M> && std::same_as<V, T>) {
      const std::size_t n = x.size();
      buffer<T> room(5 * n + lines.length);
      const std::span<T> y = room.view().first(n);
      const std::span<T> c = room.view().last(lines.length);
      for (std::size_t line = 0; line < lines.count(); ++line) {
        T* const start = data + lines.start(line);
        for (std::size_t i = 0; i < c.size(); ++i) c[i] = start[i * lines.step];
        detail::from_coefficients<T>(method_, x, c, room.view().subspan(n, 4 * n), y);
        for (std::size_t i = 0; i < n; ++i) start[i * lines.step] = y[i];
      }
    }
  }

 private:
  M method_;
};

}  // namespace batten::detail
