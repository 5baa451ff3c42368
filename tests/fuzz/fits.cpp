#include "source.hpp"

namespace {

void expect_finite(const piecewise_cubic<>& f, const numbers& x) {
  for (const double value : f.evaluate(x)) EXPECT(std::isfinite(value));
}

void fit(source& in) {
  const numbers x = in.below(2) == 0 ? in.knots(14) : in.list(1 + in.below(14));
  const numbers y = in.list(x.size());
  numbers sigma(x.size(), 1);
  for (double& one : sigma) one = in.below(4) == 0 ? std::abs(in.number()) : 1;
  if (in.below(3) == 0) {
    const numbers inner = in.below(3) == 0 ? numbers() : in.knots(3);
    return expect_finite(least_squares_spline<2>(x, with_errors(y, sigma), inner), x);
  }
  const smoothing all[] = {smoothing::gcv, smoothing::lambda(std::abs(in.number())),
                           smoothing::freedom(2 + std::abs(in.number())), smoothing::misfit(std::abs(in.number()))};
  if (in.below(3) == 0)
    return expect_finite(
        smoothing_spline(with_period(x, std::abs(in.number())), with_errors(y, sigma), all[in.below(4)]), x);
  const smoothing_spline f(x, with_errors(y, sigma), all[in.below(4)]);
  EXPECT(f.lambda() >= 0 && 2 <= f.freedom() && f.freedom() <= static_cast<double>(f.knots().size()));
  expect_finite(f, x);
}

void table(source& in) {
  const numbers c = in.list(5);
  const unsigned kind = in.below(4);
  const auto fn = [&](double t) {
    EXPECT(c[0] <= t && t <= c[1]);
    return in.admit(c[2] * (kind == 0   ? std::sqrt(std::abs(t - c[3]))
                            : kind == 1 ? std::tanh((t - c[3]) * c[4])
                            : kind == 2 ? 1 / (t - c[3])
                                        : t));
  };
  const piecewise_cubic<> f = tabulate<3>(fn, c[0], c[1], std::ldexp(1.0, -static_cast<int>(in.below(40))));
  EXPECT(f(c[0]) == fn(c[0]) && f(c[1]) == fn(c[1]));
  expect_finite(f, {in.below(2) == 0 ? c[0] / 2 + c[1] / 2 : c[0]});
}

void path(source& in) {
  const numbers x = in.list(2 + in.below(12));
  const numbers y = in.below(4) == 0 ? x : in.list(x.size());
  const ends all[] = {ends::natural, ends::periodic, ends::not_a_knot, ends::clamped(in.number(), 1)};
  if (in.below(3) == 0) {
    const spline_path track(with_errors(points(x, y), std::abs(in.number())), all[in.below(2)]);
    const auto s = track.stations();
    EXPECT(s.size() == x.size() && s[0] >= 0 && std::is_sorted(s.begin(), s.end()) && s.back() <= track.length());
    const double from = in.number(), to = in.number();
    const double found = track.closest({x[0], y.back()}, from, to).s;
    return EXPECT(from <= found && found <= to);
  }
  const spline_path p(points(x, y), static_cast<path_rule>(in.below(2)), all[in.below(4)]);
  const numbers s(p.stations().begin(), p.stations().end());
  EXPECT(s.size() == x.size() && s[0] == 0 && std::is_sorted(s.begin(), s.end()) && s.back() <= p.length());
  const std::array q{in.query(x), in.query(y)};
  const path_point nearest = p.closest(q);
  if (std::isfinite(q[0]) && std::isfinite(q[1])) {
    EXPECT(0 <= nearest.s && nearest.s <= p.length());
    double size = 0;
    for (std::size_t i = 0; i < x.size(); ++i) size = std::max({size, std::abs(x[i]), std::abs(y[i])});
    for (std::size_t i = 0; i < x.size(); ++i) {
      if ((i > 0 && s[i] == s[i - 1]) || s[i] == (i + 1 < s.size() ? s[i + 1] : p.length())) continue;  // may be a copy
      EXPECT(nearest.distance <= std::hypot(x[i] - q[0], y[i] - q[1]) * (1 + 1e-9) + 1e-9 * (size + p.length()));
    }
  }
  const double at = in.query(s);
  static_cast<void>(p.evaluate({at})[0][0] + p.tangent(at)[0] + p.curvature(at));
}

}  // namespace

FUZZ(in) {
  const unsigned which = in.below(3);
  which == 0 ? fit(in) : which == 1 ? table(in) : path(in);
}
