// Pushes particles through a field map in a CUDA kernel.
//
//   nvcc -std=c++20 -Iinclude examples/gpu/mirror.cu -o mirror && ./mirror
#include "mirror.hpp"

#include <cstddef>
#include <cstdlib>
#include <span>

__global__ void push_all(field_map::view_type field, particle* all, std::size_t count) {
  const std::size_t k = blockIdx.x * blockDim.x + threadIdx.x;
  if (k < count) push(all[k], field);
}

void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  std::printf("CUDA: %s\n", cudaGetErrorString(status));
  std::exit(1);
}

void* copy_to_device(std::span<const std::byte> bytes) {
  void* copy = nullptr;
  check(cudaMalloc(&copy, bytes.size()));
  check(cudaMemcpy(copy, bytes.data(), bytes.size(), cudaMemcpyHostToDevice));
  return copy;
}

int main() {
  // The view needs only the copy of the block, so the grid itself can go at once.
  void* block = nullptr;
  const field_map::view_type field = measured_field().view([&](std::span<const std::byte> bytes) {
    block = copy_to_device(bytes);
    return block;
  });

  std::vector<particle> all = launched();
  auto* const on_device = static_cast<particle*>(copy_to_device(std::as_bytes(std::span(all))));
  push_all<<<static_cast<unsigned>(all.size() + 63) / 64, 64>>>(field, on_device, all.size());
  check(cudaGetLastError());
  check(cudaMemcpy(all.data(), on_device, all.size() * sizeof(particle), cudaMemcpyDeviceToHost));
  check(cudaFree(on_device));
  check(cudaFree(block));
  report(all);
}
