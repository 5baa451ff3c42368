// Grids beside GSL and ALGLIB.
#include "curves.hpp"
#include "grid_tables.hpp"

#include <gsl/gsl_spline2d.h>

namespace bench::of_grids {
namespace {

const auto linear = [](const auto& t) { return batten::grid(t.x, t.z); };
const auto cubic = [](const auto& t) { return batten::grid(t.x, t.z, batten::method::cubic_spline()); };

// The peers have their first index fastest, so they get the axes in reverse.

class gsl_surface {
 public:
  gsl_surface(const gsl_interp2d_type* type, const table<2>& t)
      : spline_(gsl_spline2d_alloc(type, t.x[1].size(), t.x[0].size()), gsl_spline2d_free) {
    gsl_spline2d_init(spline_.get(), t.x[1].data(), t.x[0].data(), t.z.data(), t.x[1].size(), t.x[0].size());
  }
  double operator()(const std::array<double, 2>& p) const {
    return gsl_spline2d_eval(spline_.get(), p[1], p[0], &first_, &second_);
  }

 private:
  std::shared_ptr<gsl_spline2d> spline_;
  mutable gsl_interp_accel first_{}, second_{};
};

alglib::ae_int_t length(const numbers& x) { return static_cast<alglib::ae_int_t>(x.size()); }

class alglib_surface {
 public:
  alglib_surface(bool is_cubic, const table<2>& t) {
    const alglib_view x(t.x[1]), y(t.x[0]), z(t.z);
    if (is_cubic) {
      alglib::spline2dbuildbicubicv(x, x.length(), y, y.length(), z, 1, spline_);
    } else {
      alglib::spline2dbuildbilinearv(x, x.length(), y, y.length(), z, 1, spline_);
    }
  }
  double operator()(const std::array<double, 2>& p) const { return alglib::spline2dcalc(spline_, p[1], p[0]); }

 private:
  alglib::spline2dinterpolant spline_;
};

class alglib_volume {
 public:
  explicit alglib_volume(const table<3>& t) {
    alglib::spline3dbuildtrilinearv(alglib_view(t.x[2]), length(t.x[2]), alglib_view(t.x[1]), length(t.x[1]),
                                    alglib_view(t.x[0]), length(t.x[0]), alglib_view(t.z), 1, spline_);
  }
  double operator()(const std::array<double, 3>& p) const { return alglib::spline3dcalc(spline_, p[2], p[1], p[0]); }

