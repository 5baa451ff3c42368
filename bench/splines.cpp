// Piecewise methods beside GSL, ALGLIB and Boost.
#include "curves.hpp"
#include "fields.hpp"

#include <batten/parallel.hpp>

#include <boost/math/interpolators/makima.hpp>

namespace bench::of_splines {
namespace {

const auto cubic = [](const auto& x, const auto& y) { return batten::cubic_spline(x, y); };
const auto linear = [](const auto& x, const auto& y) { return batten::linear(x, y); };
const auto akima = [](const auto& x, const auto& y) { return batten::akima(x, y); };

class alglib_natural {
 public:
  alglib_natural(const numbers& x, const numbers& y) {
    alglib::spline1dbuildcubic(alglib_view(x), alglib_view(y), static_cast<alglib::ae_int_t>(x.size()), 2, 0, 2, 0,
                               spline_);
  }
  double operator()(double q) const { return alglib::spline1dcalc(spline_, q); }

 private:
  alglib::spline1dinterpolant spline_;
};

const auto alglib_cubic = [](const numbers& x, const numbers& y) { return alglib_natural(x, y); };
const auto boost_makima = [](const numbers& x, const numbers& y) {
  return boost::math::interpolators::makima(numbers(x), numbers(y));
};

void add_cubic(const std::string& name, double target, const source& make, const entrant& ours,
               std::size_t queries = query_count) {
  add({"cubic, " + name,
       static_cast<double>(queries),
       target,
       {ours, calls("GSL", make, gsl(gsl_interp_cspline)), calls("ALGLIB", make, alglib_cubic),
        like_method(calls("Boost", make, boost_makima), make, boost_makima)}});
}

void add_evaluation() {
  const source uneven = [] { return uneven_problem(1000); };
  const source in_order = [] { return with_values(uneven_knots(1000), sorted(queries_over(uneven_knots(1000)))); };
  add_cubic("1,000 uneven knots, random batch", 30, uneven, batch(uneven, cubic));
  add_cubic("1,000 uneven knots, one call a query", 12, uneven, calls("batten", uneven, cubic));
  add_cubic("1,000 uneven knots, sorted batch", 6, in_order, batch(in_order, cubic));

  for (const auto& [name, knots] : {std::pair{"spaced by powers", &power_knots}, {"in clusters", &clustered_knots}}) {
    const source among = [x = knots(1000)] { return with_values(x, queries_among(x)); };
    const source over = [x = knots(1000)] { return with_values(x, queries_over(x)); };
    add_cubic("1,000 knots " + std::string(name) + ", queries spread as the knots", 10, among, batch(among, cubic));
    add_cubic("1,000 knots " + std::string(name) + ", queries spread evenly", 10, over, batch(over, cubic));
  }

  constexpr std::size_t many = std::size_t{1} << 20;
  const source million = [] { return uneven_problem(1'000'000, many); };
  add_cubic("1,000,000 uneven knots, random batch", 10, million, batch(million, cubic), many);

  add({"linear, 1,000 uneven knots, random batch",
       query_count,
       25,
       {batch(uneven, linear), calls("GSL", uneven, gsl(gsl_interp_linear))}});
  add({"Akima, 1,000 uneven knots, random batch",
       query_count,
       25,
       {batch(uneven, akima), calls("GSL", uneven, gsl(gsl_interp_akima))}});
}

void add_building() {
  for (const auto& [n, name] :
       {std::pair<std::size_t, const char*>{16, "16"}, {1000, "1,000"}, {1'000'000, "1,000,000"}}) {
    const source make = [n = n] { return uneven_problem(n, 3); };
    add({"natural spline build, " + std::string(name) + " knots",
         static_cast<double>(n),
         n == 1000 ? 2.0 : 1.0,
         {builds("batten", make, cubic), builds("GSL", make, gsl(gsl_interp_cspline)),
          builds("ALGLIB", make, alglib_cubic)}});
  }
}

/// The second entrant of each contest is batten's own slower way.
void add_shortcuts() {
  for (const std::size_t n : {16U, 1000U, 1'000'000U}) {
    const source make = [n] { return uneven_problem(n, 3); };
    add({"cubic update, " + std::to_string(n) + " knots",
         static_cast<double>(n),
         0,
         {updates(make, cubic), builds("rebuilding", make, cubic)}});
  }
  static constexpr std::size_t many = 10'000'000;
  const auto on_threads = [](const std::string& name, int threads) {
    return entrant{
        name,
        [threads] {
          const problem p = uneven_problem(1000, many);
          const auto out = std::make_shared<numbers>(many);
          return entry{[out, threads, q = p.q, f = cubic(p.x, p.y)] { batten::parallel_evaluate(f, q, *out, threads); },
                       [out] { return *out; }};
        },
        0};
  };
  add({"parallel_evaluate, 10,000,000 queries on 2 threads",
       many,
       1.7,
       {on_threads("batten", 2), on_threads("1 thread", 1)}});
}

template <builder B>
void add_costs(const std::string& method, B build) {
  for (const std::size_t n : {16U, 1000U, 32'000U, 1'000'000U}) {
    const source make = [n] { return uneven_problem(n, std::max(n, query_count)); };
    const std::string name = "cost: " + method + ", " + std::to_string(n) + " knots, ";
    add({name + "build", static_cast<double>(n), 0, {builds("batten", make, build)}});
    add({name + "batch", static_cast<double>(std::max(n, query_count)), 0, {batch(make, build)}});
  }
}

template <std::floating_point T>
void add_levels(const std::string& type) {
  const source random = [] { return uneven_problem(1000); };
  const source in_order = [] { return with_values(uneven_knots(1000), sorted(queries_over(uneven_knots(1000)))); };
  for (const batten::simd::level at : levels()) {
    const std::string name = "level: " + std::string(batten::simd::name(at)) + ", " + type;
    add({name + ", cubic, random", query_count, 0, {batch<T>(random, cubic, at)}});
    add({name + ", cubic, sorted", query_count, 0, {batch<T>(in_order, cubic, at)}});
    add({name + ", linear, random", query_count, 0, {batch<T>(random, linear, at)}});
  }
}

const suite splines([] {
  add_evaluation();
  add_building();
  add_shortcuts();
  add_costs("nearest", [](const auto& x, const auto& y) { return batten::nearest(x, y); });
  add_costs("step_function", [](const auto& x, const auto& y) { return batten::step_function(x, y); });
  add_costs("linear", linear);
  add_costs("quadratic_spline", [](const auto& x, const auto& y) { return batten::quadratic_spline(x, y); });
  add_costs("cubic_spline", cubic);
  add_costs("akima", akima);
  add_costs("pchip", [](const auto& x, const auto& y) { return batten::pchip(x, y); });
  add_costs("catmull_rom", [](const auto& x, const auto& y) { return batten::catmull_rom(x, y); });
  add_costs("hermite", [](const auto& x, const auto& y) { return batten::hermite(x, y, y); });
  for (const std::size_t n : {10'000U, 10'000'000U}) {
    const source make = [n] { return uneven_problem(n, std::size_t{1} << 20); };
    add({"cost: cubic_spline, " + std::to_string(n) + " knots, build",
         static_cast<double>(n),
         0,
         {builds("batten", make, cubic)}});
    add({"cost: cubic_spline, " + std::to_string(n) + " knots, batch", 1 << 20, 0, {batch(make, cubic)}});
  }
  add_levels<double>("double");
  add_levels<float>("float");
  add_figure("bytes a knot, cubic of 100,000 doubles",
             [] { return bytes_each(1e5, [p = uneven_problem(100'000, 1)] { return cubic(p.x, p.y); }); });
});

}  // namespace
}  // namespace bench::of_splines
