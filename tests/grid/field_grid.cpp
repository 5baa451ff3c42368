// Fields whose number is known at run time, and values at strides of their own.
#include "support/edges.hpp"
#include "support/grids.hpp"

namespace {

/// As std::mdspan.
struct strided_table {
  const double* first;
  std::vector<std::size_t> extents, strides;

  std::size_t rank() const { return extents.size(); }
  std::size_t extent(std::size_t r) const { return extents[r]; }
  std::size_t stride(std::size_t r) const { return strides[r]; }
  const double* data_handle() const { return first; }
};

/// Field k of it against a grid of that field alone.
void check_field(const field_grid<2>& all, std::size_t k, const grid<2>& one, const numbers& flat) {
  const std::size_t count = all.fields();
  numbers found, wanted, values(count), gradients(2 * count), hessians(4 * count), many(flat.size() / 2 * count);
  all.evaluate(flat, many);
  for (std::size_t i = 0; i < flat.size() / 2; ++i) {
    const std::array p{flat[2 * i], flat[2 * i + 1]};
    const auto own = one.value_and_hessian(p);
    all(p, values);
    found.insert(found.end(), {values[k], many[i * count + k]});
    all.value_and_gradient(p, values, gradients);
    found.insert(found.end(), {values[k], gradients[k], gradients[count + k]});
    all.value_and_hessian(p, values, gradients, hessians);
    found.insert(found.end(),
                 {values[k], gradients[count + k], hessians[k], hessians[2 * count + k], hessians[3 * count + k]});
    wanted.insert(wanted.end(), {own.value, own.value, own.value, own.gradient[0], own.gradient[1], own.value,
                                 own.gradient[1], own.hessian[0][0], own.hessian[1][0], own.hessian[1][1]});
  }
  CHECK(misses(found, wanted, 1e-10) == 0);
}

}  // namespace

TEST_CASE("each field of a field_grid is a grid of its own") {
  dice roll(263);
  const std::vector<numbers> x{roll.knots(6), reversed(roll.knots(7))};
  const numbers p = some_points(x, full_size ? 20 : 4, 1, roll);
  for (const std::size_t count : {1U, 3U, 4U, 9U}) {
    const numbers z = roll.values(42 * count);
    numbers holes = z, by_field(z.size());
    holes[20 * count] = missing;
    for (std::size_t i = 0; i < z.size(); ++i) by_field[i % count * 42 + i / count] = holes[i];
    const auto check = [&](const numbers& table, const auto& values, const auto& methods, const outside& rule) {
      const field_grid<2> all(x, values, count, methods, rule);
      for (const std::size_t k : {std::size_t{0}, count - 1}) {
        const grid<2> one(x, strided(&table[k], {7 * count, count}), methods, rule);
        at_every_level([&] { check_field(all, k, one, p); });
        const std::array at{x[0][3], x[1][5] + 0.125};
        const double level = one(at);
        if (!std::isnan(level)) CHECK(one(at[0], all.solve_along(1, at, level, k)) == about(level, 1e-11));
      }
    };
    check(holes, holes, method::linear(), outside::extend);
    check(holes, borrow(holes), method::catmull_rom(), outside::hold);
    check(holes, borrow(strided(by_field.data(), {7, 1, 42})), method::linear(), outside::tile);
    check(z, z, method::cubic_spline(), outside::linear);
    check(z, z, per_axis(method::b_spline<5>(), method::linear()), outside::fill(2));
    check(z, z, per_axis(method::linear(), method::pchip()), outside::wrap);
  }
}

TEST_CASE("a field_grid checks sizes, and takes new values") {
  const numbers ends{0, 1};
  field_grid g(axes(ends, ends), {0, 1, 2, 3, 4, 5, 6, 7}, 2);
  numbers out(2), three(3);
  std::array<float, 2> narrow{};
  g({1, 0}, narrow);
  CHECK(narrow == std::array<float, 2>{4, 5});
  g.update(std::vector<std::vector<numbers>>{{{0, 0}, {0, 0}}, {{4, 8}, {4, 8}}});
  g({0.25, 0.5}, out);
  CHECK(out == numbers{1, 2});
  CHECK(REFUSAL(g({0, 0}, three)) == "the values need room for 2, but their output has 3");
  CHECK(REFUSAL(g.value_and_gradient({0, 0}, out, three)) == "the gradients need room for 4, but their output has 3");
  CHECK(REFUSAL(g.evaluate({{0, 0}, {1, 1}}, three)) == "need room for 4, but their output has 3");
  CHECK(REFUSAL(g.solve_along(0, {0, 0}, 1, 2)) == "there is no field 2: there are 2");
  CHECK(REFUSAL(g.update(numbers(4))) ==
        "there are 4 values, but the axes need 8: axis 0 has 2, axis 1 has 2, and there are 2 fields");
  CHECK(REFUSAL(g.update(strided(out.data(), {0, 0}))) ==
        "needs 3 strides, one for each axis and one for the fields, but was given 2");
  CHECK(REFUSAL(field_grid(axes(ends, ends), out, -1)) == "at least 1 field, but there are -1");
  CHECK(OUTSIDE(g.evaluate({{0, 0}, {0, 2}}, numbers(4))) == "field_grid, axis 1: xs[1] = 2");
  CHECK(REFUSAL(field_grid<2>()({0, 0}, out)) == "field_grid: it is empty");
}