 private:
  alglib::spline3dinterpolant spline_;
};

/// For a peer with a like method. ALGLIB's bicubic has parabolic ends, where GSL's and batten's default have natural
/// ones.
entrant only_alike(entrant peer, double tolerance = 1) {
  peer.tolerance = tolerance;
  return peer;
}

void add_contests() {
  const auto square = uneven_table<2>(256);
  const auto gsl_linear = [](const table<2>& t) { return gsl_surface(gsl_interp2d_bilinear, t); };
  const auto gsl_cubic = [](const table<2>& t) { return gsl_surface(gsl_interp2d_bicubic, t); };
  const auto alglib_linear = [](const table<2>& t) { return alglib_surface(false, t); };
  const auto alglib_cubic = [](const table<2>& t) { return alglib_surface(true, t); };
  for (const bool together : {true, false}) {
    const std::string how = together ? "random batch" : "one call a query";
    add({"bilinear, 256² uneven, " + how,
         query_count,
         together ? 15.0 : 14.0,
         {together ? point_batch(square, linear) : point_calls("batten", square, linear),
          point_calls("GSL", square, gsl_linear), point_calls("ALGLIB", square, alglib_linear)}});
    add({"bicubic, 256² uneven, " + how,
         query_count,
         together ? 8.0 : 7.0,
         {together ? point_batch(square, cubic) : point_calls("batten", square, cubic),
          point_calls("GSL", square, gsl_cubic), only_alike(point_calls("ALGLIB", square, alglib_cubic))}});
  }
  const auto smooth = [square] {  // on noise, the methods have nothing in common to check
    table<2> t = square();
    for (std::size_t k = 0; k < t.z.size(); ++k) t.z[k] = std::sin(t.x[0][k / 256] / 3) * std::cos(t.x[1][k % 256] / 2);
    return t;
  };
  const auto add_nonlinear = [&]<class Method>(const std::string& name, double target, Method method) {
    const auto build = [method](const table<2>& t) { return batten::grid(t.x, t.z, method); };
    add({name + " grid, 256² uneven, random batch, beside bicubics",
         query_count,
         target,
         {point_batch(smooth, build), only_alike(point_calls("GSL", smooth, gsl_cubic), 0.15),
          only_alike(point_calls("ALGLIB", smooth, alglib_cubic), 0.15)}});
    add({"cost: " + name + " grid, 256^2, one call a query", query_count, 0, {point_calls("batten", square, build)}});
  };
  add_nonlinear("PCHIP", 2, batten::method::pchip());
  add_nonlinear("Akima", 1.5, batten::method::akima());
  add({"bicubic build, 256²",
       256 * 256,
       4,
       {point_builds("batten", square, cubic), point_builds("GSL", square, gsl_cubic),
        only_alike(point_builds("ALGLIB", square, alglib_cubic))}});

  const auto cube = uneven_table<3>(64);
  add({"trilinear, 64³ uneven, random batch",
       query_count,
       10,
       {point_batch(cube, linear), point_calls("ALGLIB", cube, [](const table<3>& t) { return alglib_volume(t); })}});

  const auto matrix = [](const table<2>& t) {
    return std::pair(batten::factors(t.x, t.q, batten::method::linear()), t.z);
  };
  add({"linear factors, 256², apply",
       query_count,
       1.5,
       {answers("batten", square, matrix,
                [](const auto& f, const auto& /*q*/, numbers& out) { f.first.apply(f.second, out); }),
        point_batch(square, linear, "evaluate")}});
}

template <std::size_t N>
void add_costs(std::size_t side, std::size_t queries) {
  const auto make = uneven_table<N>(side, queries);
  const double nodes = std::pow(side, N);
  const std::string size = std::to_string(side) + "^" + std::to_string(N);
  add({"cost: linear grid, " + size + ", build", nodes, 0, {point_builds("batten", make, linear)}});
  add({"cost: linear grid, " + size + ", batch", static_cast<double>(queries), 0, {point_batch(make, linear)}});
  add({"cost: cubic grid, " + size + ", build", nodes, 0, {point_builds("batten", make, cubic)}});
  add({"cost: cubic grid, " + size + ", batch", static_cast<double>(queries), 0, {point_batch(make, cubic)}});
  add_figure("bytes a node, cubic grid of " + size + " doubles",
             [=] { return bytes_each(nodes, [t = make()] { return cubic(t); }); });
}

const suite grids([] {
  add_contests();
  add_costs<2>(2500, query_count);
  add_costs<3>(64, query_count);
  add_costs<3>(138, query_count);
  add_costs<4>(24, query_count);
  add_costs<6>(8, 4096);
  const auto square = uneven_table<2>(256, 4096);
  const auto many = uneven_table<2>(256);
  add({"cost: Catmull-Rom grid, 256^2, batch", query_count, 0, {point_batch(many, [](const table<2>& t) {
         return batten::grid(t.x, t.z, batten::method::catmull_rom());
       })}});
  const auto positive = [many] {
    table<2> t = many();
    for (double& z : t.z) z = std::exp(z);
    for (double& x : t.x[0]) x += 1;
    for (auto& p : t.q) p[0] += 1;
    return t;
  };
  add({"cost: log_grid, 256^2, batch", query_count, 0, {point_batch(positive, [](const table<2>& t) {
         return batten::log_grid(batten::axes(batten::logs(t.x[0]), t.x[1]), batten::logs(t.z));
       })}});
  add({"cost: cubic grid, 256^2, gradient", 4096, 0, {point_calls("batten", square, [](const table<2>& t) {
         return [g = cubic(t)](const std::array<double, 2>& p) { return g.gradient(p)[0]; };
       })}});
  add({"cost: cubic grid, 256^2, resample onto 512^2",
       512 * 512,
       0,
       {answers("batten", square, cubic, [](const auto& g, const auto& /*q*/, numbers& out) {
         const auto finer = [&](std::size_t a) { return batten::linspace(g.domain(a).lo, g.domain(a).hi, 512); };
         out = g.resample(batten::axes(finer(0), finer(1)));
       })}});
});

}  // namespace
}  // namespace bench::of_grids
