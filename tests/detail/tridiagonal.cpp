#include "support/testing.hpp"

TEST_CASE("the tridiagonal solver finds the solution that the right-hand side was made from") {
  dice roll(1);
  for (std::size_t n = 2; n < 40; ++n) {
    const numbers wanted = roll.values(n);
    std::vector<detail::tridiagonal_row<double, double>> rows(n);
    for (std::size_t i = 0; i < n; ++i) {
      rows[i] = {roll.between(-1, 1), roll.between(2.5, 4), roll.between(-1, 1), 0};
      rows[i].rhs = rows[i].diagonal * wanted[i] + (i > 0 ? rows[i].lower * wanted[i - 1] : 0) +
                    (i + 1 < n ? rows[i].upper * wanted[i + 1] : 0);
    }
    numbers found(n);
    numbers room(n);
    detail::solve_tridiagonal<double, double>(
        rows.front(), [&](std::size_t i) { return rows[i]; }, rows.back(), found, room);
    CHECK(distance_between(found, wanted) < 1e-15);
  }
}
