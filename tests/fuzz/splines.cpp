#include "source.hpp"

#include <cfloat>
#include <string>

namespace {

template <class T>
piecewise_cubic<T> spline(unsigned kind, const numbers& x, const numbers& y, outside rule) {
  const ends conditions[] = {ends::natural, ends::periodic, ends::clamped(1, 0), ends::parabolic, ends::not_a_knot};
  if (kind == 0) return linear<T>(x, y, rule);
  if (kind == 1) return pchip<T>(x, y, rule);
  if (kind == 2) return hermite<T>(x, y, y, rule);
  if (kind == 3) return quadratic_spline<T>(x, y, rule);
  if (kind < 9) return cubic_spline<T>(x, y, conditions[kind - 4], rule);
  return akima<T>(x, y, static_cast<akima_rule>(kind - 9), rule);
}

/// Long double has the range to show what overflow or underflow did. The last kinds are left out: their slopes can
/// depend on rounding itself.
void compare_with_wider(unsigned kind, const piecewise_cubic<double>& f, const numbers& x, const numbers& y,
                        const numbers& q) {
  if (kind > 7 || !check_samples(x, y)) return;
  const auto wide = spline<long double>(kind, x, y, outside::error);
  long double size = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    const auto c = wide.coefficients(i);
    const long double h = wide.knots()[i + 1] - wide.knots()[i];
    const long double slope = std::max(std::abs(c[1]), std::abs(wide.derivative(wide.knots()[i + 1])));
    const long double rounding =
        kind < 3 ? 0 : slope * (wide.domain().hi - wide.domain().lo);  // a slope's reaches every piece
    size = std::max(size, std::abs(c[0]) + h * (std::abs(c[1]) + h * (std::abs(c[2]) + h * std::abs(c[3]))) + rounding);
  }
  // A steep slope beside a wide gap swings a curve beyond the range of double, where infinity is its rounded value.
  const auto in_range = [](long double v) { return std::clamp<long double>(v, -DBL_MAX, DBL_MAX); };
  const numbers batch = f.evaluate(q);
  auto along = f.cursor();
  for (std::size_t k = 0; k < q.size(); ++k) {
    for (const double found : {f(q[k]), along(q[k]), batch[k]}) {
      EXPECT(std::abs(in_range(found) - in_range(wide(q[k]))) <= 1e-12 * size);
    }
  }
}

/// Outside, a batch has paths of its own, and `derivative` has none.
void compare_outside(const piecewise_cubic<double>& f, const numbers& y, const numbers& q) {
  double size = 0;
  for (const double v : y) size = std::max(size, std::abs(v));
  const numbers batch = f.evaluate(q);
  for (std::size_t k = 0; k < q.size(); ++k) {
    const double wanted = f.derivative(q[k], 0);
    EXPECT(std::isnan(batch[k]) == std::isnan(wanted));
    EXPECT(!(std::abs(batch[k] - wanted) > 1e-12 * (size + std::abs(wanted))));
  }
}

/// The function passes each level between the numbers on either side of the answer.
void check_inverse(const piecewise_cubic<double>& f, const numbers& y, source& in) {
  const auto g = f.inverse(outside::nan);
  const double tolerance = 1e-13 * std::max(std::abs(g.domain().lo), std::abs(g.domain().hi));
  numbers levels(12);
  for (double& level : levels) level = in.query(y);
  const numbers batch = g.evaluate(levels);
  for (std::size_t k = 0; k < levels.size(); ++k) {
    for (const double at : {g(levels[k]), batch[k]}) {
      if (!(g.domain().lo <= levels[k] && levels[k] <= g.domain().hi)) continue;
      const auto [lo, hi] = f.domain();
      EXPECT(lo <= at && at <= hi);
      const double step = 1e-14 * std::max(std::abs(lo), std::abs(hi));
      const double before = f(std::max(at - step, lo)), after = f(std::min(at + step, hi));
      EXPECT(std::min(before, after) - tolerance <= levels[k] && levels[k] <= std::max(before, after) + tolerance);
    }
  }
}

/// A higher rate keeps the samples.
void check_rate(const sinc<double>& f, const numbers& x, const numbers& y, unsigned up, unsigned down) {
  const numbers out = f.change_rate(up, down);
  EXPECT(out.size() == (x.size() - 1) * up / down + 1);
  for (std::size_t j = 0; up >= down && j < out.size(); ++j) {
    const std::size_t i = j * down / up;
    if (j * down % up == 0) EXPECT(out[j] == y[x.front() < x.back() ? i : x.size() - 1 - i]);
  }
}

