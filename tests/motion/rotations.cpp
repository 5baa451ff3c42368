// slerp and rotation_spline. tests/foreign_types/eigen.cpp has them beside Eigen's slerp.
#include "turns.hpp"

namespace {

const numbers four_t{0, 1, 3, 4};
const std::vector<rotation> four_q{{1, 0, 0, 0}, {1, 0, 0, 1}, {1, 1, 1, 1}, {0, 1, 1, 0}};

/// As ROS's, with w last.
struct w_last {
  std::array<float, 4> v{};
  w_last() = default;
  w_last(float a, float b, float c, float d) : v{a, b, c, d} {}
  const float& x() const { return v[0]; }
  const float& y() const { return v[1]; }
  const float& z() const { return v[2]; }
  const float& w() const { return v[3]; }
};

struct shuffled : w_last {
  shuffled() = default;
  shuffled(float a, float b, float c, float d) : w_last(b, a, c, d) {}
};

}  // namespace

TEST_CASE("the worked examples of rotations, and SciPy's RotationSpline") {
  const slerp steady(four_t, four_q);
  CHECK(distance_between(parts(steady(2)),
                         numbers{0.653281482438188, 0.270598050073099, 0.270598050073099, 0.653281482438188}) < 1e-15);
  CHECK(distance_between(steady.angular_velocity(2), numbers{std::atan(1.0), 0, 0}) < 1e-15);
  const rotation_spline smooth(four_t, four_q);
  CHECK(distance_between(parts(smooth(2)), numbers{0.567800059, 0.165356928, 0.165356928, 0.789251079}) < 1e-9);
  CHECK(distance_between(smooth.angular_velocity(2), numbers{0.765537762, -0.172193969, -0.193964969}) < 1e-9);

  // From SciPy 1.10, with its iteration run to the end.
  const rotation_spline wild(
      {0, 0.4, 1.9, 2.1, 3.5, 5},
      {{3, 1, 0, -1}, {-2, -2, 1, 0}, {1, 3, -2, 2}, {1, 3, -1, 3}, {-2, 2, 4, 1}, {0, -1, 1, 5}});
  CHECK(angle_between(wild(0.1), {0.876344256425, 0.413964510147, -0.089133813063, -0.229585042933}) < 1e-11);
  CHECK(angle_between(wild(3), {-0.241574352247, 0.555418974626, 0.678205159782, 0.416160253036}) < 1e-11);
  CHECK(distance_between(wild.angular_velocity(1.2), numbers{0.293460816594, -0.200927053011, 0.407877157269}) < 1e-11);
  CHECK(distance_between(wild.angular_velocity(4.7), numbers{-1.527463980459, 0.616649439365, -1.427746574896}) <
        1e-11);
}

TEST_CASE("a rotation spline meets its samples, and its velocity and acceleration are continuous") {
  dice roll(287);
  for (const double size : {1e-9, 0.05, 0.6}) {
    const numbers t = roll.knots(30);
    const std::vector<rotation> q = tumbling(roll, 30, size);
    const rotation_spline f(t, q, outside::linear);
    const slerp steady(t, q, outside::linear);
    const double h = 1e-6;
    for (std::size_t i = 0; i < t.size(); ++i) {
      CHECK(angle_between(f(t[i]), q[i]) < 1e-15);
      CHECK(f(t[i]) == steady(t[i]));
      CHECK(distance_between(parts(f(t[i] - h)), parts(f(t[i] + h))) < 100 * h * size + 1e-15);
      const auto before = f.angular_velocity(t[i] - h), at = f.angular_velocity(t[i]),
                 after = f.angular_velocity(t[i] + h);
      for (std::size_t k = 0; k < 3 && i != 0 && i != 29; ++k)
        CHECK(std::abs(before[k] - 2 * at[k] + after[k]) < 1e-9 * size);
    }
    CHECK(distance_between(f.angular_velocity(-5), steady.angular_velocity(t[0])) < 1e-14 * size);
    for (const double at : roll.values(size > 0.01 ? 40 : 0, -9, 40)) {
      CHECK(distance_between(f.angular_velocity(at), velocity_by_differences(f, at)) < 1e-7);
      CHECK(distance_between(steady.angular_velocity(at), velocity_by_differences(steady, at)) < 1e-7);
    }
    const numbers many = roll.values(700, -2, 35);
    at_every_level([&] {
      const auto all = f.evaluate(many);
      for (std::size_t k = 0; k < many.size(); k += 7)
        CHECK(distance_between(parts(all[k]), parts(f(many[k]))) < 1e-15);
    });
  }
  CHECK(distance_between(parts(rotation_spline({0, 2}, {four_q[0], four_q[2]})(0.3)),
                         parts(slerp({0, 2}, {four_q[0], four_q[2]})(0.3))) < 1e-15);
}

