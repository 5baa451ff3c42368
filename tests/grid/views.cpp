// What a view promises besides its numbers, which tests/devices compares with the owner's.
#include "support/grids.hpp"

#include <complex>
#include <cstring>

namespace {

struct kept_block {
  std::vector<std::byte> bytes;
  int calls = 0;

  const void* operator()(std::span<const std::byte> block) {
    ++calls;
    bytes.assign(block.begin(), block.end());
    return bytes.data();
  }
};

template <class F>
concept has_plain_view = requires(F&& f) { std::forward<F>(f).view(); };

}  // namespace

TEST_CASE("a view is small, and is not taken of a temporary") {
  STATIC_REQUIRE(sizeof(grid<16>::view_type) < 4096);
  STATIC_REQUIRE(sizeof(log_grid<16>::view_type) < 4096);
  STATIC_REQUIRE(sizeof(field_grid<16>::view_type) < 4096);
  STATIC_REQUIRE(sizeof(linear<double, std::array<double, 1000>>::view_type) < 256);
  STATIC_REQUIRE(
      (has_plain_view<const grid<2>&> && has_plain_view<bilinear<>&> && has_plain_view<smoothing_spline<>&>));
  STATIC_REQUIRE(!(has_plain_view<grid<2>> || has_plain_view<log_grid<2>> || has_plain_view<field_grid<2>>));
  STATIC_REQUIRE(!(has_plain_view<pchip<>> || has_plain_view<any_curve<>&> || has_plain_view<lagrange<>&>));
}

TEST_CASE("a view refers to its owner, and follows borrowed values") {
  numbers z = twelve_z;
  const grid g(axes(three_x, four_y), borrow(z));
  const grid<2>::view_type here = g.view();
  kept_block copy;
  const grid<2>::view_type there = g.view(copy);
  CHECK(copy.calls == 1);
  CHECK(here(2, 3) == about(38));
  for (double& value : z) value += 1;
  CHECK(here(std::array{2, 3}) == about(39));
  CHECK(there({2, 3}) == about(38));
  const hessian_result<2> all = here.value_and_hessian({2, 3});
  CHECK(distance_between(all.gradient, numbers{4, 12}) < 1e-14);
  CHECK(all.hessian[1][0] == about(1));
  CHECK(here.domain(1) == interval<double>{0, 6});

  log_grid powers(axes(logs({1, 4}), {0, 1}), logs({1, 2, 16, 32}));
  const log_grid<2> copied = powers;
  powers = {};
  CHECK(copied.view()(2, 1) == about(8));
  const log_curve square(logs({1, 4}), logs({1, 16}));
  CHECK(square.view().derivative(3) == about(6));
}

TEST_CASE("a view gives NaN where its owner would fail") {
  const grid g(axes(three_x, four_y), twelve_z, per_axis(outside::fill(1), outside::error));
  const log_grid logged(axes(logs({1, 4}), {0, 1}), {1, 2, 16, 32});
  const field_grid fields(axes(three_x, {0, 1}), twelve_z, 2);
  const log_curve f(logs({1, 4}), {1, 16});
  const numbers found{g.view()(-1, 7),
                      g.view().derivative({1, 1}, {-1, 0}),
                      g.view().solve_along(2, {1, 1}, 12),
                      g.view().solve_along(0, {1, 7}, 12),
                      g.view().domain(2).lo,
                      logged.view().derivative({2, 0.5}, {2, 1}),
                      fields.view().solve_along(0, {1, 1}, 50, 2),
                      f.view().derivative(2, 2),
                      f.view().derivative(2, -1),
                      pchip<>::view_type()(0),
                      nearest<>::view_type().derivative(0),
                      grid<2>::view_type()(0, 0),
                      grid<2>::view_type().value_and_hessian({0, 0}).hessian[1][0],
                      grid<2>::view_type().solve_along(0, {0, 0}, 0),
                      log_grid<2>::view_type().gradient({1, 1})[0]};
  CHECK(distance_between(found, numbers(found.size(), missing)) == 0);
  CHECK(field_grid<2>::view_type().fields() == 0);
  field_grid<2>::view_type()({0, 0}, nullptr);
}

