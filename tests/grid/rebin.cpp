#include "support/testing.hpp"

#include <array>
#include <complex>
#include <list>
#include <numeric>

namespace of_rebin {

/// The length that two cells share, whichever way their edges run.
inline double shared(const numbers& a, std::size_t i, const numbers& b, std::size_t j) {
  return std::max(0.0, std::min(std::max(a[i], a[i + 1]), std::max(b[j], b[j + 1])) -
                           std::max(std::min(a[i], a[i + 1]), std::min(b[j], b[j + 1])));
}

/// Every old cell against every new one, in two dimensions.
template <class T>
numbers by_brute_force(const grid_axes<2>& from, const std::vector<T>& values, const grid_axes<2>& onto, bool totals) {
  const auto &x = from[0], &y = from[1];
  numbers found;
  for (std::size_t i = 0; i + 1 < onto[0].size(); ++i) {
    for (std::size_t j = 0; j + 1 < onto[1].size(); ++j) {
      double sum = 0, area = 0;
      for (std::size_t k = 0; k + 1 < x.size(); ++k) {
        for (std::size_t l = 0; l + 1 < y.size() && shared(x, k, onto[0], i) > 0; ++l) {
          const double value = values[k * (y.size() - 1) + l],
                       part = shared(x, k, onto[0], i) * shared(y, l, onto[1], j);
          if (std::isnan(value)) continue;
          sum += value * part / (totals ? std::abs((x[k + 1] - x[k]) * (y[l + 1] - y[l])) : 1);
          area += part;
        }
      }
      found.push_back(totals ? sum : area > 0 ? sum / area : missing);
    }
  }
  return found;
}

/// Uneven edges of that many cells from 0 to 10, in either order.
inline numbers some_edges(dice& random, std::size_t cells) {
  numbers x = random.knots(cells + 1);
  x = mapped(x, [lo = x.front(), hi = x.back()](double edge) { return 10 * ((edge - lo) / (hi - lo)); });
  return random.below(2) == 0 ? x : reversed(x);
}

/// The rise of the PCHIP through the running integral. For a period, that is over five of them from -20 to 30.
inline numbers by_running_integral(numbers x, numbers values, const numbers& onto, bool totals, bool wraps) {
  if (x[0] > x[1]) x = reversed(x), values = reversed(values);
  numbers edges{wraps ? -20.0 : 0.0}, sums{0}, found;
  for (const double shift : wraps ? numbers{-20, -10, 0, 10, 20} : numbers{0}) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      edges.push_back(x[i + 1] + shift);
      sums.push_back(sums.back() + values[i] * (totals ? 1 : x[i + 1] - x[i]));
    }
  }
  const pchip running(edges, sums);
  for (std::size_t j = 0; j + 1 < onto.size(); ++j) {
    const double width = onto[j + 1] - onto[j];
    found.push_back((running(onto[j + 1]) - running(onto[j])) / (totals ? std::copysign(1.0, width) : width));
  }
  return found;
}

TEST_CASE("rebin gives the worked example") {
  const numbers edges{0, 1, 2, 4, 5}, values{1, 3, 8, 2}, wider{0, 1.5, 3, 5};
  CHECK(distance_between(rebin(edges, values, wider), numbers{5.0 / 3, 19.0 / 3, 5}) < 1e-15);
  CHECK(distance_between(rebin(edges, values, wider, {.smooth = true}),
                         numbers{1.44551282051282, 6.74679487179487, 4.85576923076923}) < 1e-14);
  CHECK(rebin({0, 1, 2, 4, 5}, {1, 3, 8, 2}, {0, 1.5, 3, 5}, {.totals = true}) == numbers{2.5, 5.5, 6});
  CHECK(rebin(edges, std::list<int>{1, 3, 8, 2}, edges, {.smooth = true}) == values);
  CHECK(cell_edges({1, 2, 4}) == numbers{0.5, 1.5, 3, 5});
  CHECK(cell_edges(std::vector{4.0F, 2.0F}) == std::vector{5.0F, 3.0F, 1.0F});
}

