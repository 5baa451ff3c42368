// Tables with logarithms, jumps, periods and extreme units.
#include "curves.hpp"

namespace bench::of_tables {
namespace {

numbers logarithms(numbers v) {
  for (double& one : v) one = std::log(one);
  return v;
}

/// Noise about a power law, on knots spaced by powers.
problem falling() {
  problem p = with_values(power_knots(1000), queries_among(power_knots(1000)));
  for (std::size_t i = 0; i < p.x.size(); ++i) p.y[i] = std::exp(p.y[i]) / std::sqrt(p.x[i]);
  return p;
}

void add_logarithms() {
  const auto ours = [](const auto& x, const auto& y) { return batten::log_curve(batten::logs(x), batten::logs(y)); };
  const auto theirs = [](const numbers& x, const numbers& y) {
    return
        [f = gsl_curve(gsl_interp_linear, logarithms(x), logarithms(y))](double q) { return std::exp(f(std::log(q))); };
  };
  add({"log-log linear, 1,000 knots spaced by powers, random batch",
       query_count,
       10,
       {batch(falling, ours), calls("GSL", falling, theirs)}});
  add({"log-log linear, 1,000 knots spaced by powers, one call a query",
       query_count,
       0,
       {calls("batten", falling, ours), calls("GSL", falling, theirs)}});
  add({"cost: log-log linear, 1000 knots, build", 1000, 0, {builds("batten", falling, ours)}});
  const source longer = [] {
    problem p = uneven_problem(10'000);
    for (double& value : p.y) value = std::exp(value);
    for (numbers* all : {&p.x, &p.q}) {
      for (double& one : *all) one += 1;
    }
    return p;
  };
  add({"cost: log-log linear, 10000 knots, build", 10'000, 0, {builds("batten", longer, ours)}});
  add({"cost: log-log linear, 10000 knots, batch", query_count, 0, {batch(longer, ours)}});
}

template <builder B>
void add_costs(const std::string& name, const source& make, B build) {
  add({"cost: " + name + ", 1000 knots, build", 1000, 0, {builds("batten", make, build)}});
  add({"cost: " + name + ", 1000 knots, batch", query_count, 0, {batch(make, build)}});
}

const suite tables([] {
  using namespace batten;
  add_logarithms();
  const source with_edges = [] {
    problem p = uneven_problem(1000);
    for (std::size_t i = 50; i < p.x.size(); i += 100) p.x[i] = p.x[i - 1];
    return p;
  };
  add_costs("cubic with jumps", with_edges,
            [](const auto& x, const auto& y) { return cubic_spline(with_jumps(x), y); });
  const source three_turns = [] { return with_values(uneven_knots(1000), uniform(-1100, 2200, query_count, 2)); };
  add_costs("cubic with a period, over three turns", three_turns,
            [](const auto& x, const auto& y) { return cubic_spline(with_period(x, 1100), y); });
  const source vast = [] {
    problem p = uneven_problem(1000);
    for (numbers* all : {&p.x, &p.q}) {
      for (double& one : *all) one *= 0x1p500;
    }
    return p;
  };
  add_costs("cubic with scaled pieces", vast, [](const auto& x, const auto& y) { return cubic_spline(x, y); });
});

}  // namespace
}  // namespace bench::of_tables
