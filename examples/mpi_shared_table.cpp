// The ranks of a node borrow one table in shared memory, and each evaluates its share of the queries.
//
//   mpic++ -std=c++20 -O2 -Iinclude examples/mpi_shared_table.cpp -o shared_table && mpirun -n 2 ./shared_table
#include <batten/batten.hpp>

#include <mpi.h>

#include <cstddef>
#include <cstdio>
#include <numeric>
#include <span>
#include <vector>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  int rank_on_node = 0;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &rank_on_node);

  // The first rank of each node holds the table, and fills it with x y.
  const std::vector<double> x = batten::linspace(0, 1, 1000);
  auto bytes = static_cast<MPI_Aint>(rank_on_node == 0 ? x.size() * x.size() * sizeof(double) : 0);
  int unit = sizeof(double);
  double* memory = nullptr;
  MPI_Win window = MPI_WIN_NULL;
  MPI_Win_allocate_shared(bytes, unit, MPI_INFO_NULL, node, static_cast<void*>(&memory), &window);
  MPI_Win_shared_query(window, 0, &bytes, &unit, static_cast<void*>(&memory));
  const std::span<double> table(memory, x.size() * x.size());
  MPI_Win_fence(0, window);
  for (std::size_t i = 0; i < table.size() && rank_on_node == 0; ++i) table[i] = x[i / x.size()] * x[i % x.size()];
  MPI_Win_fence(0, window);

  // The mean along the diagonal, which is 1/3.
  constexpr int queries = 1'000'000;
  std::vector<double> own;
  for (int k = rank; k < queries; k += ranks) own.push_back((k + 0.5) / queries);
  const std::vector<double> values = batten::bilinear(x, x, batten::borrow(table)).evaluate(batten::points(own, own));
  const double share = std::accumulate(values.begin(), values.end(), 0.0) / queries;
  double mean = 0;
  MPI_Reduce(&share, &mean, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) std::printf("%d ranks, mean %.6f\n", ranks, mean);

  MPI_Win_free(&window);
  MPI_Comm_free(&node);
  MPI_Finalize();
}
