#include "support/splines.hpp"

#include <array>

namespace {

constexpr std::array table_x{20.0, 15.0, 10.0, 5.0, 1.0, -0.2, -1.5};
constexpr std::array table_y{1.0, 2.0, 1.2, 1.0, 0.5, 0.0, -1.2};

template <class Table, class F>
void check_table(const Table& table, const F& f) {
  numbers q = dice(22).values(50, -30, 50);
  q.insert(q.end(), table_x.begin(), table_x.end());
  numbers out = table.evaluate(q);
  CHECK(distance_between(out, f.evaluate(q)) < 1e-12);
  CHECK(distance_between(mapped(table_x, table), table_y) == 0);
  f.derivative(q, out);
  numbers slopes = q;
  table.derivative(slopes, slopes);
  CHECK(distance_between(slopes, out) < 1e-12);
  CHECK(distance_between(mapped(q, [&](double at) { return table.derivative(at); }), out) < 1e-12);
  CHECK(table.integral(-7, 44) == about(f.integral(-7, 44)));
}

}  // namespace

TEST_CASE("a table built at compile time is the method's interpolant") {
  static constexpr fixed_table steps(table_x, table_y, method::nearest(), outside::extend);
  static constexpr fixed_table lines(table_x, table_y, method::linear(), outside::fill(4));
  static constexpr fixed_table parabolas(table_x, table_y, method::quadratic_spline(recursion::forward(1)),
                                         outside::wrap);
  static constexpr fixed_table periodic(table_x, table_y, method::cubic_spline(ends::periodic));
  static constexpr fixed_table<7, 3> local(table_x, table_y, method::akima(akima_rule::modified), outside::linear);
  static constexpr fixed_table monotone(table_x, table_y, method::pchip(), outside::hold);
  check_table(steps, nearest(seven_x, seven_y, outside::extend));
  check_table(lines, linear(seven_x, seven_y, outside::fill(4)));
  check_table(parabolas, quadratic_spline(seven_x, seven_y, recursion::forward(1), outside::wrap));
  check_table(periodic, cubic_spline(seven_x, seven_y, ends::periodic));
  check_table(local, akima(seven_x, seven_y, akima_rule::modified, outside::linear));
  check_table(monotone, pchip(seven_x, seven_y, outside::hold));

  STATIC_REQUIRE(steps(2.9) == 0.5);
  STATIC_REQUIRE(lines(3) == 0.75);
  STATIC_REQUIRE(lines.integral(1, 5) == 3);
  STATIC_REQUIRE(parabolas(5 + 21.5 * 1000) == 1);
  STATIC_REQUIRE(monotone.domain() == interval<double>{-1.5, 20});
  STATIC_REQUIRE(std::is_trivially_copyable_v<fixed_table<7>>);
}

TEST_CASE("tables take integers and array values, and check data that comes at run time") {
  constexpr fixed_table colours(std::array{0, 10}, std::array{std::array{0, 100}, std::array{10, 0}});
  STATIC_REQUIRE(colours(5) == std::array{5.0, 50.0});
  CHECK(OUTSIDE(colours(11)) == "batten::fixed_table: x = 11");
  std::array repeating{0, 1, 1};
  CHECK(REFUSAL(fixed_table(repeating, repeating, method::pchip())) == "x[2] = 1 repeats x[1]");
}

TEST_CASE("a table is linear unless told, and starts out empty") {
  constexpr fixed_table held(table_x, table_y, outside::hold);
  STATIC_REQUIRE((held(3) == 0.75 && held(99) == 1));
  fixed_table<7> member;
  CHECK(REFUSAL(member(3)) == "it is empty");
  CHECK(REFUSAL(member.evaluate(numbers{})) == "it is empty");
  member = held;
  CHECK(member(3) == 0.75);
}