TEST_CASE("rebin agrees with brute force, for cells much finer and much coarser") {
  dice random(291);
  const std::size_t sizes[] = {1, 2, 5, 23, 90};
  for (int round = 0; round < 40; ++round) {
    const auto edges = [&] { return some_edges(random, sizes[random.below(5)]); };
    const grid_axes<2> from{edges(), edges()}, onto{edges(), edges()};
    std::vector<float> values = random.values<float>((from[0].size() - 1) * (from[1].size() - 1));
    const bool totals = round % 3 == 0;
    for (float& value : values) value = round % 3 == 1 && value < 0.3F ? NAN : value;
    const numbers expected = by_brute_force(from, values, onto, totals);
    at_every_level([&] {
      const numbers wide(values.begin(), values.end());
      CHECK(distance_between(rebin(from, wide, onto, {.totals = totals}), expected) < 1e-12);
      CHECK(distance_between(rebin(from, values, onto, {.totals = totals}), expected) < (totals ? 2e-5 : 5e-7));
    });
  }
}

TEST_CASE("a smooth rebin is the PCHIP of the running integral, the last axis first") {
  dice random(292);
  for (std::size_t round = 0; round < 40; ++round) {
    const numbers x = some_edges(random, 1 + round % 13), y = some_edges(random, 1 + round % 5);
    const numbers new_x =
        mapped(some_edges(random, 1 + random.below(20)), [](double edge) { return 2.9 * edge - 9.5; });
    const numbers new_y = some_edges(random, 4);
    const std::size_t rows = x.size() - 1, columns = y.size() - 1;
    const numbers values = random.values(rows * columns, -0.3, 1);
    const rebin_options options{.totals = round % 2 == 0, .smooth = true};
    const numbers found =
        rebin(axes(x, y), values, axes(new_x, new_y), options, per_axis(outside::wrap, outside::error));
    for (std::size_t j = 0; j < 4; ++j) {
      numbers column, found_column;
      for (std::size_t i = 0; i < rows; ++i) {
        const numbers row(&values[i * columns], &values[i * columns] + columns);
        column.push_back(by_running_integral(y, row, new_y, options.totals, false)[j]);
      }
      for (std::size_t i = j; i < found.size(); i += 4) found_column.push_back(found[i]);
      CHECK(distance_between(found_column, by_running_integral(x, column, new_x, options.totals, true)) < 1e-12);
    }
  }
}

TEST_CASE("rebin keeps the digits of a spectrum that falls through 80 decades") {
  const numbers edges = linspace(0, 185, 1851), wider = linspace(0, 185, 186), shifted = linspace(0.03, 184.03, 1001);
  const numbers counts =
      mapped(std::span(edges).first(1850), [](double x) { return std::exp(-x) * -std::expm1(-0.1); });
  for (const bool smooth : {false, true}) {
    const numbers whole = rebin(edges, counts, wider, {true, smooth}),
                  cut = rebin(edges, counts, shifted, {true, smooth});
    for (std::size_t j = 0; j < whole.size(); ++j)
      CHECK(whole[j] * std::exp(wider[j]) == about(-std::expm1(-1), 1e-12));
    double worst = 0;
    for (std::size_t j = 0; j < cut.size(); ++j) {
      worst = std::max(worst, std::abs(cut[j] / (std::exp(-shifted[j]) - std::exp(-shifted[j + 1])) - 1));
    }
    CHECK(worst < (smooth ? 1e-3 : 1e-2));
  }
}

TEST_CASE("a smooth rebin keeps what is positive so, and each cell's total") {
  const numbers rain{0, 0, 9, 1e-30, 4, 0, 1e-9, 7};
  const numbers fine = rebin(linspace(0, 8, 9), rain, linspace(0, 8, 513), {.totals = true, .smooth = true});
  CHECK(*std::min_element(fine.begin(), fine.end()) == 0);
  for (std::size_t i = 0; i < 8; ++i) {
    CHECK(std::abs(std::accumulate(&fine[64 * i], &fine[64 * i] + 64, 0.0) - rain[i]) <= 1e-14 * rain[i]);
  }
}

