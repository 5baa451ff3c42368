// Radial basis functions beside ALGLIB's thin plate.
#include "sites.hpp"

#include <batten/scattered/rbf.hpp>

#include <libalglib/interpolation.h>

namespace bench::of_rbf {
namespace {

class alglib_plate {
 public:
  explicit alglib_plate(const survey<2>& s) {
    alglib::real_2d_array rows;
    rows.setlength(static_cast<alglib::ae_int_t>(s.z.size()), 3);
    for (alglib::ae_int_t i = 0; i < rows.rows(); ++i) {
      const auto k = static_cast<std::size_t>(i);
      rows(i, 0) = s.sites[k][0];
      rows(i, 1) = s.sites[k][1];
      rows(i, 2) = s.z[k];
    }
    alglib::rbfreport report;
    alglib::rbfcreate(2, 1, model_);
    alglib::rbfsetpoints(model_, rows);
    alglib::rbfsetalgothinplatespline(model_, 0);
    alglib::rbfbuildmodel(model_, report);
  }

  double operator()(const std::array<double, 2>& q) const { return alglib::rbfcalc2(model_, q[0], q[1]); }

 private:
  alglib::rbfmodel model_;
};

auto plate_with(int patch) {
  return [patch](const survey<2>& s) { return batten::rbf(s.sites, s.z, {.patch = patch}); };
}

/// ALGLIB's solver is iterative, and patches are another surface, so they agree only that far.
void add_plates(const std::string& name, std::size_t n, int patch, std::array<double, 2> targets, double tolerance) {
  const auto make = uniform_survey<2>(n, 8192);
  const auto theirs = [](const survey<2>& s) { return alglib_plate(s); };
  entrant builds = point_builds("ALGLIB", make, theirs);
  entrant calls = point_calls("ALGLIB", make, theirs);
  builds.tolerance = calls.tolerance = tolerance;
  add({name + ": build",
       static_cast<double>(n),
       targets[0],
       {point_builds("batten", make, plate_with(patch)), builds}});
  add({name + ": batch", 8192, targets[1], {point_batch(make, plate_with(patch)), calls}});
}

const suite plates([] {
  add_plates("rbf, 2,000 sites", 2000, 0, {8, 5}, 1e-5);
  add_plates("rbf with patches, 10,000 sites", 10'000, 50, {100, 80}, 2e-3);
  for (const std::size_t n : {100'000U, 1'000'000U}) {
    const std::string name = "cost: rbf with patches, " + std::to_string(n) + " sites, ";
    add({name + "build", static_cast<double>(n), 0, {point_builds("batten", uniform_survey<2>(n, 3), plate_with(50))}});
    add({name + "batch", query_count, 0, {point_batch(uniform_survey<2>(n), plate_with(50))}});
  }
  add_figure("bytes a site, rbf with patches",
             [] { return bytes_each(1e6, [s = uniform_survey<2>(1'000'000, 1)()] { return plate_with(50)(s); }); });
});

}  // namespace
}  // namespace bench::of_rbf