TEST_CASE("a field_grid takes a row for each node, and writes one for each point") {
  const numbers x{0, 1}, y{2, 1, 0};
  const std::vector<std::array<double, 2>> rows{{0, 10}, {1, 20}, {2, 30}, {3, 40}, {4, 50}, {5, 60}};
  const std::vector<numbers> columns{{0, 1, 2, 3, 4, 5}, {10, 20, 30, 40, 50, 60}}, wanted{{2, 30}, {3, 40}};
  const numbers by_columns{0, 1, 2, 3, 4, 5, 10, 20, 30, 40, 50, 60};
  const strided_table matrix{by_columns.data(), {6, 2}, {1, 6}};
  for (const auto& g : {field_grid<2>(axes(x, y), rows, 2), field_grid<2>(axes(x, y), matrix, 2),
                        field_grid<2>(axes(x, y), borrow(matrix), 2)}) {
    std::vector<numbers> out(2);
    g.evaluate(numbers{0.5, 1.5, 1, 2}, out);
    CHECK(out == wanted);
  }
  numbers out(2);
  field_grid<2>(axes(x, y), column_major(columns), 2)({1, 1}, out);
  CHECK(out == numbers{3, 40});
  CHECK_THROWS_AS(field_grid<2>(axes(x, x), rows, 2), invalid_data);
  CHECK_THROWS_AS(field_grid<2>(axes(x, y), rows, 3), invalid_data);
}

TEST_CASE("a field_grid takes the most axes that a grid does") {
  std::vector<numbers> x(16, numbers{0});
  x[3] = {0, 2};
  numbers point(16), out(2);
  point[3] = 0.5;
  field_grid<dynamic>(x, numbers{1, 10, 5, 30}, 2)(point, out);
  CHECK(out == numbers{2, 15});
}

TEST_CASE("strided values: ghost cells, a member of a struct, and strides of either sign") {
  numbers padded(60, missing);  // 5 by 6 structs of two numbers, with the rows from the last to the first
  for (std::size_t k = 0; k < 12; ++k) padded[2 * ((3 - k / 4) * 6 + k % 4 + 1)] = twelve_z[k];
  const auto inner = strided(&padded[38], {-12, std::size_t{2}});
  const numbers p{2, 3, 0, 0, 4, 6, 0.5, 5.5}, wanted{38, 0, 88, 58.25};
  const auto check = [&](const grid<2>& g) {
    CHECK(misses(g.evaluate(p), wanted, 1e-13) == 0);
    CHECK(g(2, 3) == about(38));
    CHECK(g.gradient({2, 3})[1] == about(12));
    CHECK(g.resample(axes(linspace(0, 4, 41), linspace(0, 6, 61)))[20 * 61 + 30] == about(38));
  };
  check(grid(axes(three_x, four_y), inner, method::cubic_spline()));
  check(grid(axes(three_x, four_y), borrow(inner), method::catmull_rom()));
  check(grid(axes(three_x, four_y), borrow(inner), method::pchip()));
  check(grid(axes(reversed(three_x), four_y), borrow(strided(&padded[14], std::array{12, 2}))));
  const std::vector<int> whole(twelve_z.begin(), twelve_z.end());
  check(grid(axes(three_x, four_y), strided(whole.data(), {4, 1})));

  const grid live(axes(three_x, four_y), borrow(inner));
  padded[38] = missing;
  CHECK(std::isnan(live(0, 0)));
  CHECK(REFUSAL(grid(axes(three_x, four_y), borrow(inner), method::pchip())) == "values[0] = nan is not finite");
  CHECK(REFUSAL(grid(axes(three_x, four_y), column_major(inner))) == "leave column_major() out");
  CHECK(REFUSAL(grid(axes(three_x, four_y), strided(static_cast<double*>(nullptr), {4, 1}))) == "is null");
}

TEST_CASE("a table with a shape") {
  const double* const z = twelve_z.data();
  CHECK(grid(axes(four_y, three_x), borrow(strided_table{z, {4, 3}, {1, 4}}))(3, 2) == about(38));
  CHECK(grid(axes(three_x, four_y), strided_table{z, {3, 1, 4}, {4, 99, 1}})(2, 3) == about(38));
  CHECK(grid(axes(four_y, three_x), column_major(strided_table{z, {12}, {1}}))(3, 2) == about(38));
  CHECK(grid(axes(three_x, {0, 5}), borrow(strided_table{z, {6}, {2}}))(2, 3) == about(38));
  CHECK(REFUSAL(grid(axes(three_x, four_y), strided_table{z, {4, 3}, {3, 1}})) ==
        "the shape of the values is 4 by 3, but the axes need 3 by 4");
  CHECK(REFUSAL(grid(axes(three_x, four_y), strided_table{z, {11}, {1}})) ==
        "there are 11 values, but the axes need 12");
}
