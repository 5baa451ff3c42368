// The engine of log_curve. It searches among the caller's own knots, and takes logarithms only within a piece.
#pragma once

#include "../../core/detail/curve_data.hpp"
#include "../../core/detail/log_checks.hpp"
#include "../../core/detail/query_block.hpp"
#include "../../detail/clone_ptr.hpp"
#include "../../detail/simd/pack_loop.hpp"
#include "fit.hpp"
#include "log_piece.hpp"
#include "rescaling.hpp"
#include "roots.hpp"
#include "steps.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// A parameter that binds to whatever values do, and to logs() of them.
template <class V, real T>
class log_input : public value_input<V, T> {
  using base = value_input<V, T>;

 public:
  bool in_logs = false;

  using base::base;

  template <class Source, unsigned Marks>
  log_input(const marked<Source, Marks>& given) : base(given.source), in_logs(true) {
    check_marks<marked<Source, Marks>, logs_mark>();
  }
};

/// A method with its type hidden, so that only its slope rule is compiled for each.
template <real C>
class log_method {
 public:
  int degree = 0;
  sample_requirements need;
  std::size_t reach = 0;
  bool bounded = false;
  bool reads_error_bounds = false;
  step_kind steps{};

  log_method() = default;

  template <piecewise_method M>
  log_method(const M& method)
      : degree(M::degree),
        need(M::need),
        reach(M::reach),
        bounded(M::bounded),
        reads_error_bounds(M::reads_error_bounds) {
    if constexpr (M::degree == 0) steps = method.steps();
    if constexpr (M::degree > 1) rule_ = clone_ptr<slope_rule>(new slope_rule_of<M>(method));
  }

  /// As find_slopes(), from degree 2 up.
  void slopes(const secants<C, C>& s, std::span<C> k, std::span<C> workspace) const { rule_->slopes(s, k, workspace); }

 private:
  struct slope_rule {
    slope_rule() = default;
    slope_rule(const slope_rule&) = default;
    slope_rule& operator=(const slope_rule&) = delete;
    virtual ~slope_rule() = default;
    virtual const slope_rule* clone() const = 0;
    virtual void slopes(const secants<C, C>& s, std::span<C> k, std::span<C> workspace) const = 0;
  };

  template <piecewise_method M>
  struct slope_rule_of final : slope_rule {
    M method;

    explicit slope_rule_of(const M& given) : method(given) {}
    const slope_rule_of* clone() const override { return new slope_rule_of(*this); }
    void slopes(const secants<C, C>& s, std::span<C> k, std::span<C> workspace) const override {
      find_slopes(method, s, k, workspace);
    }
  };

  clone_ptr<slope_rule> rule_;
};

/// A log_piece for each knot.
template <real T, class V, real C>
buffer<C> fit_in_logs(const log_method<C>& method, const curve_data<T, V>& knots, const log_form& form,
                      const value_input<V, T>& values) {
  using R = scalar_t<V, T>;
  const auto ordered = knots.ordered(values);
  const std::span<const T> x = knots.knots();
  const std::span<const R> y = ordered.view();
  const std::size_t n = x.size();
  for (std::size_t i = 0; i < n && form.log_y; ++i) {
    if (method.degree != 1 || y[i] != 0) require_positive(y[i], "y", knots.search.sample_at(i), knots.name);
  }
  if (method.need.finite_values) ordered.require_finite();

  buffer<C> workspace(7 * n);
  const auto part = [&](std::size_t k, std::size_t count) { return workspace.view().subspan(k * n, count); };
  const std::span<C> gaps = part(0, n - 1), rises = part(1, n - 1), p = part(2, n - 1), error_bound = part(3, n - 1);
  const auto is_logged = [&](std::size_t j) { return form.log_y && y[j] > 0 && y[min_of(j + 1, n - 1)] > 0; };
  const auto in_x = [&](std::size_t i) {
    return C(knot_error_bound<C>(x[i]) / (form.log_x ? static_cast<C>(x[i]) : C(1)));
  };
  const auto in_y = [&](std::size_t i) {
    return C(static_cast<C>(epsilon<V>()) * (form.log_y ? C(1) : C(magnitude(y[i]))));
  };
  for (std::size_t j = 0; j + 1 < n; ++j) {
    const auto from = static_cast<C>(y[j]), to = static_cast<C>(y[j + 1]);
    gaps[j] = form.distance(static_cast<C>(x[j + 1]), static_cast<C>(x[j]));
    rises[j] = is_logged(j) ? log_of_ratio(to, from) : C(to - from);
    p[j] = rises[j] / gaps[j];
    if (method.reads_error_bounds)
      error_bound[j] = (in_y(j) + in_y(j + 1) + magnitude(p[j]) * (in_x(j) + in_x(j + 1))) / gaps[j];
  }
  const std::span<C> k = part(4, n);
  if (method.degree > 1) method.slopes(secants<C, C>{gaps, p, error_bound, shape_of(knots.search)}, k, part(5, 2 * n));

  buffer<C> all(log_piece<C>::size * n);
  for (std::size_t i = 0; i < n; ++i) {
    const bool ends_run = i + 1 == n || x[i + 1] == x[i];
    const std::size_t j = ends_run && i > 0 ? i - 1 : i;
    const bool alone = n == 1 || gaps[j] == 0;
    C* const numbers = &all[log_piece<C>::size * i];
    C* const c = numbers + 3;  // c[0] is always 0, and its place goes to the next sample
    c[1] = c[2] = c[3] = 0;
    if (method.degree == 1) {  // as in raise_degree(), an infinite sample fills its interval
      if (!alone) c[1] = is_finite(y[i]) ? rises[j] : C(static_cast<C>(y[j]) + static_cast<C>(y[j + 1]));
    } else if (method.degree > 1 && !alone) {
      const C k0 = k[i] * gaps[j], k1 = k[ends_run ? j : i + 1] * gaps[j], h = ends_run ? -1 : 1;
      method.degree == 2 ? write_piece<2>(c, C(0), rises[j], k0, k1, h) : write_piece<3>(c, C(0), rises[j], k0, k1, h);
    }
    numbers[0] = static_cast<C>(x[i]);
    numbers[1] = alone ? C(1) : C(1 / gaps[j]);
    numbers[2] = static_cast<C>(y[i]);
    numbers[3] = static_cast<C>(y[ends_run ? i : i + 1]);
    numbers[7] = is_logged(j) && !alone ? 1 : 0;
    if (is_finite(C(numbers[1] + c[1] + c[2] + c[3])) ||
        is_near_hole(y, j, method.need.finite_values ? 0 : min_of<std::size_t>(method.reach, 2)))
      continue;
    refuse_piece(knots.name, x[j], x[j + 1], " overflows its type; use a wider type");
  }
  return all;
}

