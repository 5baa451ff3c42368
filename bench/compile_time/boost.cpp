#include <boost/math/interpolators/makima.hpp>

#include <vector>

int main() {
  const std::vector<double> q{0.5, 1.5};
  std::vector<double> out(q.size());
  const boost::math::interpolators::makima f(std::vector<double>{0, 1, 2, 3}, std::vector<double>{0, 1, 0, 2});
  for (std::size_t i = 0; i < q.size(); ++i) out[i] = f(q[i]);
  return out[0] > 0 ? 0 : 1;
}
