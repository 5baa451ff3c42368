// Everyday calls: even axes beside the plain loop, cursors, queries outside, small batches and inverses.
#include "curves.hpp"
#include "grid_tables.hpp"
#include "plain_loop.hpp"

#include <numeric>
#include <span>

namespace bench::of_everyday {
namespace {

using batten::outside;

const auto cubic = [](const auto& x, const auto& y) { return batten::cubic_spline(x, y); };
const auto linear_grid = [](const auto& t) { return batten::grid(t.x, t.z); };
const source uneven = [] { return uneven_problem(1000); };

template <problem_maker M, std::copy_constructible Plain>
void add_even_grid(const std::string& name, double target, M make, Plain plain) {
  const entrant loop = point_calls("plain loop", make, plain);
  add({name + ", one call a query", query_count, 0.6, {point_calls("batten", make, linear_grid), loop}});
  add({name + ", random batch", query_count, target, {point_batch(make, linear_grid), loop}});
}

void add_even_axes() {
  const source even = [x = batten::linspace(-1.0, 2.3, 1000)] { return with_values(x, queries_over(x)); };
  const auto linear = [](const auto& x, const auto& y) { return batten::linear(x, y); };
  const entrant loop =
      calls("plain loop", even, [](const numbers& x, const numbers& y) { return plain_linear{plain_axis(x), y}; });
  add({"linear, 1,000 even knots, one call a query", query_count, 0.6, {calls("batten", even, linear), loop}});
  add({"linear, 1,000 even knots, random batch", query_count, 1.3, {batch(even, linear), loop}});
  add_even_grid("bilinear, 256² even", 2, even_table<2>(256),
                [](const table<2>& t) { return plain_bilinear{plain_axis(t.x[0]), plain_axis(t.x[1]), t.z}; });
  add_even_grid("trilinear, 64³ even", 1.3, even_table<3>(64), [](const table<3>& t) {
    return plain_trilinear{plain_axis(t.x[0]), plain_axis(t.x[1]), plain_axis(t.x[2]), t.z};
  });
}

/// Steps along the whole table. If `Feedback`, each step's length depends on the value before, as in an ODE.
template <bool Feedback, std::copy_constructible Build, std::copy_constructible Start>
entrant steps(const std::string& library, Build build, Start start) {
  const auto built = [build](const problem& p) { return std::tuple(build(p.x, p.y), p.x.front(), p.x.back()); };
  return answers(library, uneven, built, [start](const auto& made, const numbers& /*q*/, numbers& out) {
    auto&& f = start(std::get<0>(made));
    double at = std::get<1>(made);
    const double step = 0.9 * (std::get<2>(made) - at) / static_cast<double>(out.size());
    const double gain = step / 100;
    for (double& value : out) {
      value = f(at);
      at = Feedback ? at + step + gain * value : at + step;
    }
  });
}

void add_cursors() {
  const auto cursor = [](const auto& f) { return f.cursor(); };
  const auto itself = [](const auto& f) -> const auto& { return f; };
  add({"cursor, cubic, 1,000 knots, small steps",
       query_count,
       2.5,
       {steps<false>("batten", cubic, cursor), steps<false>("GSL", gsl(gsl_interp_cspline), itself)}});
  add({"cursor, cubic, 1,000 knots, each step depending on the last value",
       query_count,
       1.2,
       {steps<true>("batten", cubic, cursor), steps<true>("GSL", gsl(gsl_interp_cspline), itself)}});

  const auto drift = [](const std::string& library, const auto& start) {
    return answers(library, uneven_table<3>(64), linear_grid, [start](const auto& g, const auto& /*q*/, numbers& out) {
      auto&& f = start(g);
      double at = 2;
      for (double& value : out) {
        value = f(at, at + 1, 55 - at);
        at = at + 3e-4 + 1e-5 * value;
      }
    });
  };
  add({"cursor, trilinear, 64³ uneven, each step depending on the last value",
       query_count,
       0,
       {drift("batten", cursor), drift("no cursor", itself)}});
}

void add_strays() {
  const source half_out = [x = uneven_knots(1000)] {
    const double half = (x.back() - x.front()) / 2;
    return with_values(x, uniform(x.front() - half, x.back() + half, query_count, 2));
  };
  const auto square = uneven_table<2>(256);
  const auto square_half_out = [square] {
    table<2> t = square();
    for (auto& p : t.q) {
      for (std::size_t a = 0; a < 2; ++a) p[a] += (std::sqrt(2.0) - 1) * (p[a] - (t.x[a].front() + t.x[a].back()) / 2);
    }
    return t;
  };
  const std::pair<std::string, outside> rules[] = {
      {"nan", outside::nan},       {"fill", outside::fill(0.5)}, {"hold", outside::hold}, {"linear", outside::linear},
      {"extend", outside::extend}, {"wrap", outside::wrap},      {"tile", outside::tile}};
  for (const auto& [name, rule] : rules) {
    const auto curve = [rule = rule](const auto& x, const auto& y) { return batten::cubic_spline(x, y, rule); };
    const auto plane = [rule = rule](const table<2>& t) { return batten::grid(t.x, t.z, rule); };
    const auto surface = [rule = rule](const table<2>& t) {
      return batten::grid(t.x, t.z, batten::method::cubic_spline(), rule);
    };
    add({"half outside, cubic batch, " + name,
         query_count,
         0.5,
         {batch(half_out, curve), yardstick("all inside", batch(uneven, curve))}});
    add({"half outside, bilinear batch, " + name,
         query_count,
         name == "hold" ? 0.5 : 0,
         {point_batch(square_half_out, plane), yardstick("all inside", point_batch(square, plane))}});
    add({"half outside, bicubic batch, " + name,
         query_count,
         0,
         {point_batch(square_half_out, surface), yardstick("all inside", point_batch(square, surface))}});
  }
}

void add_small_batches() {
  const auto in_fours = [](const auto& f, const auto& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); k += 4) f.evaluate(std::span(&q[k], 4), std::span(&out[k], 4));
  };
  const auto curve = [](const problem& p) { return cubic(p.x, p.y); };
  const auto square = uneven_table<2>(256);
  add({"batches of 4, cubic",
       query_count,
       0.7,
       {answers("batten", uneven, curve, in_fours), calls("single calls", uneven, cubic)}});
  add({"batches of 4, bilinear",
       query_count,
       0.8,
       {answers("batten", square, linear_grid, in_fours), point_calls("single calls", square, linear_grid)}});
}