/// However the polynomial is summed, its error is that of rounding each term of Lagrange's own formula.
void compare_with_terms(const lagrange<double>& f, const numbers& x, const numbers& y, const numbers& q) {
  for (const double at : q) {
    if (!(f.domain().lo <= at && at <= f.domain().hi)) continue;
    long double sum = 0;
    long double size = 0;
    long double largest = 0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      long double weight = 1;
      for (std::size_t m = 0; m < x.size(); ++m) weight *= m == j ? 1 : (0.0L + at - x[m]) / (0.0L + x[j] - x[m]);
      sum += weight * y[j];
      size += std::abs(weight);
      largest = std::max<long double>(largest, std::abs(y[j]));
    }
    // The weights are products of ratios of gaps, so the terms can overflow for numbers in the checked range too.
    for (const double value : {f(at), f.evaluate({at})[0]}) {
      EXPECT(size * largest > 1e300 || std::abs(value - sum) <= 1e-13 * size * largest);
    }
  }
}

template <class F>
void check_curve(const F& f, const numbers& x, const numbers& y, const numbers& q) {
  const numbers at_knots = f.evaluate(x);
  for (std::size_t i = 0; i < x.size(); ++i) EXPECT(same_bits(at_knots[i], y[i]) && same_bits(f(x[i]), y[i]));
  allowing_errors([&] {
    numbers out = f.evaluate(q);
    f.derivative(q, out, 2);
  });
}

/// A view gives what its owner does, or NaN for an error.
void check_view(const piecewise_cubic<double>& f, const numbers& q) {
  std::vector<std::byte> copy;
  const auto view = f.view([&](auto block) { return (copy = {block.begin(), block.end()}).data(); });
  for (const double at : q) {
    for (const int order : {0, 1, 3}) {
      double wanted = NAN;
      allowing_errors([&] { wanted = order == 0 ? f(at) : f.derivative(at, order); });
      const double found = order == 0 ? view(at) : view.derivative(at, order);
      EXPECT(found == wanted || (std::isnan(found) && std::isnan(wanted)));
    }
  }
}

/// Any text is a method or is refused, and any method's curve meets its samples.
void check_named(source& in, const numbers& x, const numbers& y, const numbers& q, outside rule) {
  const char* const names[] = {"nearest", " Next", "linear", "quadratic", "not-a-knot", "makima", "catmull rom"};
  std::string text = names[in.below(std::size(names))];
  if (in.below(4) == 0) text[in.below(static_cast<unsigned>(text.size()))] = static_cast<char>(in.below(256));
  check_curve(any_curve(x, y, method::named(text), rule), x, y, q);
}

}  // namespace

FUZZ(in) {
  const numbers x = in.knots(9);
  const numbers y = in.list(x.size());
  const unsigned kind = in.below(17);
  const outside rule = in.rule();
  if (x.empty()) return;
  numbers q(20);
  for (double& at : q) at = in.query(x);
  if (in.below(2) == 0) q = clean_samples(q, q).x;
  if (kind == 12) {
    const lagrange f(x, y, rule);
    check_curve(f, x, y, q);
    return compare_with_terms(f, x, y, q);
  }
  if (kind == 13) {
    const rational f(x, y, rule);
    check_curve(f, x, y, q);
    std::erase_if(q, [&](double at) { return !(f.domain().lo <= at && at <= f.domain().hi); });
    if (std::any_of(y.begin(), y.end(), [](double v) { return std::abs(v) > 1; })) return;
    for (const double at : q) EXPECT(std::isfinite(f(at)) && std::isfinite(f.evaluate({at})[0]));
    return;
  }
  if (kind == 14) {
    const sinc f(x, y, in.below(2) == 0 ? window::none : window::kaiser(in.number(), in.number()), rule);
    check_curve(f, x, y, q);
    const unsigned up = in.below(40);
    return check_rate(f, x, y, up, in.below(40));
  }
  if (kind == 16) return check_named(in, x, y, q, rule);
  if (kind == 15) return check_curve(trigonometric(x, y, in.number(), rule), x, y, q);

  const auto f = spline<double>(kind, x, y, rule);
  check_curve(f, x, y, q);
  check_view(f, q);
  allowing_errors([&] { static_cast<void>(f.integral(in.query(x), in.query(x))); });
  allowing_errors([&] { EXPECT(f.antiderivative()(f.domain().lo) == 0); });
  allowing_errors([&] { check_inverse(f, y, in); });
  if (kind < 2) allowing_errors([&] { compare_outside(spline<double>(0, x, y, rule), y, q); });
  const numbers roots = f.solve(in.query(y), static_cast<int>(in.below(4)));
  for (std::size_t k = 0; k < roots.size(); ++k) {
    EXPECT(f.domain().lo <= roots[k] && roots[k] <= f.domain().hi && (k == 0 || roots[k - 1] < roots[k]));
  }

  std::erase_if(q, [&](double at) { return !(f.domain().lo <= at && at <= f.domain().hi); });
  compare_with_wider(kind, f, x, y, q);
  if (!check_samples(x, y)) return;
  for (const double value : f.evaluate(q)) EXPECT(!std::isnan(value));
}
