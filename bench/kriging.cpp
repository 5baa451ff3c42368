// Kriging beside the same sums in Eigen.
#include "eigen_kriging.hpp"
#include "sites.hpp"

#include <batten/batten.hpp>

namespace bench::of_kriging {
namespace {

constexpr double length = 0.1;

const auto ours = [](const survey<2>& s) {
  return batten::kriging(s.sites, s.z, batten::covariance::matern52(length));
};

struct eigen_peer {
  eigen_model model;

  void evaluate(const point_list<2>& q, numbers& out) const { model(q, out, false); }
  double operator()(const std::array<double, 2>& q) const {
    numbers out(1);
    evaluate({q}, out);
    return out[0];
  }
};

void add_contests(const std::string& peer, decltype(eigen_plain)* build, bool has_target) {
  const auto make = uniform_survey<2>(2000, 8192);
  const auto few = uniform_survey<2>(2000, 512);
  const auto theirs = [build](const survey<2>& s) { return eigen_peer{build(s.sites, s.z, length)}; };
  const std::string name = "kriging, 2,000 sites, beside " + peer;
  add({name + ": build",
       2000,
       has_target ? 2.0 : 0,
       {point_builds("batten", make, ours), point_builds("Eigen", make, theirs)}});
  add({name + ": means", 8192, has_target ? 4.0 : 0, {point_batch(make, ours), point_batch(make, theirs, "Eigen")}});
  const auto our_variances = [](const auto& f, const point_list<2>& q, numbers& out) {
    f.predict(q, numbers(q.size()), out);
  };
  const auto their_variances = [](const eigen_peer& f, const point_list<2>& q, numbers& out) { f.model(q, out, true); };
  add({name + ": variances",
       512,
       0,
       {answers("batten", few, ours, our_variances), answers("Eigen", few, theirs, their_variances)}});
}

const suite kriging([] {
  add_contests("-O2", eigen_plain, true);
  add_contests("-march=native", eigen_native, false);
  for (const int k : {16, 32}) {
    const auto local = [k](const survey<2>& s) {
      return batten::kriging(s.sites, s.z, batten::covariance::exponential(length), {.neighbours = k});
    };
    for (const std::size_t n : {100'000U, 1'000'000U}) {
      const std::string name =
          "cost: kriging, " + std::to_string(k) + " neighbours of " + std::to_string(n) + " sites, ";
      if (k == 16) {
        add({name + "build", static_cast<double>(n), 0, {point_builds("batten", uniform_survey<2>(n, 3), local)}});
      }
      add({name + "batch", 8192, 0, {point_batch(uniform_survey<2>(n, 8192), local)}});
    }
    if (k != 16) continue;
    add_figure("bytes a site, kriging with neighbours",
               [=] { return bytes_each(1e6, [&, s = uniform_survey<2>(1'000'000, 1)()] { return local(s); }); });
  }
  const auto fitted = [](survey<2> s) {
    const numbers noise = uniform(-0.1, 0.1, s.z.size(), 3);
    for (std::size_t i = 0; i < noise.size(); ++i) s.z[i] += noise[i];
    return batten::fit_kriging(s.sites, s.z, batten::covariance::matern32(1), {.noise = 1, .neighbours = 16});
  };
  for (const std::size_t n : {100'000U, 1'000'000U}) {
    add({"cost: kriging, fit with 16 neighbours of " + std::to_string(n) + " sites",
         static_cast<double>(n),
         0,
         {point_builds("batten", uniform_survey<2>(n, 3), fitted)}});
  }
  const auto compound = [](const survey<2>& s) {
    using batten::covariance;
    return batten::kriging(s.sites, s.z,
                           covariance::matern52({0.2, length}).rotated(1) +
                               covariance::squared_exponential(1) * covariance::periodic(0.3, 1));
  };
  add({"cost: kriging, 2,000 sites, means under three parts",
       2048,
       0,
       {point_batch(uniform_survey<2>(2000, 2048), compound)}});
  const auto binned = [](const survey<2>& s, const point_list<2>& /*q*/, numbers& out) {
    out[0] = batten::variogram(s.sites, s.z, batten::linspace(0, 2, 16))[0].semivariance;
  };
  add({"cost: variogram, each pair of 2,000 sites",
       2000 * 1999 / 2.0,
       0,
       {answers("batten", uniform_survey<2>(2000, 1), [](const survey<2>& s) { return s; }, binned)}});
  for (const batten::simd::level at : levels()) {
    const auto limited = [at](const survey<2>& s) {
      batten::simd::limit(at);
      return ours(s);
    };
    const std::string name = "level: " + std::string(batten::simd::name(at)) + ", double, kriging ";
    add({name + "build", 2000, 0, {point_builds("batten", uniform_survey<2>(2000, 3), limited)}});
    add({name + "means", 2048, 0, {point_batch(uniform_survey<2>(2000, 2048), limited)}});
  }
});

}  // namespace
}  // namespace bench::of_kriging
