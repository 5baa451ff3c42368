// Takes two tones from 44.1 to 48 kHz. Both lie below half of either rate; sinc would not filter out one that didn't.
#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <numbers>
#include <vector>

namespace {

double two_tones(double seconds) {
  return std::sin(2 * std::numbers::pi * 440 * seconds) + 0.5 * std::sin(2 * std::numbers::pi * 15000 * seconds);
}

}  // namespace

int main() {
  using namespace batten;
  const std::vector<double> old_times = linspace(0.0, 0.1, 4411);
  const std::vector<double> new_times = linspace(0.01, 0.09, 3841);  // near its ends a signal can only be guessed
  std::vector<double> samples(old_times.size());
  std::transform(old_times.begin(), old_times.end(), samples.begin(), two_tones);

  const auto report = [&](const char* name, const std::vector<double>& found) {
    double worst = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
      worst = std::max(worst, std::abs(found[i] - two_tones(new_times[i])));
    }
    std::printf("%-15s worst error %.0e\n", name, worst);
  };
  report("linear", linear(old_times, samples).evaluate(new_times));
  report("cubic spline", cubic_spline(old_times, samples).evaluate(new_times));
  report("full sinc", sinc(old_times, samples).evaluate(new_times));
  report("lanczos(8)", sinc(old_times, samples, window::lanczos(8)).evaluate(new_times));
  report("kaiser(24, 14)", sinc(old_times, samples, window::kaiser(24, 14)).evaluate(new_times));
  return 0;
}
