// With an argument, asks for a value outside the data.
#include <batten/batten.hpp>
#include <batten/parallel.hpp>

#include <vector>

int main(int argc, char** /*argv*/) {
  const batten::cubic_spline f({0, 1, 3}, {0, 1, 9});
  std::vector<double> q(200'000, argc > 1 ? 9 : 1);
  batten::parallel_evaluate(f, q, q, 2);
  const auto verdict = batten::check_samples({0, 0}, {1, 2});
  return q.back() == 1 && f.solve(1).size() == 1 && !verdict && !verdict.message().empty() ? 0 : 1;
}
