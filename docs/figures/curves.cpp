// Prints the numbers behind the figures: one series on each line, as `figure;panel;label;numbers`.
#include "../../examples/stories.hpp"
#include "../../examples/terrain.hpp"

#include <batten/batten.hpp>

#include <functional>
#include <string>
#include <utility>

namespace {

using namespace batten;
using numbers = std::vector<double>;
using function = std::function<double(double)>;

void print(const std::string& name, const numbers& values) {
  std::printf("%s;", name.c_str());
  for (const double value : values) std::printf("%.6g ", value);
  std::printf("\n");
}

numbers sampled(const numbers& x, const function& f) {
  numbers y(x.size());
  std::transform(x.begin(), x.end(), y.begin(), f);
  return y;
}

/// The samples, and some curves over their range.
void panel(const std::string& name, const numbers& x, const numbers& y,
           const std::vector<std::pair<std::string, function>>& curves) {
  print(name + ";x", x);
  print(name + ";y", y);
  for (const auto& [label, f] : curves) {
    print(std::string(name).append(";").append(label), sampled(linspace(x.front(), x.back(), 601), f));
  }
}

std::vector<std::pair<std::string, function>> every_method(const numbers& x, const numbers& y) {
  return {{"nearest", nearest(x, y)},
          {"linear", linear(x, y)},
          {"quadratic_spline", quadratic_spline(x, y)},
          {"cubic_spline", cubic_spline(x, y)},
          {"akima", akima(x, y)},
          {"pchip", pchip(x, y)},
          {"lagrange", lagrange(x, y)},
          {"rational", rational(x, y)},
          {"trigonometric", trigonometric(x, y, 11)},
          {"sinc", sinc(x, y)},
          {"sinc, lanczos(3)", sinc(x, y, window::lanczos(3))},
          {"kriging", kriging(x, y, covariance::squared_exponential(1), {.trend = trend::zero})}};
}

void tutorial() {
  const numbers x{0, 1, 2, 3, 5, 7, 10}, y{0, 0.1, 0.3, 2.6, 3.0, 3.1, 3.1};
  const std::vector<std::pair<std::string, piecewise_cubic<>>> all{
      {"linear", linear(x, y)}, {"cubic_spline", cubic_spline(x, y)}, {"pchip", pchip(x, y)}};
  panel("tutorial;f(x)", x, y, {all.begin(), all.end()});
  print("tutorial;f.derivative(x);x", x);
  for (const auto& [name, f] : all) {
    numbers slopes = linspace(0, 10, 601);
    f.derivative(slopes, slopes);
    print("tutorial;f.derivative(x);" + name, slopes);
  }

  const auto hill = [](const std::string& name, const auto& f, const std::vector<std::array<double, 2>>& sites) {
    numbers heights, marks;
    for (const double north : linspace(4, 0, 240)) {
      for (const double east : linspace(0, 4, 240)) heights.push_back(f(east, north));
    }
    for (const auto& site : sites) marks.insert(marks.end(), site.begin(), site.end());
    print("hill;" + name + ";hill", heights);
    print("hill;" + name + ";markers", marks);
  };
  const auto along = axes({0, 2, 4}, {0, 1, 3, 4});
  const numbers table{300, 350, 400, 380, 420, 700, 900, 600, 350, 450, 520, 400};
  const auto nodes = points({0, 0, 0, 0, 2, 2, 2, 2, 4, 4, 4, 4}, {0, 1, 3, 4, 0, 1, 3, 4, 0, 1, 3, 4});
  hill("grid, linear", grid(along, table), nodes);
  hill("grid, cubic_spline", grid(along, table, method::cubic_spline()), nodes);
  const auto sites = points({0, 4, 0, 4, 2, 1, 3.2}, {0, 0, 4, 4, 2.8, 1, 1.5});
  const numbers heights{300, 350, 380, 400, 900, 560, 620};
  hill("triangulated", triangulated(sites, heights), sites);
  hill("rbf", rbf(sites, heights), sites);
}

void under_every_method(const std::string& figure, const function& truth, bool shows_truth) {
  const numbers x = linspace(-5, 5, 11);
  const numbers y = sampled(x, truth);
  for (const auto& [name, f] : every_method(x, y)) {
    std::vector<std::pair<std::string, function>> curves{{"interpolant", f}};
    if (shows_truth) curves.emplace_back("truth", truth);
    panel(std::string(figure).append(";").append(name), x, y, curves);
  }
}

void comparisons() {
  const function runge = [](double t) { return 1 / (1 + 25 * t * t); };
  for (const auto& [name, x] : {std::pair<std::string, numbers>{"13 even nodes", linspace(-1, 1, 13)},
                                {"13 Chebyshev nodes", chebyshev_nodes(-1, 1, 13)}}) {
    const numbers y = sampled(x, runge);
    panel("runge;" + name, x, y,
          {{"lagrange", lagrange(x, y)}, {"cubic_spline", cubic_spline(x, y)}, {"truth", runge}});
  }

  numbers x = linspace(0, 9, 10);
  numbers y{0, 0, 0, 0, 0, 1, 1, 1, 1, 1};
  panel("step;A step", x, y, {{"cubic_spline", cubic_spline(x, y)}, {"akima", akima(x, y)}});

  x = {-1.5, -0.2, 1, 5, 10, 15, 20};
  y = {-1.2, 0, 0.5, 1, 1.2, 2, 1};
  const auto with = [&](const ends& choice) { return cubic_spline(x, y, choice); };
  panel("ends;End conditions", x, y,
        {{"natural", with(ends::natural)},
         {"not_a_knot", with(ends::not_a_knot)},
         {"parabolic", with(ends::parabolic)},
         {"clamped(1, 0)", with(ends::clamped(1, 0))},
         {"periodic", with(ends::periodic)}});

  const auto model = fit_kriging(x, y, covariance::matern32(1));
  const auto shifted = [&](double deviations) {
    return [&, deviations](double q) { return model(q) + deviations * std::sqrt(model.variance(q)); };
  };
  panel("kriging;A fitted Matérn 3/2 model, with two standard deviations", x, y,
        {{"mean", model}, {"low", shifted(-2)}, {"high", shifted(2)}});
}

/// Each table as it would be read without its mark, and with it.
void marked_tables() {
  const numbers energy{20, 26, 33, 33, 40, 60};
  const numbers loss{25, 12.4, 6.6, 36, 22, 7.5};
  const auto merged = clean_samples(energy, loss);
  panel("tables;A repeated x", energy, loss,
        {{"clean_samples", pchip(merged.x, merged.y)}, {"with_jumps", pchip(with_jumps(energy), loss)}});

  const numbers angle{0, 90, 180, 270};
  const numbers wind{0, 1, 0, -1};
  const cubic_spline wrapped(angle, wind, outside::wrap);
  panel("tables;An angle, over two turns", linspace(0, 720, 9), {0, 1, 0, -1, 0, 1, 0, -1, 0},
        {{"outside::wrap", wrapped}, {"with_period", cubic_spline(with_period(angle, 360), wind)}});

  const numbers x{1, 3, 10};
  const function law = [](double t) { return 1 / (t * t); };
  const numbers y = sampled(x, law);
  panel("tables;A power law", x, y, {{"linear", linear(x, y)}, {"log_curve", log_curve(logs(x), logs(y))}});
}

void three_smoothings() {
  const samples<> readings = stories::pulse_readings();
  const auto [x, y] = clean_samples(readings.x, readings.y);
  for (const smoothing& amount : {smoothing::freedom(60), smoothing::gcv, smoothing::freedom(4)}) {
    const smoothing_spline f(x, y, amount);
    const std::string freedom = std::to_string(std::lround(f.freedom()));
    panel(amount == smoothing::gcv ? "smoothing;gcv, which chooses " + freedom : "smoothing;freedom(" + freedom + ")",
          x, y, {{"interpolant", f}, {"truth", stories::pulse}});
  }
}

void print_points(const std::string& name, const std::vector<std::array<double, 2>>& all) {
  numbers flat;
  for (const auto& p : all) flat.insert(flat.end(), p.begin(), p.end());
  print(name, flat);
}

void road() {
  const spline_path path(stories::road_markers());
  const std::string name = "road;Each fix, by its distance along the road, in m;";
  print_points(name + "path", path.evaluate(linspace(0, path.length(), 400)));
  print_points(name + "markers", stories::road_markers());
  numbers ties;
  for (const auto& fix : stories::vehicle_fixes()) {
    const double s = path.closest(fix).s;
    ties.insert(ties.end(), {fix[0], fix[1], path(s)[0], path(s)[1], s});
  }
  print(name + "ties", ties);
}

void lap() {
  const auto fixes = stories::lap_fixes();
  const spline_path path(with_errors(fixes, 2), ends::periodic);
  for (const char* const title : {"One lap of fixes, and its path, in m", "The pit stop"}) {
    const std::string name = std::string("lap;").append(title).append(";");
    print_points(name + "track", path.evaluate(linspace(0, path.length(), 2000)));
    print_points(name + "fixes", fixes);
  }
}

void regridding() {
  const auto fine = axes(stories::sines(linspace(90, -90, 181)), cell_edges(linspace(0, 359, 360)));
  const auto rules = per_axis(outside::error, outside::wrap);
  for (const int rows : {180, 24}) {
    const auto onto = axes(stories::sines(linspace(-90, 90, rows + 1)), linspace(-180, 180, 2 * rows + 1));
    print(rows == 180 ? "ocean;Cells of 1°;globe" : "ocean;Cells of 7.5°;globe",
          rebin(fine, stories::ocean_flux(), onto, rules));
  }

  const auto [places, depths] = stories::soundings();
  const auto pixels = stories::chart_axes(241, 161);
  std::vector<std::array<double, 2>> all;
  for (const double east : pixels[0]) {
    for (const double north : pixels[1]) all.push_back({east, north});
  }
  print("soundings;triangulated;chart", triangulated(places, depths, outside::hold).evaluate(all));
  print("soundings;smoothing_grid;chart", smoothing_grid(stories::chart_axes(61, 41), places, depths).resample(pixels));
}

void poses() {
  using namespace std::chrono_literals;
  for (const char* const name : {"nearest", "linear", "catmull_rom"}) {
    time_buffer<stories::stamp, std::array<double, 3>> position(200, method::named(name));
    for (const stories::pose_message& one : stories::pose_messages()) position.push(one.taken, one.position);
    numbers errors;
    for (auto t = stories::first_stamp + 500ms; t <= stories::first_stamp + 1s; t += 1ms) {
      errors.push_back(1e3 * stories::position_error(t, position(t)));
    }
    print(std::string("poses;Error of the position, in mm;") + name, errors);
  }
}

void orbit() {
  const numbers seconds = linspace(0, 86400, 97);
  const auto positions = stories::satellite_at(seconds);
  const auto errors = [](const std::string& label, const auto& f) {
    print("orbit;Error in m, midway between positions 15 minutes apart;" + label,
          sampled(linspace(450, 85950, 96), [&](double t) {
            const auto truth = stories::satellite(t);
            return std::hypot(f(t)[0] - truth[0], f(t)[1] - truth[1], f(t)[2] - truth[2]);
          }));
  };
  errors("cubic_spline", cubic_spline(seconds, positions));
  errors("b_spline<5>", b_spline(seconds, positions, of_degree<5>));
  errors("sliding_lagrange<9>", sliding_lagrange(seconds, positions, of_degree<9>));
}

void terrain_variogram() {
  const terrain::survey some = terrain::scattered_and_rest()[0];
  numbers distances{0}, semivariances{0};
  for (const variogram_bin& bin : variogram(some.sites, some.heights, linspace(0, 1600, 17))) {
    distances.push_back(bin.distance);
    semivariances.push_back(bin.semivariance);
  }
  const covariance model = fit_kriging(some.sites, some.heights, covariance::matern32(100)).covariance();
  panel("variogram;Terrain: semivariance in m², by distance in m", distances, semivariances,
        {{"fitted matern32", [&](double d) { return model.variance() - model.at(d); }}});
}

void terrain_maps() {
  const terrain::survey some = terrain::scattered_and_rest()[0];
  terrain::survey coarse;
  for (std::size_t i = 0; i < std::size_t{17} * 17; ++i) coarse.add(i / 17 * 4, i % 17 * 4);
  const auto [south, east] = coarse.sites.back();
  const auto onto = axes(linspace(0.0, south, 240), linspace(0.0, east, 240));
  std::vector<std::array<double, 2>> pixels;
  for (const double row : onto[0]) {
    for (const double column : onto[1]) pixels.push_back({row, column});
  }
  const auto regular = axes(linspace(0.0, south, 17), linspace(0.0, east, 17));
  print("terrain;grid of cubic splines;map", grid(regular, coarse.heights, method::cubic_spline()).resample(onto));
  print("terrain;triangulated;map", triangulated(some.sites, some.heights).evaluate(pixels));
  print("terrain;nearest_neighbour;map", nearest_neighbour(some.sites, some.heights).evaluate(pixels));

  const auto show = [&](const std::string& name, const auto& f) {
    print("surfaces;" + name + ";map", f.evaluate(pixels));
  };
  terrain::survey whole;
  for (std::size_t i = 0; i < terrain::side * terrain::side; ++i) whole.add(i / terrain::side, i % terrain::side);
  show("the terrain itself",
       grid(axes(linspace(0.0, south, terrain::side), linspace(0.0, east, terrain::side)), whole.heights));
  show("nearest_neighbour", nearest_neighbour(some.sites, some.heights));
  show("inverse_distance, 8 neighbours", inverse_distance(some.sites, some.heights, {.neighbours = 8}));
  show("triangulated", triangulated(some.sites, some.heights));
  show("natural_neighbour", natural_neighbour(some.sites, some.heights));
  show("clough_tocher", clough_tocher(some.sites, some.heights));
  show("rbf", rbf(some.sites, some.heights));
  show("fit_kriging", fit_kriging(some.sites, some.heights, covariance::matern32(100)));
}

}  // namespace

int main() {
  tutorial();
  under_every_method("basis", [](double t) { return t == 0 ? 1 : 0; }, false);
  under_every_method("cubic", [](double t) { return t * t * t - 25 * t; }, true);
  under_every_method("sawtooth", [](double t) { return t - 5 * std::floor(t / 5); }, true);
  comparisons();
  marked_tables();
  three_smoothings();
  road();
  lap();
  regridding();
  poses();
  orbit();
  terrain_variogram();
  terrain_maps();
}
