// Pushes particles through a field map in an OpenMP target region. For a GPU, name it instead, as in
// --offload-arch=sm_80.
//
//   clang++ -std=c++20 -O2 -fopenmp -fopenmp-targets=x86_64-pc-linux-gnu -Iinclude examples/gpu/mirror_openmp.cpp
#include "mirror.hpp"

#include <omp.h>

#include <cstddef>
#include <span>

int main() {
  // The view needs only the copy of the block, so the grid itself can go at once.
  const int device = omp_get_default_device();
  void* block = nullptr;
  const field_map::view_type field = measured_field().view([&](std::span<const std::byte> bytes) {
    block = omp_target_alloc(bytes.size(), device);
    omp_target_memcpy(block, bytes.data(), bytes.size(), 0, 0, device, omp_get_initial_device());
    return block;
  });

  std::vector<particle> all = launched();
  particle* const first = all.data();
  const std::size_t count = all.size();
#pragma omp target teams distribute parallel for map(to : field) map(tofrom : first[ : count])
  for (std::size_t k = 0; k < count; ++k) push(first[k], field);

  omp_target_free(block, device);
  report(all);
}
