// The ranks of a node share one spline grid. The first builds it and puts its block in shared memory, and sends each of
// the others a view of that.
//
//   mpic++ -std=c++20 -O2 -Iinclude examples/mpi_shared_table.cpp -o shared_table && mpirun -n 2 ./shared_table
#include <batten/batten.hpp>

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <span>
#include <vector>

using table_view = batten::grid<2>::view_type;

/// x y on the unit square.
batten::grid<2> build_table() {
  const std::vector<double> x = batten::linspace(0, 1, 500);
  std::vector<double> z;
  for (const double u : x) {
    for (const double v : x) z.push_back(u * v);
  }
  return {batten::axes(x, x), z, batten::method::cubic_spline()};
}

/// Every rank of the node calls this. The view lasts as long as the window.
table_view shared_view(MPI_Comm node, MPI_Win& window) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(node, &rank);
  MPI_Comm_size(node, &ranks);
  const batten::grid<2> table = rank == 0 ? build_table() : batten::grid<2>();

  // A window need not be aligned, and each rank may see it at an address of its own.
  std::vector<void*> addresses(static_cast<std::size_t>(ranks));
  const auto share = [&](std::span<const std::byte> block) {
    auto size = static_cast<MPI_Aint>(rank == 0 ? block.size() + 64 : 0);
    int unit = 1;
    std::byte* memory = nullptr;
    MPI_Win_allocate_shared(size, unit, MPI_INFO_NULL, node, static_cast<void*>(&memory), &window);
    MPI_Win_shared_query(window, 0, &size, &unit, static_cast<void*>(&memory));
    memory += (0 - reinterpret_cast<std::uintptr_t>(memory)) % 64;
    MPI_Win_fence(0, window);
    if (rank == 0) std::memcpy(memory, block.data(), block.size());
    MPI_Win_fence(0, window);
    MPI_Gather(static_cast<void*>(&memory), sizeof(void*), MPI_BYTE, static_cast<void*>(addresses.data()),
               sizeof(void*), MPI_BYTE, 0, node);
    return memory;
  };

  // view() never reads the copy, so it can make a view for another rank's address.
  std::vector<table_view> views;
  if (rank == 0) {
    views.push_back(table.view(share));
    for (void* const address : std::span(addresses).subspan(1)) {
      views.push_back(table.view([&](std::span<const std::byte> /*block*/) { return address; }));
    }
  } else {
    share({});
  }
  table_view own;
  MPI_Scatter(views.data(), sizeof own, MPI_BYTE, &own, sizeof own, MPI_BYTE, 0, node);
  return own;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Win window = MPI_WIN_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const table_view table = shared_view(node, window);

  // The mean along the diagonal, which is 1/3.
  constexpr int queries = 100'000;
  double share = 0;
  for (int k = rank; k < queries; k += ranks) share += table((k + 0.5) / queries, (k + 0.5) / queries) / queries;
  double mean = 0;
  MPI_Reduce(&share, &mean, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) std::printf("%d ranks, mean %.6f\n", ranks, mean);

  MPI_Win_free(&window);
  MPI_Comm_free(&node);
  MPI_Finalize();
}
