// rebin and smoothing_grid.
#include "source.hpp"

namespace {

void rebinning(source& in) {
  const auto from = axes(in.knots(20), in.knots(20)), onto = axes(in.knots(20), in.knots(20));
  if (from[0].empty() || from[1].empty()) return;
  const numbers values = in.list((from[0].size() - 1) * (from[1].size() - 1));
  const rebin_options options{in.below(2) == 0, in.below(2) == 0};
  allowing_errors([&] { static_cast<void>(rebin(from, values, onto, options, per_axis(in.rule(), in.rule()))); });

  const numbers same = rebin(from, values, from, options);
  double lo = HUGE_VAL, hi = -HUGE_VAL;
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT(same[i] == values[i] || std::isnan(same[i] + values[i]));
    lo = std::fmin(lo, values[i]), hi = std::fmax(hi, values[i]);
  }
  const double slack = 1e-13 * std::max(-lo, hi);
  for (const double mean : rebin(from, values, onto, per_axis(outside::hold, outside::wrap))) {
    EXPECT(std::isnan(mean) || (mean >= lo - slack && mean <= hi + slack));
  }
}

smoothing any_smoothing(source& in) {
  const double number = std::abs(in.number());
  const smoothing all[] = {smoothing::gcv, smoothing::lambda(number), smoothing::freedom(3 + number),
                           smoothing::misfit(number)};
  return all[in.below(4)];
}

template <std::size_t N>
void surface(source& in) {
  grid_axes<N> knots;
  std::size_t nodes = 1;
  for (numbers& x : knots) nodes *= (x = in.knots(N == 2 ? 9 : 5)).size();
  if (nodes == 0) return;
  if (in.below(4) == 0) {
    const numbers z = in.list(nodes), filled = smoothing_grid(knots, z, smoothing::lambda(0)).resample(knots);
    for (std::size_t i = 0; i < nodes; ++i) EXPECT(std::isnan(z[i]) ? std::isfinite(filled[i]) : filled[i] == z[i]);
    return;
  }
  std::vector<std::array<double, N>> sites(in.below(16));
  for (auto& p : sites) {
    for (std::size_t a = 0; a < N; ++a) p[a] = in.query(knots[a]);
  }
  const numbers z = in.list(sites.size());
  numbers errors(z.size(), 1);
  if (in.below(2) == 0) std::ranges::generate(errors, [&] { return std::abs(in.number()); });
  const smoothing choice = any_smoothing(in);
  const auto g = in.below(2) == 0 ? smoothing_grid(knots, rescaled(sites), with_errors(z, errors), choice, in.rule())
                                  : smoothing_grid(knots, sites, with_errors(z, errors), choice, in.rule());
  EXPECT(g.lambda() >= 0 && g.freedom() >= N + 1 && g.freedom() <= static_cast<double>(z.size()));
  for (const double value : g.resample(knots)) EXPECT(std::isfinite(value));
}

}  // namespace

FUZZ(in) {
  const unsigned which = in.below(3);
  which == 0 ? rebinning(in) : which == 1 ? surface<2>(in) : surface<3>(in);
}