void add_inverse() {
  const auto rising = [](bool swapped) -> source {
    return [swapped] {
      problem p{uneven_knots(1000), uniform(0, 1, 1000, 3), {}};
      std::partial_sum(p.y.begin(), p.y.end(), p.y.begin());
      p.q = queries_over(swapped ? p.y : p.x);
      return p;
    };
  };
  const auto pchip = [](const auto& x, const auto& y) { return batten::pchip(x, y); };
  const auto inverse = [](const auto& x, const auto& y) { return batten::pchip(x, y).inverse(); };
  add({"inverse of a PCHIP, 1,000 knots, random batch",
       query_count,
       0.1,
       {batch(rising(true), inverse), yardstick("forward", batch(rising(false), pchip))}});
  add({"cost: inverse of a PCHIP, 1000 knots, one call a query",
       query_count,
       0,
       {calls("batten", rising(true), inverse)}});
  add({"cost: inverse of a PCHIP, 1000 knots, build", 1000, 0, {builds("batten", rising(true), inverse)}});
}

void add_field() {
  using vector = std::array<double, 3>;
  const auto part = [](std::size_t p) {
    return uniform(-1, 1, std::size_t{64} * 64 * 64, 30 + static_cast<unsigned>(p));
  };
  const entrant together{"batten", [part] {
                           const table<3> t = even_table<3>(64)();
                           const auto out = std::make_shared<std::vector<vector>>(query_count);
                           const batten::grid g(t.x, batten::points(part(0), part(1), part(2)));
                           return entry{[g, out, q = t.q] { g.evaluate(q, *out); },
                                        [out] { return numbers{out->front()[0], out->back()[1], out->back()[2]}; }};
                         }};
  const entrant apart{"three grids", [part] {
                        const table<3> t = even_table<3>(64)();
                        const auto out = std::make_shared<std::vector<numbers>>(3, numbers(query_count));
                        const std::array g{batten::grid(t.x, part(0)), batten::grid(t.x, part(1)),
                                           batten::grid(t.x, part(2))};
                        return entry{[g, out, q = t.q] {
                                       for (std::size_t p = 0; p < 3; ++p) g[p].evaluate(q, (*out)[p]);
                                     },
                                     [out] { return numbers{(*out)[0].front(), (*out)[1].back(), (*out)[2].back()}; }};
                      }};
  add({"trilinear field of three doubles, 64³ even, random batch", query_count, 1.5, {together, apart}});

  const auto square = uneven_table<2>(256);
  add({"grid<dynamic>, bilinear, one call a query",
       query_count,
       0,
       {point_calls("batten", square, [](const table<2>& t) { return batten::grid<batten::dynamic>(t.x, t.z); }),
        point_calls("grid<2>", square, linear_grid)}});
}

const suite everyday([] {
  add_even_axes();
  add_cursors();
  add_strays();
  add_small_batches();
  add_inverse();
  add_field();
});

}  // namespace
}  // namespace bench::of_everyday