template <real T, class V>
class log_table : public curve_data<T, V> {
  using C = wide_t<V, T>;
  using piece = log_piece<C>;

 public:
  using R = scalar_t<V, T>;
  using W = R;
  using view = log_view<T, R, C>;
  static constexpr bool has_view = true;
  static constexpr int highest_order = 1;

  void build(log_method<C> method, const knot_source<T, V>& x, const log_input<V, T>& y, const outside_for<V>& beyond) {
    check_log_rule(left_of(beyond).kind, right_of(beyond).kind, this->name);
    this->set_knots(x, y.size(), method.need);
    form_ = {(x.marks & logs_mark) != 0, y.in_logs, method.bounded, method.degree == 0};
    if (form_.steps) form_.step_at = method.steps == step_kind::previous ? 2 : first_share<double>(method.steps);
    method_ = std::move(method);
    set_values(y);
    this->set_rule(beyond, R(0));
    // A tangent in the logarithms is the formula continued without its higher terms.
    for (const bool above : {false, true}) {
      outside_kind& kind = above ? this->rule.right : this->rule.left;
      tangent_[above] = kind == outside_kind::linear;
      if (tangent_[above]) kind = outside_kind::extend;
    }
  }

  void set_values(const log_input<V, T>& y) {
    static_cast<void>(this->knots());
    if (y.in_logs && !form_.log_y)
      refuse(this->name, "it was built without logs() on its values, and update() can't change that");
    const trap_guard<R> guard;
    pieces_ = fit_in_logs<T, V>(method_, *this, form_, y);
    // The vector path takes apart the bits of normal numbers.
    in_packs_ = !form_.log_x || piece_at(0).knot >= smallest_normal<C>();
    for (std::size_t i = 0; i < this->knots().size(); ++i) {
      in_packs_ = in_packs_ && !(piece_at(i).logged > 0 && piece_at(i).y < 16 * smallest_normal<C>());
    }
  }

  BATTEN_INLINE view formulas() const {
    return {this->search.for_one_query(), pieces_.data(), form_, tangent_[0], tangent_[1]};
  }

  void add_to(view_block& block) const {
    curve_data<T, V>::add_to(block);
    block.add(pieces_);
  }

  R value_in(std::size_t i, const T& q) const {
    return without_traps<R>([&] { return formulas().value_in(i, q); });
  }
  R value_inside(const T& q) const { return value_in(this->search.view().find(q), q); }

  R formula(const T& q, int order) const {
    return without_traps<R>([&] { return formulas().formula(q, order); });
  }

  template <bool Derivative>
  void formula_block(const query_block<T>& block, R* out, int order) const {
    if constexpr (!Derivative && machine_real<T> && std::same_as<C, double>) {
      if (in_packs_) {
        std::uint32_t index[block_size];
        double values[block_size];
        const std::size_t padded = padded_count(block.count);
        find_block(block.level, this->search.view(), block.q, index, padded);
        for (std::size_t k = 0; k < padded; ++k) values[k] = block.q[k];
        run_at(block.level, log_kernel{form_, pieces_.data(), index, values, padded});
        for (std::size_t k = 0; k < block.count; ++k) out[k] = static_cast<R>(values[k]);
        return;
      }
    }
    const view own = formulas();
    for (std::size_t k = 0; k < block.count; ++k) out[k] = own.formula(block.q[k], order);
  }

