#include "support/testing.hpp"

namespace of_sparse_rows {

/// The rows are those of the dense matrix without its zeros.
template <class T>
void check_rows(const factors<T>& matrix) {
  const std::vector<T> dense = matrix.dense();
  sparse_rows<T> expected{{0}, {}, {}};
  for (std::size_t k = 0; k < dense.size(); ++k) {
    if (dense[k] != 0) expected.columns.push_back(static_cast<std::ptrdiff_t>(k % matrix.cols()));
    if (dense[k] != 0) expected.weights.push_back(dense[k]);
    if ((k + 1) % matrix.cols() == 0) expected.offsets.push_back(std::ssize(expected.columns));
  }
  const sparse_rows<T> found = matrix.sparse();
  CHECK(found.offsets == expected.offsets);
  CHECK(found.columns == expected.columns);
  CHECK(distance_between(found.weights, expected.weights) < 1e-15);
}

TEST_CASE("sparse() has the entries that aren't 0, by ascending column") {
  const sparse_rows<double> simple = factors({0, 1, 2}, {0.25, 2}, method::linear()).sparse();
  CHECK(simple.offsets == std::vector<std::ptrdiff_t>{0, 2, 3});
  CHECK(simple.columns == std::vector<std::ptrdiff_t>{0, 1, 2});
  CHECK(simple.weights == numbers{0.75, 0.25, 1});

  const numbers x{0, 1, 3, 4, 6}, q{-7.5, 0, 0.5, 3, 5.5, 6.5, missing};
  for (const outside rule : {outside::tile, outside::fill(0), outside::linear}) {
    check_rows(factors(reversed(x), q, method::linear(), rule));
    check_rows(factors(x, q, method::catmull_rom(), 1, rule));
    check_rows(factors(x, q, method::cubic_spline(), rule));
    check_rows(factors(x, q, method::lagrange(), rule));
  }
  check_rows(factors(with_period({0, 2, 5}, 5), q, method::catmull_rom()));
  check_rows(factors(axes(reversed(x), with_period(x, 7)), points(q, reversed(q)), method::catmull_rom(),
                     per_axis(outside::hold, outside::wrap)));
  check_rows(factors(x, numbers{}, method::linear()));

  dice random(294);
  const auto sites = points(random.values(30), random.values(30)), where = points(random.values(9), random.values(9));
  check_rows(factors(natural_neighbour(sites, numbers(30), outside::fill(0)), where));
  check_rows(factors(inverse_distance(sites, numbers(30), {.neighbours = 5}), where));
  CHECK(REFUSAL(factors<>().sparse()) == "factors");
}

TEST_CASE("sparse() serves a matrix that is too large to be dense") {
  const numbers x = linspace(0, 1, 20'000);
  const factors halfway(x, cell_edges(x), method::linear(), outside::hold);
  CHECK(REFUSAL(halfway.dense()) == "limit");
  CHECK(halfway.sparse().weights.size() == 40'000);
}

}  // namespace of_sparse_rows
