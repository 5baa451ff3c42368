#include "support/testing.hpp"

TEST_CASE("each point of the order is nearly the furthest from those before, and knows its nearest among them") {
  dice roll(86);
  auto given = points(roll.values(150), roll.values(150));
  for (std::size_t i = 0; i < 60; ++i) given[i] = {given[i][0] * 1e-7, i < 20 ? 0 : given[i][1] * 1e-7};
  given[149] = given[148] = given[3];
  const detail::point_levels<double, 2> order(given, 4);
  const auto sorted = order.points(0);
  CHECK(std::is_permutation(sorted.begin(), sorted.end(), given.begin(), given.end()));
  numbers gaps(150, inf);
  for (std::uint32_t place = 1; place < 150; ++place) {
    for (std::size_t j = place; j < 150; ++j)
      gaps[j] = std::min(gaps[j], detail::squared_distance(sorted[j], sorted[place - 1]));
    CHECK(4 * gaps[place] >= *std::max_element(gaps.begin() + place, gaps.end()));
    detail::kd_tree<double, 2>::neighbour found{};
    order.nearest_before(place, {&found, 1});
    CHECK((found.id < place && found.distance == about(gaps[place]) && given[order.index(place)] == sorted[place]));
  }
}