TEST_CASE("signs, lengths, tiny turns and half turns") {
  CHECK(slerp({0, 1}, {{1, 0, 0, 0}, {1, 1e-200, 0, 0}})(0.25).x == 0.25e-200);
  CHECK(slerp({0, 1}, {{-1e-300, 0, 0, 0}, {1e300, 0, 0, 1e300}})(1).z == about(-std::sqrt(0.5)));
  for (const double sign : {1, -1}) {
    const slerp half({0, 1}, {{1, 0, 0, 0}, {0, 0, sign, 0}}, outside::linear);
    CHECK(distance_between(parts(half(0.5)), numbers{std::sqrt(0.5), 0, std::sqrt(0.5), 0}) < 1e-15);
    CHECK(distance_between(parts(half(-6)), numbers{-1, 0, 0, 0}) < 1e-14);
  }
  std::vector<rotation> flipped = four_q;
  flipped[2] = {-3, -3, -3, -3};
  CHECK(rotation_spline(four_t, flipped)(2) == rotation_spline(four_t, four_q)(2));
  CHECK(distance_between(parts(rotation_spline(reversed(four_t), reversed(four_q))(2)),
                         parts(rotation_spline(four_t, four_q)(2))) < 1e-15);
  CHECK(slerp({1, 0}, {{-1, 0, 0, 0}, {1, 1, 0, 0}})(0).w < 0);
}

TEST_CASE("rotations of other types, and the rules") {
  const slerp<float, w_last> narrow({0, 2}, {w_last(0, 0, 0, 1), w_last(0, 0, 1, 1)},
                                    outside::sides(outside::nan, outside::hold));
  CHECK(narrow(1).z() == about(std::sin(std::atan(1.0) / 2), 1e-7));
  CHECK(narrow(9).v == narrow(2).v);
  CHECK(narrow.angular_velocity(9) == std::array<float, 3>{});
  CHECK((std::isnan(narrow(-1).w()) && std::isnan(narrow(missing).x()) && std::isnan(narrow.angular_velocity(-1)[0])));
  const slerp<long double> wide({0, 3}, {{1, 0, 0, 0}, {0, 1, 0, 0}});
  CHECK(wide(1).x == about(0.5, 4 * std::numeric_limits<long double>::epsilon()));
  CHECK(REFUSAL(slerp({0, 1}, std::vector<shuffled>(2))) == "takes neither (w, x, y, z) nor (x, y, z, w)");
}

TEST_CASE("bad rotations are refused, and change nothing") {
  slerp f(four_t, four_q);
  const rotation before = f(2);
  CHECK(REFUSAL(f.update({{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0, 0}, {1, 0, 0, 0}})) == "q[2] has length 0");
  CHECK(REFUSAL(f.update({{1, 0, 0, 0}, {missing, 1, 0, 0}, {1, 0, 0, 0}, {1, 0, 0, 0}})) == "q[1] is not finite");
  CHECK(REFUSAL(f.update({four_q[0]})) == "4 samples but q has 1");
  CHECK(f(2) == before);
  f.update(reversed(four_q));
  CHECK(angle_between(f(0), four_q[3]) < 1e-15);
  CHECK(OUTSIDE(f.evaluate({1, 5})) == "xs[1] = 5 is outside");
  CHECK(REFUSAL(slerp(four_t, four_q, outside::wrap)) == "outside::error, nan, hold or linear");
  CHECK(REFUSAL(rotation_spline({0, 1e-9, 1, 2}, four_q)) == "on the interval from t = 1e-09 to 1,");
  CHECK(REFUSAL(slerp<>()(0)) == "it is empty");
}

TEST_CASE("a rotation spline through uneven, wild samples is smooth or refused") {
  dice roll(288);
  int refused = 0;
  for (int trial = 0; trial < 60; ++trial) {
    numbers t{0};
    while (t.size() < 6) t.push_back(t.back() + std::pow(10, roll.between(-2, 0)));
    const auto q = tumbling(roll, 6, 9);
    const complaint said = complaint_of<invalid_data>([&] {
      const rotation_spline f(t, q);
      for (std::size_t i = 1; i < 5; ++i) {
        const auto before = f.angular_velocity(t[i] - 1e-8), at = f.angular_velocity(t[i]),
                   after = f.angular_velocity(t[i] + 1e-8);
        CHECK(std::abs(before[0] - 2 * at[0] + after[0]) < 1e-7);
      }
    });
    CHECK((said == "(nothing was thrown)" || said == "no smooth motion was found on the interval from t = "));
    refused += said == "no smooth motion" ? 1 : 0;
  }
  CHECK(refused < 10);
}
