// Turns a fuzzer's bytes into hostile numbers.
#pragma once

#include <batten/batten.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <span>
#include <vector>

using namespace batten;
using numbers = std::vector<double>;

#define EXPECT(...) \
  ((__VA_ARGS__) ? void() : (std::fprintf(stderr, "unsound: %s:%d\n", __FILE__, __LINE__), std::abort()))

class source {
 public:
  explicit source(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  unsigned below(unsigned n) {
    const unsigned byte = bytes_.empty() ? spare_++ * 89 : bytes_[0];
    bytes_ = bytes_.subspan(bytes_.empty() ? 0 : 1);
    return byte % n;
  }

  /// Small whole numbers, near-repeats, any scale, any bits, and the special values.
  double number() {
    using limits = std::numeric_limits<double>;
    const double special[] = {limits::quiet_NaN(), limits::infinity(),   limits::max(),
                              limits::min(),       limits::denorm_min(), 0};
    switch (below(8)) {
      case 0: return latest_ = special[below(6)] * (below(2) == 0 ? 1 : -1);
      case 1: return latest_ = std::nextafter(latest_, below(2) == 0 ? limits::infinity() : 0);
      case 2: return latest_ = std::ldexp(below(256) - 128.0, 8 * static_cast<int>(below(256)) - 1050);
      case 3: return latest_ *= 1 + below(256) / 64.0;
      case 4: {
        std::uint64_t bits = 0;
        for (int k = 0; k < 8; ++k) bits = bits << 8 | below(256);
        return latest_ = std::bit_cast<double>(bits);
      }
      default: return latest_ = (below(64) - 32.0) / 10;
    }
  }

  numbers list(std::size_t n) {
    numbers all(n);
    for (double& x : all) x = number();
    return all;
  }

  /// Mostly sorted and distinct, so that building gets past the checks.
  numbers knots(unsigned most) {
    numbers x = list(1 + below(most));
    if (x.size() > 2 && below(3) == 0) {  // even, to rounding, or but for one
      for (std::size_t i = 2; i < x.size(); ++i) x[i] = x[0] + (x[1] - x[0]) * static_cast<double>(i);
      if (below(2) == 0) x[below(256) % x.size()] += std::ldexp(x[1] - x[0], -static_cast<int>(below(60)));
    }
    if (below(16) != 0) x = clean_samples(x, x).x;
    if (below(4) == 0) std::reverse(x.begin(), x.end());
    return x;
  }

  /// A number, a blend of two of these, or the next number to a blend.
  double query(const numbers& x) {
    if (below(4) == 0) return number();
    const double part = below(17) / 16.0;
    const auto i = static_cast<std::size_t>(below(256)) % x.size();
    const double blend = x[i] * (1 - part) + x[(i + 1) % x.size()] * part;
    return below(4) == 0 ? std::nextafter(blend, below(2) == 0 ? -HUGE_VAL : HUGE_VAL) : blend;
  }

  outside rule() {
    const outside all[] = {outside::error,  outside::nan,    outside::fill(1), outside::hold,
                           outside::linear, outside::extend, outside::wrap,    outside::tile};
    return outside::sides(all[below(8)], all[below(8)]);
  }

 private:
  std::span<const std::uint8_t> bytes_;
  unsigned spare_ = 0;
  double latest_ = 1;
};

inline bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) || (std::isnan(a) && std::isnan(b));
}

/// Our two errors are the only failures allowed.
template <class Fn>
void allowing_errors(Fn fn) {
  try {
    fn();
  } catch (const invalid_data& error) {
    EXPECT(error.what()[0] == 'b');
  } catch (const out_of_domain& error) {
    EXPECT(error.what()[0] == 'b');
  }
}

#define FUZZ(input)                                                                   \
  static void fuzz(source&(input));                                                   \
  extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) { \
    source bytes({data, size});                                                       \
    simd::limit(static_cast<simd::level>(bytes.below(4)));                            \
    allowing_errors([&] { fuzz(bytes); });                                            \
    return 0;                                                                         \
  }                                                                                   \
  static void fuzz(source&(input))
