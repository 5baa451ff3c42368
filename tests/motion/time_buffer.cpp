// time_buffer, beside the classes on the samples that a std::map holds.
#include "turns.hpp"

#include <chrono>
#include <map>

namespace {

constexpr std::int64_t epoch = 1'700'000'000'000'000'001;

/// Pushes late, repeated and stale samples, and calls `check(x, y)` with those that must then be held.
template <class Buffer, class Values, class Check>
void stream_into(Buffer& buffer, dice& roll, const Values& values, const Check& check) {
  std::map<int, typename Values::value_type> held;
  int now = 0;
  for (const auto& value : values) {
    now += static_cast<int>(roll.below(4));
    const int t = now - static_cast<int>(roll.below(3) == 0 ? roll.below(25) : 0);
    held[t] = value;
    if (held.size() > buffer.capacity()) held.erase(held.begin());
    REQUIRE(buffer.push(epoch + std::int64_t{4} * t, value) == held.contains(t));
    REQUIRE(buffer.size() == held.size());
    if (held.size() < 2) continue;
    check(mapped(held, [](const auto& one) { return 4.0 * one.first; }),
          mapped(held, [](const auto& one) { return one.second; }));
  }
}

}  // namespace

TEST_CASE("a time_buffer answers as the class does on the samples that it holds") {
  dice roll(289);
  for (const char* const name : {"nearest", "previous", "next", "linear", "catmull_rom", "pchip", "akima", "makima"}) {
    for (const outside& rule : {outside::linear, outside::sides(outside::hold, outside::fill(3)), outside::nan}) {
      const std::size_t capacity = 2 + roll.below(18);
      time_buffer<std::int64_t> buffer(capacity, method::named(name), rule);
      stream_into(buffer, roll, roll.values(50), [&](const numbers& x, const numbers& y) {
        const any_curve f(x, y, method::named(name), rule);
        for (const double q : {x[0], x.back(), std::round(roll.between(x[0] - 9, x.back() + 9)),
                               std::round(roll.between(x[0], x.back()))}) {
          INFO(name << " at " << q);
          const std::int64_t t = epoch + static_cast<std::int64_t>(q);
          CHECK(buffer(t) == about(f(q)));
          CHECK(buffer.derivative(t) == about(f.derivative(q)));
          CHECK(buffer.covers(t) == (x[0] <= q && q <= x.back()));
        }
      });
    }
  }
}

TEST_CASE("a time_buffer of rotations answers as slerp does") {
  dice roll(290);
  for (const outside& rule : {outside::linear, outside::hold}) {
    time_buffer<std::int64_t, rotation> buffer(7, rule);
    stream_into(buffer, roll, tumbling(roll, 200, 2), [&](const numbers& x, const std::vector<rotation>& y) {
      const slerp f(x, y, rule);
      for (const double q : {x.back(), std::round(roll.between(x[0] - 9, x.back() + 9))}) {
        CHECK(distance_between(parts(buffer(epoch + static_cast<std::int64_t>(q))), parts(f(q))) < 1e-14);
        CHECK(distance_between(buffer.angular_velocity(epoch + static_cast<std::int64_t>(q)), f.angular_velocity(q)) <
              1e-14);
      }
    });
  }
  time_buffer<double, rotation> steps(4, method::nearest(), outside::fill(rotation{0, 0, 2, 0}));
  steps.push(0, {2, 0, 0, 0});
  steps.push(1, {-3, -4, 0, 0});
  CHECK(distance_between(parts(steps(0.6)), numbers{0.6, 0.8, 0, 0}) < 1e-15);
  CHECK(steps(5) == rotation{0, 0, 1, 0});
  CHECK(steps.angular_velocity(0.6) == std::array<double, 3>{});
  CHECK(REFUSAL(steps.push(1, {0, 0, 0, 0})) == "the quaternion at t = 1 has length 0");
  CHECK(REFUSAL(time_buffer<double, rotation>(4, method::named("catmull_rom"))) == "can't take catmull_rom");
  CHECK(REFUSAL(time_buffer<double, rotation>(4, outside::fill(0))) == "must be a quaternion");
}

TEST_CASE("times of every kind") {
  using namespace std::chrono;
  using stamp = time_point<system_clock, nanoseconds>;
  const stamp start{nanoseconds(epoch)};
  time_buffer<stamp, std::array<float, 2>> place(4, method::catmull_rom());
  for (const int k : {0, 1, 3}) place.push(start + milliseconds(k), {static_cast<float>(k * k), 1});
  CHECK(place(start + 2ms)[0] == about(4, 1e-6));
  CHECK(place.derivative(start + 2ms)[0] == about(4e3, 1e-6));
  CHECK(place.derivative(start + 2ms, 2)[0] == about(2e6, 1e-6));
  CHECK(place.domain() == interval<stamp>{start, start + 3ms});

  time_buffer<std::uint64_t> ticks(4, outside::linear);
  ticks.push(~0ULL, 5);
  ticks.push(~0ULL - 2, 1);
  CHECK(ticks(~0ULL - 3) == -1);
  CHECK(!ticks.covers(-1));
  CHECK(REFUSAL(ticks(-1)) == "the time -1 is beyond the range");
  CHECK(REFUSAL(time_buffer<int>(2).push(epoch, 0)) == "is beyond the range");
  time_buffer<std::int64_t> whole_range(4);
  whole_range.push(INT64_MIN + 1, 0);
  whole_range.push(INT64_MAX, 2);
  CHECK(whole_range(0) == 1);
  CHECK(OUTSIDE(whole_range(INT64_MIN)) ==
        "t = -9223372036854775808 is outside the times held, [-9223372036854775807, ");

  time_buffer<duration<float>, float> coarse(4);
  coarse.push(0s, 0);
  coarse.push(2s, 1);
  CHECK(coarse(500ms) == 0.25F);
}

TEST_CASE("a time_buffer with few samples, holes and bad input") {
  time_buffer<> b(3, method::pchip(), outside::sides(outside::error, outside::linear));
  CHECK(REFUSAL(b(0)) == "holds no sample");
  CHECK(!b.covers(0));
  b.push(1, 4);
  CHECK((b(1) == 4 && b(7) == 4 && b.derivative(1) == 0));
  CHECK(OUTSIDE(b(0.5)) == "t = 0.5 is outside the times held, [1, 1]");
  CHECK(REFUSAL(b.push(missing, 1)) == "the time nan is not finite");
  CHECK(REFUSAL(b.push(1, inf)) == "the value at t = 1 is not finite");
  CHECK((b(1) == 4 && std::isnan(b(missing)) && !b.covers(missing)));

  const time_buffer<> copy = b;
  b.clear();
  CHECK((b.size() == 0 && copy(1) == 4));
  CHECK(REFUSAL(time_buffer<>().push(0, 0)) == "it has no room");
  CHECK(REFUSAL(time_buffer<>(0)) == "the capacity must be from 1");
  CHECK(REFUSAL(time_buffer<>(3, outside::wrap)) == "error, nan, fill, hold or linear");
  CHECK(REFUSAL(time_buffer<>(3, method::named("cubic"))) == "can't take cubic_spline");

  time_buffer<> holed(9);
  for (const double t : {0, 1, 2, 3}) holed.push(t, t == 2 ? missing : t);
  CHECK(distance_between(mapped(numbers{0.5, 1, 1.5, 3}, holed), numbers{0.5, 1, missing, 3}) == 0);
}
