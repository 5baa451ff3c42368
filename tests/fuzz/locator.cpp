#include "source.hpp"

FUZZ(in) {
  const locator find(in.knots(80));
  const numbers x(find.knots().begin(), find.knots().end());
  numbers q = x;
  for (int k = 0; k < 20; ++k) q.push_back(in.query(x));
  for (const double at : q) {
    EXPECT(find(at) + 1 == static_cast<std::size_t>(std::upper_bound(x.begin() + 1, x.end() - 1, at) - x.begin()));
  }
  EXPECT(nearest(x, x).evaluate(x) == x);
}