TEST_CASE("long sums of floats keep their digits in rebin") {
  const std::vector<float> values(300'000, 0.1F);
  const numbers many = linspace(0, 1, 300'001), one{0, 1};
  CHECK(rebin(many, values, one)[0] == about(0.1F, 2e-8));
  CHECK(rebin(axes(many, one), values, axes(one, one))[0] == about(0.1F, 2e-8));
}

TEST_CASE("rebin's rules say what lies beyond the edges") {
  const numbers edges{0, 1, 2, 4, 5}, values{1, 3, 8, 2}, wide{-3, -1, 1, 4, 7};
  const auto check = [&](const auto& rule, const numbers& expected, rebin_options options = {}) {
    CHECK(distance_between(rebin(edges, values, wide, options, rule), expected) < 1e-14);
    CHECK(distance_between(rebin(reversed(edges), reversed(values), wide, options, rule), expected) < 1e-14);
    const numbers as_rows = rebin(axes(edges, {0, 1}), values, axes(reversed(wide), {0, 1}), options, rule);
    CHECK(distance_between(as_rows, reversed(expected)) < 1e-14);
  };
  check(outside::nan, {missing, missing, 19.0 / 3, missing});
  check(outside::fill(5), {5, 3, 19.0 / 3, 4});
  check(outside::fill(missing), {missing, 1, 19.0 / 3, 2});
  check(outside::hold, {1, 1, 19.0 / 3, 2});
  check(outside::wrap, {8, 1.5, 19.0 / 3, 2});
  check(outside::sides(outside::wrap, outside::fill(-1)), {8, 1.5, 19.0 / 3, 0});
  check(outside::fill(0), {0, 1, 11, 2}, {.totals = true});
  check(outside::hold, {2, 2, 11, 6}, {.totals = true});
  CHECK(rebin(edges, values, {-14.5, 16}, {.totals = true}, outside::wrap)[0] == about(6 * 14 + 0.5));
  CHECK(OUTSIDE(rebin(reversed(edges), values, wide)) == "new_edges[4] = 7 is beyond the edges, which run from 5 to 0");
  CHECK(REFUSAL(rebin(edges, values, wide, outside::linear)) == "the rule must be");
  CHECK(REFUSAL(rebin(edges, values, wide, {.totals = true}, outside::fill(1))) == "with totals it must be 0");
  CHECK(REFUSAL(rebin(edges, values, wide, {.smooth = true}, outside::fill(missing))) == "not finite");

  const numbers cell{0, 1}, beside{0, 1, 2};
  const auto corner = [&](const auto& rules) { return rebin(axes(cell, cell), {7}, axes(beside, beside), rules); };
  CHECK(corner(per_axis(outside::fill(1), outside::fill(2))) == numbers{7, 2, 1, 1});
  CHECK(distance_between(corner(per_axis(outside::fill(1), outside::nan)), numbers{7, missing, 1, missing}) == 0);
}

TEST_CASE("a global field keeps its total across the seam and from north to south") {
  const auto sines = [](const numbers& degrees) {
    return mapped(degrees, [](double d) { return std::sin(d / 57.3); });
  };
  const auto from = axes(sines(linspace(90, -90, 73)), cell_edges(linspace(0, 357.5, 144)));
  const auto onto = axes(sines(linspace(-90, 90, 26)), linspace(-180, 180, 51));
  const auto total = [](const grid_axes<2>& edges, const numbers& means) {
    const numbers whole{-1, 1}, round{-400, 400};
    double sum = 0;
    for (std::size_t k = 0, n = edges[1].size() - 1; k < means.size(); ++k) {
      sum += means[k] * shared(edges[0], k / n, whole, 0) * shared(edges[1], k % n, round, 0);
    }
    return sum;
  };
  const numbers field = dice(293).values(std::size_t{72} * 144, 0, 9);
  for (const bool smooth : {false, true}) {
    const numbers moved = rebin(from, field, onto, {.smooth = smooth}, per_axis(outside::error, outside::wrap));
    CHECK(total(onto, moved) == about(total(from, field), 1e-14));
  }
}

TEST_CASE("edges that differ by rounding neither fail a rebin nor fill a hole") {
  numbers counted, mask(300, 1);
  for (int k = 0; k <= 300; ++k) counted.push_back(-15 + 0.1 * k);
  for (std::size_t i = 0; i < 300; ++i) mask[i] = i / 3 % 2 == 0 ? missing : 1;
  const numbers expected = mapped(linspace(0, 99, 100), [](double j) { return std::fmod(j, 2) == 0 ? missing : 1; });
  const numbers coarse = linspace(-15, 15, 101);
  CHECK(distance_between(rebin(counted, mask, coarse), expected) < 1e-15);
  CHECK(distance_between(rebin(mapped(counted, through_float), mask, coarse), expected) < 1e-15);
  CHECK(distance_between(rebin(counted, mask, linspace(15, 45, 101), outside::wrap), expected) < 1e-15);
  CHECK(rebin({0, 0.3}, {2}, {0, 0.1 + 0.2}, outside::nan) == numbers{2});
  CHECK(rebin(std::vector{0.1F, 0.7F}, {2}, {0.1, 0.7}, {.totals = true})[0] == about(2));
  CHECK(OUTSIDE(rebin({1e-12, 1e-9, 1e9}, {1, 1}, {5e-13, 1})) == "is beyond");
}

TEST_CASE("rebin takes arrays, any number of axes, and wider types") {
  using colour = std::array<float, 2>;
  const std::vector<colour> pixels{{1, NAN}, {3, 4}, {5, 6}, {7, 8}};
  const numbers two{0, 1, 2}, one{0, 2};
  CHECK(rebin(axes(two, two), pixels, axes(one, one))[0] == colour{4, 6});
  CHECK(rebin({0, 1}, std::vector<colour>{{1, 2}}, one, outside::fill(colour{3, 6}))[0] == colour{2, 4});
  CHECK(rebin(two, std::vector<std::complex<double>>{{1, 2}, {3, 6}}, one)[0] == std::complex<double>(2, 4));
  const std::vector<numbers> cube(3, two), slab{one, two, one};
  CHECK(rebin(cube, std::vector<long double>{1, 2, 3, 4, 5, 6, 7, 8}, slab) == std::vector<long double>{3.5, 5.5});
}

TEST_CASE("rebin refuses bad input in words") {
  const numbers edges{0, 1, 2};
  CHECK(REFUSAL(rebin(edges, {1, 2, 3}, edges)) == "there are 3 values, but the edges bound 2 cells");
  CHECK(REFUSAL(rebin(axes(edges, edges), numbers(9), axes(edges, edges))) == "cell_edges(centres)");
  CHECK(REFUSAL(rebin({0, 2, 1}, {1, 2}, edges)) == "edges[2] = 1 follows 2");
  CHECK(REFUSAL(rebin(axes(edges, edges), numbers(4), axes(edges, {0, 0}))) ==
        "axis 1: the new_edges are not strictly");
  CHECK(REFUSAL(rebin(edges, {1, 2}, {1})) == "cell_edges()");
  CHECK(REFUSAL(rebin({0, missing, 2}, {1, 2}, edges)) == "edges[1] = nan is not finite");
  CHECK(REFUSAL(rebin(axes(edges, edges), numbers(4), edges)) == "the new edges have 1");
  CHECK(REFUSAL(rebin(edges, {1, inf}, {0, 1})) == "values[1] = inf");
  CHECK(REFUSAL(rebin(edges, {1, missing}, edges, {.totals = true})) == "values[1] = nan");
  CHECK(REFUSAL(rebin(edges, {1, missing}, edges, {.smooth = true})) == "values[1] = nan");
  CHECK(REFUSAL(rebin(edges, {1e308, 1e308}, {0, 2}, {.totals = true})) == "overflows");
  CHECK(REFUSAL(cell_edges({1})) == "centres, but there are 1");
  CHECK(REFUSAL(cell_edges({350, 0, 10})) == "unwrap()");
}

}  // namespace of_rebin
