// Splines of any degree, fits, tables of a function, and paths.
#include "curves.hpp"
#include "fields.hpp"

#include <gsl/gsl_bspline.h>
#include <gsl/gsl_linalg.h>

#include <array>

namespace bench::of_fits {
namespace {

using spot = std::array<double, 2>;
using spots = std::vector<spot>;

/// GSL evaluates B-splines, and leaves their coefficients to the caller: here, by its own banded solver.
class gsl_quintic {
 public:
  gsl_quintic(const numbers& x, numbers y)
      : space_(gsl_bspline_alloc(6, x.size() - 4), gsl_bspline_free), c_(std::move(y)) {
    numbers breaks(x.begin() + 2, x.end() - 2);
    breaks.front() = x.front();
    breaks.back() = x.back();
    const gsl_vector_view listed = gsl_vector_view_array(breaks.data(), breaks.size());
    gsl_bspline_knots(&listed.vector, space_.get());

    const std::size_t n = x.size();
    numbers band(16 * n);
    for (std::size_t i = 0; i < n; ++i) {
      row weights{};
      const std::size_t first = weigh(x[i], weights);
      for (std::size_t j = first; j < first + weights.size(); ++j) band[16 * j + 10 + i - j] = weights[j - first];
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(band.data(), n, 16);
    std::vector<unsigned> pivots(n);
    gsl_vector_uint_view order = gsl_vector_uint_view_array(pivots.data(), n);
    gsl_vector_view unknowns = gsl_vector_view_array(c_.data(), n);
    gsl_linalg_LU_band_decomp(n, 5, 5, &matrix.matrix, &order.vector);
    gsl_linalg_LU_band_svx(5, 5, &matrix.matrix, &order.vector, &unknowns.vector);
  }

  double operator()(double q) const {
    row weights;
    const std::size_t first = weigh(q, weights);
    double sum = 0;
    for (std::size_t j = 0; j < weights.size(); ++j) sum += weights[j] * c_[first + j];
    return sum;
  }

 private:
  using row = std::array<double, 6>;

  std::size_t weigh(double q, row& weights) const {
    gsl_vector_view view = gsl_vector_view_array(weights.data(), weights.size());
    std::size_t first = 0;
    std::size_t last = 0;
    gsl_bspline_eval_nonzero(q, &view.vector, &first, &last, space_.get());
    return first;
  }

  std::shared_ptr<gsl_bspline_workspace> space_;
  numbers c_;
};

entrant as_other_work(entrant who) {
  who.tolerance = HUGE_VAL;
  return who;
}

template <builder B>
void add_costs(const std::string& name, B build) {
  for (const std::size_t n : {1000U, 100'000U, 1'000'000U}) {
    add({"cost: " + name + ", " + std::to_string(n) + " knots, build",
         static_cast<double>(n),
         0,
         {builds("batten", [n] { return uneven_problem(n, 3); }, build)}});
  }
  for (const std::size_t n : {1000U, 10'000U}) {
    add({"cost: " + name + ", " + std::to_string(n) + " knots, batch",
         query_count,
         0,
         {batch([n] { return uneven_problem(n); }, build)}});
  }
}

void add_degrees() {
  const source make = [] { return uneven_problem(1000); };
  const auto ours = [](const auto& x, const auto& y) { return batten::b_spline<5>(x, y); };
  const auto theirs = [](const numbers& x, const numbers& y) { return gsl_quintic(x, y); };
  add({"b_spline<5>, 1,000 knots, random batch", query_count, 200, {batch(make, ours), calls("GSL", make, theirs)}});
  add_costs("b_spline<5>", ours);
  add_costs("sliding_lagrange<9>", [](const auto& x, const auto& y) { return batten::sliding_lagrange<9>(x, y); });
  add_costs("quintic_hermite", [](const auto& x, const auto& y) { return batten::quintic_hermite(x, y, y, y); });
}

void add_wide_grid() {
  add({"cost: b_spline<5> grid, 256², batch",
       query_count,
       0,
       {{"batten", [] {
           const numbers x = uneven_knots(256);
           const batten::grid g(batten::axes(x, x), uniform(-1, 1, x.size() * x.size(), 3),
                                batten::method::b_spline<5>());
           const auto out = std::make_shared<numbers>(query_count);
           return entry{
               [g, out, q = batten::points(queries_over(x), queries_over(x, query_count, 4))] { g.evaluate(q, *out); }};
         }}}});
}

source noisy(std::size_t n) {
  return [n] {
    problem p = uneven_problem(n, 3);
    for (std::size_t i = 0; i < n; ++i) p.y[i] = std::sin(p.x[i] / 300) + 0.2 * p.y[i];
    return p;
  };
}

void add_fits() {
  using namespace batten;
  const auto given = [](const auto& x, const auto& y) { return smoothing_spline(x, y, smoothing::lambda(1e4)); };
  const auto chosen = [](const auto& x, const auto& y) { return smoothing_spline(x, y); };
  const auto closest = [](const auto& x, const auto& y) {
    return least_squares_spline<3>(x, y, linspace(x[50], x[x.size() - 50], x.size() / 100));
  };
  const entrant cubic = as_other_work(
      builds("cubic_spline", noisy(100'000), [](const auto& x, const auto& y) { return cubic_spline(x, y); }));
  add({"smoothing_spline, 100,000 samples, given λ: build",
       1e5,
       0.1,
       {builds("batten", noisy(100'000), given), cubic}});
  add({"smoothing_spline, 100,000 samples, GCV: build", 1e5, 0.003, {builds("batten", noisy(100'000), chosen), cubic}});
  add({"cost: smoothing_spline, 1000000 samples, given λ, build", 1e6, 0, {builds("batten", noisy(1'000'000), given)}});
  add({"cost: smoothing_spline, 1000000 samples, GCV, build", 1e6, 0, {builds("batten", noisy(1'000'000), chosen)}});
  for (const std::size_t n : {100'000U, 1'000'000U}) {
    add({"cost: least_squares_spline<3>, " + std::to_string(n) + " samples, build",
         static_cast<double>(n),
         0,
         {builds("batten", noisy(n), closest)}});
  }
}

void add_tables() {
  const source make = [] { return problem{{0, 100}, {0, 0}, uniform(0, 100, query_count, 2)}; };
  const auto itself = [](const numbers& /*x*/, const numbers& /*y*/) {
    return [](double q) { return std::cyl_bessel_j(0.0, q); };
  };
  const auto table = [=](const auto& x, const auto& y) { return batten::tabulate(itself(x, y), x[0], x[1], 1e-12); };
  entrant function = calls("the function", make, itself);
  function.tolerance = 1e-12;
  add({"tabulate of a Bessel function, random batch", query_count, 200, {batch(make, table), function}});
  add({"cost: tabulate of a Bessel function, build", 1, 0, {builds("batten", make, table)}});
}

/// Steps of about 1, in a heading that drifts.
spots road(std::size_t n) {
  const numbers turns = uniform(-0.4, 0.4, n, 4);
  const numbers steps = uniform(0.25, 1.75, n, 5);
  spots all(n);
  double heading = 0;
  for (std::size_t i = 1; i < n; ++i) {
    heading += turns[i];
    all[i] = {all[i - 1][0] + steps[i] * std::cos(heading), all[i - 1][1] + steps[i] * std::sin(heading)};
  }
  return all;
}

/// One curve that crosses itself, however many the points.
spots knot_of(std::size_t n) {
  spots all;
  for (const double t : batten::linspace(0, 6, n)) all.push_back({50 * std::sin(3 * t), 50 * std::sin(4 * t)});
  return all;
}

template <std::invocable<const spots&> Build>
entrant batch_of_points(const std::string& library, Build build) {
  return as_other_work(
      {library, [=] {
         const auto f = build(road(1000));
         const auto out = std::make_shared<spots>(query_count);
         return entry{[f, out, q = uniform(f.domain().lo, f.domain().hi, query_count, 2)] { f.evaluate(q, *out); },
                      [out] { return numbers{(*out)[0][0]}; }};
       }});
}

/// For queries within `reach` of the points.
entrant closest_points(const std::string& library, spots (*shape)(std::size_t), std::size_t n, double reach) {
  return as_other_work({library, [=] {
                          spots q;
                          const spots all = shape(n);
                          const numbers off = uniform(-reach, reach, 2 * query_count, 6);
                          for (const double i : uniform(0, static_cast<double>(n), query_count, 7)) {
                            const spot& on = all[static_cast<std::size_t>(i)];
                            q.push_back({on[0] + off[2 * q.size()], on[1] + off[2 * q.size() + 1]});
                          }
                          const auto sum = std::make_shared<double>();
                          return entry{[q, sum, path = batten::spline_path(all)] {
                                         for (const spot& p : q) *sum += path.closest(p).s;
                                       },
                                       [sum] { return numbers{*sum}; }};
                        }});
}

void add_paths() {
  const auto by_index = [](const spots& p) { return batten::cubic_spline(uneven_knots(p.size()), p); };
  add({"spline_path, 1,000 points, random batch",
       query_count,
       0.2,
       {batch_of_points("batten", [](const spots& p) { return batten::spline_path(p); }),
        batch_of_points("cubic_spline", by_index)}});
  add({"closest, a road of 100,000 points",
       query_count,
       0.25,
       {closest_points("batten", road, 100'000, 5), closest_points("1,000 points", road, 1000, 5)}});
  add({"closest, one curve through 100,000 points",
       query_count,
       0.25,
       {closest_points("batten", knot_of, 100'000, 20), closest_points("1,000 points", knot_of, 1000, 20)}});
  for (const std::size_t n : {10'000U, 100'000U}) {
    add({"cost: spline_path, " + std::to_string(n) + " points, build",
         static_cast<double>(n),
         0,
         {{"batten",
           [n] { return entry{[p = road(n)] { benchmark::DoNotOptimize(batten::spline_path(p).length()); }}; }}}});
  }
  add_figure("bytes a point, spline_path",
             [] { return bytes_each(1e5, [p = road(100'000)] { return batten::spline_path(p); }); });
}

const suite fits([] {
  add_degrees();
  add_wide_grid();
  add_fits();
  add_tables();
  add_paths();
});

}  // namespace
}  // namespace bench::of_fits