  R formula_integral(const T& a, const T& b) const {
    const std::span<const T> x = this->knots();
    if (form_.log_x && a <= 0) return not_a_number<R>();
    if (b <= x.front() || x.back() <= a)
      return static_cast<R>(integral_in_piece(formulas().end_piece(x.back() <= a), a, b));
    running_sum<C, C> sum(0);
    for (std::size_t i = this->search.find_clamped(a); i + 1 < x.size() && x[i] < b; ++i) {
      if (x[i] < x[i + 1]) sum.add(integral_in_piece(piece_at(i), max_of(a, x[i]), min_of(b, x[i + 1]), &x[i + 1]));
    }
    return static_cast<R>(sum.total());
  }

  std::vector<T> roots(const V& y) const {
    const std::span<const T> x = this->knots();
    if (form_.steps) refuse(this->name, "solve() needs a method that isn't made of steps");
    if (!is_finite(y)) return {};
    const trap_guard<R> guard;
    const level_source source{*this, static_cast<C>(y)};
    return root_finder<3, T, C, level_source>(x, source, 0, static_cast<C>(epsilon<R>())).roots();
  }

 private:
  piece piece_at(std::size_t i) const { return piece::from(&pieces_[piece::size * i]); }

  /// The piece about q, in steps of `direction` in u: the value, and then the terms of r. Starting from the nearer knot
  /// keeps a steep piece from magnifying the rounding.
  cubic_terms<C> about(piece p, const C& q, const T* next_knot, const C& direction) const {
    cubic_terms<C> c{0, p.c[0], p.c[1], p.c[2]};
    C u = form_.distance(q, p.knot) * p.per_length;
    if (next_knot != nullptr && u > C(0.5) && is_finite(p.next_y)) {
      c = re_expanded(c, C(1), C(1));
      c[0] = 0;
      p.y = p.next_y;
      u = form_.distance(q, static_cast<C>(*next_knot)) * p.per_length;
    }
    c = re_expanded(c, u, direction);
    c[0] = form_.raised(p, c[0]);
    return c;
  }

  /// From a to a greater b in one piece, starting at the end where the integrand is larger.
  C integral_in_piece(const piece& p, const T& from, const T& to, const T* next_knot = nullptr) const {
    using std::expm1;
    const auto a = static_cast<C>(from), b = static_cast<C>(to);
    const C length = 1 / p.per_length;
    if (form_.steps) {
      const C share = static_cast<C>(form_.step_at) * length;
      const C to_step = (form_.log_x ? C(p.knot * expm1(share)) : share) - (a - p.knot);
      if (next_knot == nullptr || to_step >= b - a) return product_keeping_zero(p.y, C(b - a));
      const C before = max_of(to_step, C(0));
      return product_keeping_zero(p.y, before) + product_keeping_zero(p.next_y, C(b - a - before));
    }
    if (!is_finite(C(p.y + p.c[0] + p.c[2]))) return p.y + p.c[0] + p.c[2];  // next to a hole
    const auto weight = [&](const C& x) { return form_.log_x ? x : C(1); };
    const cubic_terms<C> up = about(p, is_finite(a) ? a : b, next_knot, 1);
    const cubic_terms<C> down = about(p, is_finite(b) ? b : a, next_knot, -1);
    const bool falls =
        !is_finite(b) || (is_finite(a) && magnitude(up[0]) * weight(a) >= magnitude(down[0]) * weight(b));
    cubic_terms<C> factor = falls ? up : down;
    cubic_terms<C> exponent{};
    C size = 1;
    if (p.logged > 0) {
      size = factor[0];
      exponent = {0, factor[1], factor[2], factor[3]};
      factor = {1, 0, 0, 0};
    }
    if (form_.log_x) exponent[1] += falls ? length : C(-length);  // dx is x d(ln x)
    return exp_integral(factor, exponent, C(form_.distance(b, a) * p.per_length)) * length * size *
           weight(falls ? a : b);
  }

  /// The pieces as polynomials that equal their `level` where the curve equals y.
  struct level_source {
    const log_table& table;
    C y;

    root_piece<3, C> piece(std::size_t i) const {
      const std::span<const T> x = table.search.knots();
      const log_piece<C> p = table.piece_at(i);
      const C width = i + 1 < x.size() && x[i] < x[i + 1] ? 1 : 0;
      if (!(p.logged > 0)) return {{p.y, p.c[0], p.c[1], p.c[2], p.next_y}, width, p.per_length, y};
      if (y <= 0) return {{1}, width, p.per_length, 0};
      // About 1, the rounding of the polynomial is that of y itself.
      return {{1 + log_of_ratio(p.y, y), p.c[0], p.c[1], p.c[2]}, width, p.per_length, 1};
    }
    T position(std::size_t i, const C& u) const {
      const log_piece<C> p = table.piece_at(i);
      return static_cast<T>(table.form_.log_x ? times_exp(p.knot, C(u / p.per_length)) : C(p.knot + u / p.per_length));
    }
  };

  buffer<C> pieces_;
  log_method<C> method_;
  log_form form_;
  bool tangent_[2] = {};
  bool in_packs_ = false;
};

}  // namespace batten::detail
