// Images of floats, enlarged and rotated, beside OpenCV on one thread.
//
// The kernels differ a little, and OpenCV's remap rounds positions to 1/32 of a pixel. So the image is a smooth
// function, and each result is checked against that.
#include "data.hpp"
#include "harness.hpp"

#include <batten/batten.hpp>

#include <opencv2/imgproc.hpp>

#include <array>
#include <memory>
#include <stdexcept>
#include <string>

namespace bench::of_images {
namespace {

using pixels = std::vector<float>;
using position = std::array<float, 2>;

constexpr int side = 512;
constexpr int larger = 2048;

double scene(double row, double column) { return std::sin(row / 19) * std::cos(column / 13); }

pixels image() {
  pixels z;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) z.push_back(static_cast<float>(scene(i, j)));
  }
  return z;
}

/// The centres of the pixels of the larger image.
pixels finer() {
  pixels x;
  for (int j = 0; j < larger; ++j) x.push_back((static_cast<float>(j) + 0.5F) * side / larger - 0.5F);
  return x;
}

/// Where each pixel of an image turned by half a radian comes from. Those in its corners come from outside.
std::vector<position> turned() {
  constexpr double middle = (side - 1) / 2.0;
  std::vector<position> from;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      from.push_back({static_cast<float>(middle + std::cos(0.5) * (i - middle) - std::sin(0.5) * (j - middle)),
                      static_cast<float>(middle + std::sin(0.5) * (i - middle) + std::cos(0.5) * (j - middle))});
    }
  }
  return from;
}

/// `where(k)` is the position of result k. Near the edges, each library makes its own guess.
template <std::invocable<std::size_t> Where>
entry checked(const std::function<void()>& run, const std::shared_ptr<pixels>& out, const Where& where) {
  run();
  numbers sample;
  for (std::size_t k = 0; k < out->size(); k += 7) {
    const auto [row, column] = where(k);
    if (std::min(row, column) < 5 || std::max(row, column) > side - 6) continue;
    if (!(std::abs((*out)[k] - scene(row, column)) < 0.01)) throw std::runtime_error("an image misses its scene");
    sample.push_back((*out)[k]);
  }
  return {run, [sample] { return sample; }};
}

template <class Method>
void add_images(const std::string& name, Method method, int flag, bool rotates) {
  const auto surface = [method] {
    const pixels x = batten::linspace(0.0F, side - 1.0F, side);
    return batten::grid(batten::axes(x, x), image(), method, batten::outside::hold);
  };
  const auto matrix = [] {
    cv::setNumThreads(0);
    return cv::Mat(image(), true).reshape(1, side);
  };
  const auto enlarged = [x = finer()](std::size_t k) { return position{x[k / larger], x[k % larger]}; };
  const auto resample = [=] {
    const auto out = std::make_shared<pixels>(larger * larger);
    return checked([out, g = surface(), x = batten::axes(finer(), finer())] { g.resample(x, *out); }, out, enlarged);
  };
  const auto resize = [=] {
    const auto out = std::make_shared<pixels>(larger * larger);
    const auto run = [=, from = matrix()] {
      cv::resize(from, cv::Mat(larger, larger, CV_32F, out->data()), {larger, larger}, 0, 0, flag);
    };
    return checked(run, out, enlarged);
  };
  add({"resample, float, 512² to 2048², " + name,
       larger * larger,
       1,
       {{"batten", resample}, {"OpenCV", resize, 0.02}}});
  if (!rotates) return;

  const auto evaluate = [=] {
    const auto out = std::make_shared<pixels>(side * side);
    const std::vector<position> q = turned();
    return checked([out, q, g = surface()] { g.evaluate(q, *out); }, out, [&](std::size_t k) { return q[k]; });
  };
  const auto remap = [=] {
    const auto out = std::make_shared<pixels>(side * side);
    const std::vector<position> q = turned();
    cv::Mat_<cv::Vec2f> map(side, side);
    std::transform(q.begin(), q.end(), map.begin(), [](const position& p) { return cv::Vec2f(p[1], p[0]); });
    const auto run = [=, from = matrix()] {
      cv::remap(from, cv::Mat(side, side, CV_32F, out->data()), map, cv::noArray(), flag, cv::BORDER_REPLICATE);
    };
    return checked(run, out, [&](std::size_t k) { return q[k]; });
  };
  add({"rotated image, float, 512², " + name, side * side, 2, {{"batten", evaluate}, {"OpenCV", remap, 0.02}}});
}

const suite images([] {
  add_images("linear", batten::method::linear(), cv::INTER_LINEAR, true);
  add_images("Catmull-Rom", batten::method::catmull_rom(), cv::INTER_CUBIC, true);
  add_images("Lanczos 4", batten::method::sinc(batten::window::lanczos(4)), cv::INTER_LANCZOS4, false);
});

}  // namespace
}  // namespace bench::of_images
