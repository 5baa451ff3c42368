// change_rate beside soxr: its time, its pass band and its aliasing.
#include "data.hpp"
#include "harness.hpp"

#include <batten/batten.hpp>

#include <soxr.h>

#include <memory>
#include <numbers>
#include <stdexcept>
#include <string>

namespace bench::of_rates {
namespace {

template <std::floating_point T>
std::vector<T> tone(double hertz, int rate, std::size_t count) {
  std::vector<T> y(count);
  for (std::size_t i = 0; i < count; ++i) {
    y[i] = static_cast<T>(std::sin(2 * std::numbers::pi * hertz * static_cast<double>(i) / rate));
  }
  return y;
}

template <std::floating_point T>
void by_soxr(const std::vector<T>& y, int from, int to, unsigned long recipe, std::vector<T>& out) {
  const soxr_datatype_t type = sizeof(T) == 4 ? SOXR_FLOAT32_I : SOXR_FLOAT64_I;
  const soxr_io_spec_t types = soxr_io_spec(type, type);
  const soxr_quality_spec_t quality = soxr_quality_spec(recipe, 0);
  const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
  std::size_t written = 0;
  const soxr_error_t error = soxr_oneshot(from, to, 1, y.data(), y.size(), nullptr, out.data(), out.size(), &written,
                                          &types, &quality, &one_thread);
  if (error != nullptr) throw std::runtime_error(error);
}

template <std::floating_point Knot = float>
void add_contest(const std::string& name, const batten::window& shape, double target) {
  static constexpr std::size_t given = 441'001, wanted = 480'001;
  const auto sound = [](const auto& convert) {
    return [convert] {
      const auto out = std::make_shared<std::vector<float>>(wanted);
      return entry{[=, x = batten::linspace(Knot(0), Knot(given - 1), given), y = tone<float>(5000, 44100, given)] {
                     convert(x, y, *out);
                   },
                   [out] { return numbers(out->begin() + 1000, out->end() - 1000); }};
    };
  };
  const auto ours = [shape](const auto& x, const auto& y, auto& out) {
    out = batten::sinc(x, y, shape).change_rate(48000, 44100);
  };
  const auto theirs = [](const auto& /*x*/, const auto& y, auto& out) { by_soxr(y, 44100, 48000, SOXR_VHQ, out); };
  add({"change_rate, 10 s of floats, 44.1 to 48 kHz, " + name,
       wanted,
       target,
       {{"batten", sound(ours)}, {"soxr VHQ", sound(theirs), 1e-6}}});
}

/// Converts `double` samples from one rate to another.
using converter = std::function<numbers(const numbers&, int, int)>;

/// Away from the ends, the worst error in decibels for a tone of that part of the lower rate's Nyquist frequency. One
/// above it should vanish.
double error_at(const converter& convert, double part, int from, int to) {
  const double hertz = part * std::min(from, to) / 2;
  const numbers got = convert(tone<double>(hertz, from, 12000), from, to);
  const numbers wanted = tone<double>(part < 1 ? hertz : 0, to, 5000);
  double worst = 1e-16;
  for (std::size_t j = 2000; j < wanted.size(); ++j) worst = std::max(worst, std::abs(got[j] - wanted[j]));
  return 20 * std::log10(worst);
}

/// From 96 to 44.1 kHz: where the pass band has lost 0.01 dB, the worst error up to 80%, and the aliases that land
/// below 100% and 91%.
std::string quality_of(const converter& convert) {
  const auto worst = [&](int first, int last) {
    double most = -400;
    for (int step = first; step <= last; ++step)
      most = std::max(most, error_at(convert, step / 1000.0 + 1e-4, 96000, 44100));
    return most;
  };
  int edge = 500;
  while (worst(edge + 1, edge + 1) < 20 * std::log10(1 - std::pow(10, -0.01 / 20))) ++edge;
  return formatted("flat to %.1f%%", edge / 10.0) + formatted("; error to 80%%: %.0f dB", worst(10, 800)) +
         formatted("; aliases from 100%%: %.0f dB", worst(1000, 1300)) +
         formatted(", from 109%%: %.0f dB", worst(1090, 1400));
}

const suite rates([] {
  add_contest("kaiser(64, 16)", batten::window::kaiser(64, 16), 1.5);
  add_contest<double>("kaiser(64, 16), on double knots", batten::window::kaiser(64, 16), 1);
  add_contest("kaiser(80, 19)", batten::window::kaiser(80, 19), 0);
  for (const auto& [a, beta] : {std::pair{16, 10}, {48, 13}, {64, 16}, {80, 19}}) {
    add_figure("change_rate, kaiser(" + std::to_string(a) + ", " + std::to_string(beta) + ")",
               [shape = batten::window::kaiser(a, beta)] {
                 return quality_of([shape](const numbers& y, int from, int to) {
                   return batten::sinc(batten::linspace(0, 1, y.size()), y, shape).change_rate(to, from);
                 });
               });
  }
  for (const auto& [name, recipe] : {std::pair<std::string, unsigned long>{"HQ", SOXR_HQ}, {"VHQ", SOXR_VHQ}}) {
    add_figure("change_rate, soxr " + name, [recipe = recipe] {
      return quality_of([recipe](const numbers& y, int from, int to) {
        numbers out(y.size());
        by_soxr(y, from, to, recipe, out);
        return out;
      });
    });
  }
});

}  // namespace
}  // namespace bench::of_rates
