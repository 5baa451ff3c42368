// rebin beside OpenCV on one thread, and smoothing_grid beside flat triangles.
#include "sites.hpp"

#include <batten/batten.hpp>

#include <opencv2/imgproc.hpp>

#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <memory>
#include <string>

namespace bench::of_regridding {
namespace {

using pixels = std::vector<float>;

void add_shrinking(int side, int new_side, double target) {
  const auto image = [=] {
    const numbers noise = uniform(0, 1, static_cast<std::size_t>(side) * static_cast<std::size_t>(side), 1);
    return pixels(noise.begin(), noise.end());
  };
  const auto timed = [](const std::function<void(pixels&)>& shrink) {
    const auto out = std::make_shared<pixels>();
    return entry{[=] { shrink(*out); }, [=] { return numbers(out->begin(), out->end()); }};
  };
  const auto rebin = [=] {
    const numbers x = batten::linspace(0, 1, side + 1), onto = batten::linspace(0, 1, new_side + 1);
    return timed([from = batten::axes(x, x), z = image(), to = batten::axes(onto, onto)](pixels& out) {
      out = batten::rebin(from, z, to);
    });
  };
  const auto resize = [=] {
    cv::setNumThreads(0);
    return timed([=, from = cv::Mat(image(), true).reshape(1, side)](pixels& out) {
      out.resize(static_cast<std::size_t>(new_side) * static_cast<std::size_t>(new_side));
      cv::resize(from, cv::Mat(new_side, new_side, CV_32F, out.data()), {new_side, new_side}, 0, 0, cv::INTER_AREA);
    });
  };
  add({"rebin, float, " + std::to_string(side) + "² to " + std::to_string(new_side) + "²",
       1.0 * side * side,
       target,
       {{"batten", rebin}, {"OpenCV", resize, 1e-3}}});  // which leaves out overlaps below a thousandth of a pixel
}

template <std::size_t N>
survey<N> noisy_survey(std::size_t n) {
  survey<N> s = with_smooth_values(uniform_points<N>(n, 1), {});
  const numbers noise = uniform(-0.2, 0.2, n, 3);
  for (std::size_t i = 0; i < n; ++i) s.z[i] += noise[i];
  return s;
}

template <std::size_t N>
double smoothed(const survey<N>& s, std::size_t side, const batten::smoothing& choice) {
  batten::grid_axes<N> knots;
  knots.fill(batten::linspace(0, 1, side));
  return batten::smoothing_grid(knots, s.sites, s.z, choice).freedom();
}

/// The most memory that a process holds while it does that, beyond what it held before.
std::string peak_bytes_each(double items, const std::function<void()>& work) {
  const auto peak_of = [](const std::function<void()>& job) {
    malloc_trim(0);
    const pid_t child = fork();
    if (child == 0) job(), _exit(0);
    rusage usage{};
    wait4(child, nullptr, 0, &usage);
    return 1024.0 * static_cast<double>(usage.ru_maxrss);
  };
  return formatted("%.0f", (peak_of(work) - peak_of([] {})) / items);
}

template <std::size_t N>
void add_smoothing(std::size_t n, std::size_t side, double target) {
  const std::string name =
      "smoothing_grid, " + std::to_string(n) + " points onto " + std::to_string(side) + (N == 2 ? "²" : "³");
  const batten::smoothing given = batten::smoothing::lambda(1e-2);
  const auto add_fit = [&](const std::string& how, const batten::smoothing& choice, double aim) {
    const auto fit = [=] { return counting([=, s = noisy_survey<N>(n)] { return smoothed(s, side, choice); }); };
    contest work{(aim > 0 ? "" : "cost: ") + name + how, static_cast<double>(n), aim, {{"batten", fit}}};
    if (aim > 0) {
      const auto mesh = [=] {
        return counting([s = noisy_survey<2>(n)] { return batten::triangulated(s.sites, s.z)(0.5, 0.5); });
      };
      work.entrants.push_back(yardstick("triangulated", {"", mesh}));
    }
    add(work);
  };
  add_fit(", given lambda", given, target);
  if (target > 0) add_fit(", cross-validated", batten::smoothing::gcv, target / 10);
  add_figure("bytes a node at most, " + name, [=] {
    return peak_bytes_each(std::pow(side, N), [=, s = noisy_survey<N>(n)] { smoothed(s, side, given); });
  });
}

const suite regridding([] {
  add_shrinking(2048, 700, 1.5);
  add_shrinking(2048, 1024, 0);
  add_shrinking(2048, 90, 0);
  add_smoothing<2>(200'000, 256, 0.1);
  add_smoothing<2>(2'000'000, 810, 0);
  add_smoothing<3>(25'000, 32, 0);
  add_smoothing<3>(200'000, 64, 0);
});

}  // namespace
}  // namespace bench::of_regridding
