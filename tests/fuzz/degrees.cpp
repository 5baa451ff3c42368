#include "source.hpp"

namespace {

template <int Degree>
void query(source& in, const piecewise_polynomial<Degree>& f) {
  const numbers x(f.knots().begin(), f.knots().end());
  const double q = in.query(x);
  const double level = in.number();
  const int order = static_cast<int>(in.below(Degree + 2));
  const numbers roots = f.solve(level, order);
  EXPECT(std::is_sorted(roots.begin(), roots.end()) &&
         (roots.empty() || (x[0] <= roots[0] && roots.back() <= x.back())));
  allowing_errors([&] { static_cast<void>(f.inverse(outside::hold)(level)); });
  static_cast<void>(f.derivative(q, order) + f.integral(x[0], q) + f.antiderivative()(x[0]));
  EXPECT(same_bits(f.evaluate({q})[0], f.evaluate(numbers(20, q))[19]));
}

template <int Degree>
void check(source& in, const piecewise_polynomial<Degree>& f, const numbers& x, const numbers& y) {
  const numbers found = f.evaluate(x);
  for (std::size_t i = 0; i < x.size(); ++i) EXPECT(same_bits(found[i], y[i]));
  if (std::all_of(y.begin(), y.end(), [](double v) { return std::isfinite(v); })) {
    for (std::size_t i = 1; i < x.size(); ++i) EXPECT(std::isfinite(f(x[i - 1] + (x[i] - x[i - 1]) / 2)));
  }
  query(in, f);
}

template <class Method>
void on_a_grid(source& in, const numbers& x, const numbers& y, const Method& method) {
  const bool is_periodic = in.below(2) != 0;
  const outside rule = is_periodic ? outside::wrap : in.rule();
  const grid<1> g =
      is_periodic ? grid<1>(axes(with_period(x, in.number())), y, method) : grid<1>(axes(x), y, method, rule);
  EXPECT(same_bits(g(x[x.size() / 2]), y[x.size() / 2]) || x.size() < 3);
  const double q = in.query(x);
  const double in_batch = g.evaluate({q})[0];
  EXPECT(same_bits(in_batch, g.evaluate(numbers(20, q))[19]));
  // Under tile, a batch adds the rise for each period last, and a single call first.
  const bool is_tiled = rule == outside::tile && (q < g.domain(0).lo || q > g.domain(0).hi);
  EXPECT(is_tiled || same_bits(g(q) + 0, in_batch + 0));
  static_cast<void>(g.gradient({q}));
  static_cast<void>(factors(x, {q}, method, static_cast<int>(in.below(9))).dense());
}

}  // namespace

FUZZ(in) {
  const numbers x = in.knots(14);
  const numbers y = in.list(x.size());
  const ends all[] = {ends::not_a_knot, ends::periodic, ends::natural};
  const ends& choice = all[in.below(3)];
  switch (in.below(9)) {
    case 0: return check<7>(in, b_spline<7>(x, y, choice, in.rule()), x, y);
    case 1: return check<7>(in, b_spline<4>(x, y, choice, in.rule()), x, y);
    case 2: return query<7>(in, b_spline<4>(with_period(x, in.number()), y));
    case 3: return check<7>(in, sliding_lagrange<7>(x, y, in.rule()), x, y);
    case 4: return check<7>(in, quintic_hermite(x, y, in.list(x.size()), y, in.rule()), x, y);
    case 5: return on_a_grid(in, x, y, method::b_spline<5>(choice));
    case 6: return on_a_grid(in, x, y, method::b_spline<2>(choice));
    case 7: return on_a_grid(in, x, y, method::sliding_lagrange<6>());
    default: {
      std::vector<std::array<double, 2>> lines(x.size() - (x.empty() ? 0 : 1));
      for (auto& line : lines) line = {in.number(), in.number()};
      const piecewise_polynomial f(x, lines, in.rule());
      for (std::size_t i = 0; i < lines.size(); ++i) EXPECT(f(x[i]) == lines[i][0] && f.coefficients(i) == lines[i]);
      return query(in, f);
    }
  }
}