TEST_CASE("view() names the axis that it can't take") {
  const auto refusal = [](const auto& methods) {
    const grid g(axes(three_x, four_y), twelve_z, methods);
    complaint in_place = REFUSAL(g.view());
    CHECK(REFUSAL(g.view(kept_block())) == in_place.text.c_str());
    return in_place;
  };
  CHECK(refusal(method::pchip()) == "grid, axis 0: a view can't take pchip");
  CHECK(refusal(per_axis(method::cubic_spline(), method::akima())) == "grid, axis 1: a view can't take akima");
  CHECK(refusal(per_axis(method::linear(), method::lagrange())) == "axis 1: a view can't take lagrange");
  CHECK(REFUSAL(log_grid(axes({1, 2}, {0, 1}), {1, 2, 3, 4}, method::pchip()).view(kept_block())) ==
        "log_grid, axis 0");
  CHECK(REFUSAL(grid<2>().view(kept_block())) == "it is empty");
  CHECK(REFUSAL(linear<>().view(kept_block())) == "it is empty");
}

TEST_CASE("a block may go to an address that the host can't read, and holds only the table's own values") {
  const linear f({0, 1}, {2, 4});
  kept_block copy;
  CHECK(REFUSAL(f.view([](auto) -> const void* { return nullptr; })) == "but returned null");
  CHECK(REFUSAL(f.view([&](auto block) { return static_cast<const char*>(copy(block)) + 8; })) ==
        "aligned to 16 bytes");

  // The bytes arrive only after the view has been made.
  std::vector<std::byte> later;
  const auto view = log_grid(axes(logs({1, 4}), {0, 1}), logs({1, 2, 16, 32})).view([&](auto block) {
    copy(block);
    later.resize(block.size());
    return later.data();
  });
  std::memcpy(later.data(), copy.bytes.data(), later.size());
  CHECK(view(2, 1) == about(8));

  const numbers wide = linspace(0, 399'999, 400'000);
  CHECK(grid(axes({0, 1}, {0, 1}), borrow(strided(&wide.back(), {-200'000, -100'000}))).view(copy)(0.5, 1) == 199'999);
  CHECK(copy.bytes.size() < 8000);
}

TEST_CASE("a view of an axis too long for its owner's table of weights needs a block") {
  const numbers x = linspace(0, 1, 27'000);
  const grid g(axes(x), x, method::sliding_lagrange<9>());
  CHECK(REFUSAL(g.view()) == "over 16,000 knots, use view(copy)");
  kept_block copy;
  CHECK(g.view(copy)(0.123456) == about(0.123456));
}

TEST_CASE("a view's arrays convert to the owner's") {
  using pair = std::array<double, 2>;
  const linear f({0, 2}, std::vector<pair>{{0, 1}, {2, 5}});
  const auto found = f.view()(1);
  CHECK((found.size() == 2 && found[1] == 3));
  const pair converted = found;
  CHECK(converted == pair{1, 3});
  const grid waves(axes({0, 2}), std::vector<std::complex<double>>{{0, 1}, {2, 5}});
  const gradient_result<1, std::complex<double>> wave = waves.view().value_and_gradient(1);
  CHECK((wave.value == std::complex<double>(1, 3) && wave.gradient[0] == std::complex<double>(1, 2)));
}

TEST_CASE("a view takes a high degree in any units") {
  for (const float gap : {1e-12F, 1e-7F, 1e9F}) {
    std::vector<float> x, y;
    for (const float k : {0.F, 1.F, 2.F, 3.F, 4.F, 5.F, 6.F, 7.F}) {
      x.push_back(k * gap);
      y.push_back(k * k);
    }
    const grid spline(axes(x), y, method::b_spline<7>());
    const grid window(axes(x), y, method::sliding_lagrange<5>());
    CHECK(spline.view()(2.5F * gap) == about(6.25, 1e-5));
    CHECK(window.view()(2.5F * gap) == about(6.25, 1e-5));
    const auto [slope] = spline.view().gradient({2.5F * gap});
    CHECK(slope * gap == about(5, 1e-5));
  }
}
