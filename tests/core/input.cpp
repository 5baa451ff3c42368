#include "support/testing.hpp"

#include <array>
#include <deque>
#include <list>
#include <span>

namespace {

/// Says that it is huge, and has nothing to read.
struct too_long {
  static const double* begin() { return nullptr; }
  static const double* end() { return nullptr; }
  static std::size_t size() { return std::size_t{1} << 31; }
};

}  // namespace

TEST_CASE("types are deduced from any sized ranges and braced lists") {
  const int whole[] = {0, 2, 4};
  const std::list<float> listed{1, 2, 5};
  const std::deque<long double> queued{0, 2, 4};
  STATIC_REQUIRE(std::is_same_v<decltype(linear(whole, listed)), linear<double, float>>);
  STATIC_REQUIRE(std::is_same_v<decltype(linear(listed, listed)), linear<float>>);
  STATIC_REQUIRE(std::is_same_v<decltype(linear(queued, whole)), linear<long double, double>>);
  STATIC_REQUIRE(std::is_same_v<decltype(linear({0, 0.5}, {1, 2})), linear<double>>);
  CHECK(linear(whole, listed)(3) == 3.5F);
  CHECK(linear(queued, std::span(whole))(1.5F) == 1.5);
  CHECK(linear<float>({0, 0.5}, std::array{1, 2})(0.25) == 1.5F);

  std::list<float> out(3);
  linear(whole, whole).evaluate(queued, out);
  CHECK(out == std::list<float>{0, 2, 4});
}

TEST_CASE("integers convert exactly or are refused") {
  const std::vector<std::int32_t> seconds{1700000000, 1700000060};
  CHECK(nearest(seconds, {1, 2})(1700000050) == 2);
  CHECK(linear(seconds, {1, 2})(1700000050) == about(11.0 / 6, 1e-15));
  const std::vector<std::int64_t> nanoseconds{1'700'000'000'000'000'000, 1'700'000'000'000'000'100};
  CHECK(REFUSAL(linear(nanoseconds, {1, 2})) == "x[1] = 1700000000000000100 doesn't convert exactly");
  CHECK(REFUSAL(linear(nanoseconds, {1, 2})) == "subtract an offset");
  CHECK(REFUSAL(linear({1, 2}, nanoseconds)) == "y[1]");
  CHECK(REFUSAL(linear<float>(seconds, {1, 2})) == "x[1]");
}

TEST_CASE("bad samples are refused with the cause, the place and the remedy") {
  CHECK(REFUSAL(cubic_spline({0, 1, 1}, {0, 1, 2})).text ==
        "batten::cubic_spline: x[2] = 1 repeats x[1]; if the function jumps there, give with_jumps(x) to a piecewise "
        "class such as linear; if these are measurements of one value, clean_samples() averages them");
  CHECK(REFUSAL(akima({0, 1, 2}, {0, 1})) == "batten::akima: x has 3 samples but y has 2");
  CHECK(REFUSAL(linear({0}, {0})) == "needs at least 2 samples, but x has 1");
  CHECK(REFUSAL(nearest(numbers{}, numbers{})) == "needs at least 1 sample, but x has 0");
  CHECK(REFUSAL(pchip({0.0, 0.1 + 0.2, 0.3}, {0, 1, 2})) == "x[2] = 0.3 is below x[1] = 0.30000000000000004");
  CHECK(REFUSAL(pchip({3, 2, 4}, {0, 1, 2})) == "x[2] = 4 is above x[1] = 2 after descending");
  CHECK(REFUSAL(quadratic_spline({2, 1, 0}, {inf, 1.0, 2.0})) == "y[0] = inf is not finite");
  CHECK(REFUSAL(hermite({0, 1}, {0, 1}, {0.0, missing})) == "dydx[1] = nan");
  CHECK(REFUSAL(hermite({0, 1}, {0, 1}, {0.0})) == "x has 2 samples but dydx has 1");
  CHECK(REFUSAL(linear(too_long{}, too_long{})) == "more than the limit of 2147483647");
  for (std::size_t i = 0; i < 11; ++i) {
    for (const double bad : {missing, inf, -inf}) {
      numbers x = linspace(0, 10, 11);
      x[i] = bad;
      CHECK(REFUSAL(linear(x, x)) == ("x[" + std::to_string(i) + "]").c_str());
      CHECK(REFUSAL(akima(linspace(0, 10, 11), x)) == ("y[" + std::to_string(i) + "]").c_str());
    }
  }
}
