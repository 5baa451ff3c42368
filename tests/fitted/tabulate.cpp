#include "support/testing.hpp"

#include <complex>
#include <functional>

namespace {

using real_function = std::function<double(double)>;

/// The worst error in every piece, over the tolerance times the largest magnitude.
template <int Degree = 5>
double share_of_tolerance(const real_function& fn, double a, double b, double tolerance, std::size_t most_pieces) {
  const real_function guarded = [&](double x) { return a <= x && x <= b ? fn(x) : missing; };
  const piecewise_polynomial<Degree> f = tabulate<Degree>(guarded, a, b, tolerance);
  CHECK((f.domain() == interval<>{a, b} && f.knots().size() <= most_pieces + 1));
  dice roll(179);
  double worst = 0;
  double size = 0;
  for (std::size_t i = 0; i + 1 < f.knots().size(); ++i) {
    REQUIRE(f(f.knots()[i]) == fn(f.knots()[i]));
    for (const double q : roll.values(40, f.knots()[i], f.knots()[i + 1])) {
      worst = std::max(worst, std::abs(f(q) - fn(q)));
      size = std::max(size, std::abs(fn(q)));
    }
  }
  return worst / size / tolerance;
}

/// The message, if it comes within that many calls.
complaint gives_up(const real_function& fn, double a, double b, double tolerance, std::size_t most_calls) {
  std::size_t calls = 0;
  const real_function counted = [&](double x) { return ++calls <= most_calls ? fn(x) : missing; };
  return REFUSAL(tabulate(counted, a, b, tolerance));
}

}  // namespace

TEST_CASE("a table of a smooth function is well within its tolerance") {
  const auto grows = [](double x) { return std::exp(x); };
  CHECK(share_of_tolerance(grows, 0, 1, 1e-6, 16) < 0.01);
  CHECK(share_of_tolerance(grows, -5, 5, 1e-12, 150) < 0.3);
  CHECK(share_of_tolerance(grows, 0, 1, 0x1p-48, 128) < 0.5);
  CHECK(share_of_tolerance<1>(grows, 0, 1, 1e-5, 256) < 1.0 / 3);  // a line errs most between its two checks
  CHECK(share_of_tolerance<15>(grows, -5, 5, 1e-14, 16) < 0.3);
  CHECK(share_of_tolerance([](double x) { return std::sin(x * x); }, 0, 20, 1e-9, 4000) < 0.3);
  CHECK(share_of_tolerance([](double x) { return std::sin(32 * std::acos(-1.0) * x); }, 0, 1, 1e-6, 256) < 0.3);
  CHECK(share_of_tolerance([](double x) { return 1e-300 * std::cos(x * 1e200); }, 0, 1e-199, 1e-10, 256) < 0.3);
  CHECK(share_of_tolerance([](double x) { return std::sin(x); }, 1e9, 1e9 + 9, 1e-12, 512) < 0.3);
  // The first samples see only 1e-30 of this peak.
  CHECK(share_of_tolerance([](double x) { return std::exp(-std::pow((x - 0.2838) / 3e-4, 2)); }, 0, 1, 1e-13, 900) <
        0.3);
}

TEST_CASE("a table keeps a peak of which its first samples see only a trace") {
  const real_function peak = [](double x) { return std::exp(-x * x); };
  for (const double a : linspace(-1000, -992, 9)) {
    const piecewise_polynomial<5> f = tabulate(peak, a, 1100.0, 1e-8);
    for (const double x : linspace(-5, 5, 41)) CHECK(f(x) == about(peak(x), 1e-8));
  }
}

TEST_CASE("a table has short pieces only at a kink or a root") {
  dice roll(180);
  for (const double at : roll.values(10, 0.1, 0.9)) {
    CHECK(share_of_tolerance([&](double x) { return std::abs(x - at); }, 0, 1, 1e-12, 60) < 0.6);
    CHECK(share_of_tolerance([&](double x) { return std::sqrt(std::abs(x - at)); }, 0, 1, 1e-6, 150) < 1);
  }
  CHECK(share_of_tolerance([](double x) { return std::sqrt(x); }, 0, 1, 1e-12, 800) < 0.3);
  CHECK(share_of_tolerance([](double x) { return std::cbrt(x); }, -1, 2, 1e-9, 800) < 0.6);
  // Between the last two numbers of this, the function falls by more than the tolerance.
  CHECK(share_of_tolerance([](double x) { return std::sqrt((1 - x) * (1 + x)); }, -1, 1, 1e-10, 900) < 0.6);
}

TEST_CASE("a table gives up quickly, and says why") {
  dice roll(181);
  const char* const broken = "no piece is short enough at x = ";
  CHECK(gives_up([](double x) { return x < 0.3 ? x : x + 1e-6; }, 0, 1, 1e-9, 5000) == "short enough at x = 0.29999");
  CHECK(gives_up([](double x) { return x > 0 ? 1 : 0; }, -1, 1, 1e-3, 50'000) == broken);
  CHECK(gives_up([](double x) { return std::floor(1e4 * x); }, 0, 1, 1e-9, 5000) == broken);
  CHECK(gives_up([](double x) { return std::tan(x); }, 0, 2, 1e-9, 5000) == "short enough at x = 1.57079");
  CHECK(gives_up([&](double x) { return x + roll.between(0, 1e-6); }, 0, 1, 1e-9, 5000) == broken);
  CHECK(gives_up([](double x) { return static_cast<float>(std::exp(x)); }, 0, 1, 1e-12, 5000) == "raise the tolerance");
  CHECK(gives_up([](double x) { return std::sin(1e8 * x); }, 0, 1, 1e-4, 50'000) == "limit of 1048576 pieces");
  CHECK(gives_up([](double x) { return std::log(x); }, 0, 1, 1e-6, 1) == "the function is -inf at x = 0");
  CHECK(gives_up([](double x) { return x; }, 0, 1, 0x1p-49, 0) == "at least 3.55");
  CHECK(gives_up([](double x) { return x; }, 0, 1, missing, 0) == "but is nan");
  CHECK(gives_up([](double x) { return x; }, 1, 1, 0.1, 0) == "with a below b");
  CHECK(gives_up([](double x) { return x; }, -1e308, 1e308, 0.1, 0) == "overflows");
}

TEST_CASE("a table takes its types from its function and its interval") {
  const piecewise_polynomial<15, float> single =
      tabulate<15>([](float x) { return std::sqrt(x); }, 0.F, 4.F, 2e-6, outside::hold);
  CHECK((single(2) == about(std::sqrt(2), 2e-6) && single(9) == 2));
  const auto turn = tabulate<2>([](double x) { return std::polar(1.0, x); }, 0, 3, 1e-7);
  CHECK(std::abs(turn(1) - std::polar(1.0, 1.0)) < 1e-7);
  const real_function zero = [](double) { return 0; };
  CHECK(tabulate(zero, 1.0, 1 + 0x1p-51, 1e-9).knots().size() == 3);
}
