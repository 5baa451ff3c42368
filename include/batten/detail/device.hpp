// What lets a function run in a GPU's kernel as well as on the host.
//
// nvcc lets a kernel call nothing of the standard library's, not even what is constexpr. So a function that is marked
// BATTEN_HD uses the stand-ins here, and for `float` and `double` calls only others that are so marked.
#pragma once

#include "config.hpp"

#include <array>
#include <cstddef>
#include <span>

#if defined(__clang__) && (defined(__CUDA__) || defined(__HIP__))
#define BATTEN_HD __attribute__((host, device))
#elif defined(__CUDACC__)
#define BATTEN_HD __host__ __device__
#else
#define BATTEN_HD
#endif

#define BATTEN_HD_INLINE BATTEN_HD BATTEN_INLINE

// These enclose a header that has such functions. The host uses them with types that no kernel could, such as vectors
// and std::complex, of which nvcc would warn. The test of the kernels themselves asks for those warnings.
#if defined(__NVCC_DIAG_PRAGMA_SUPPORT__) && !defined(BATTEN_HD_WARNINGS)
#define BATTEN_HD_BEGIN _Pragma("nv_diagnostic push") _Pragma("nv_diag_suppress 20011, 20013, 20014, 20015, 20208")
#define BATTEN_HD_END _Pragma("nv_diagnostic pop")
#else
#define BATTEN_HD_BEGIN
#define BATTEN_HD_END
#endif

// A kernel copies its view to memory if a call takes the address. So on a device its usual queries are inlined whole,
// and the rare ones, which the compiler would inline and unroll too, are kept small.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define BATTEN_DEVICE_PASS 1
#define BATTEN_HOST_NOINLINE BATTEN_INLINE
#define BATTEN_DEVICE_NOINLINE BATTEN_NOINLINE
#define BATTEN_DEVICE_NO_UNROLL _Pragma("unroll 1")
#else
#define BATTEN_HOST_NOINLINE BATTEN_NOINLINE
#define BATTEN_DEVICE_NOINLINE
#define BATTEN_DEVICE_NO_UNROLL
#endif

BATTEN_HD_BEGIN
namespace batten::detail {

template <int = 0>
inline constexpr bool is_openmp_device_pass = false;

#if defined(__clang__) && defined(_OPENMP) && !defined(BATTEN_DEVICE_PASS)  // no macro tells of it
#pragma omp begin declare variant match(device = {kind(nohost)})
template <>
inline constexpr bool is_openmp_device_pass<0> = true;
#pragma omp end declare variant
#endif

/// Whether the compiler is making code for a device.
#if defined(BATTEN_DEVICE_PASS)
inline constexpr bool on_device = true;
#else
inline constexpr bool on_device = is_openmp_device_pass<>;
#endif

/// GCC compiles a function once for the host and its devices, so there a view uses no instruction of the host's own.
#if (defined(_OPENMP) || defined(_OPENACC)) && defined(__GNUC__) && !defined(__clang__) && !defined(__NVCC__)
inline constexpr bool maybe_on_device = true;
#else
inline constexpr bool maybe_on_device = on_device;
#endif

#if defined(__NVCC__) && defined(__CUDA_ARCH__)
extern "C" __device__ void batten_does_not_run_in_a_kernel();
#endif

/// nvcc silently drops some calls from a kernel to the host's functions. The one above is never defined, so a kernel
/// that reaches this fails to build, with that name as the message.
BATTEN_HD_INLINE constexpr void host_only() {
#if defined(__NVCC__) && defined(__CUDA_ARCH__)
  if (!__builtin_is_constant_evaluated()) batten_does_not_run_in_a_kernel();
#endif
}

BATTEN_HD_INLINE constexpr bool at_compile_time() { return __builtin_is_constant_evaluated(); }

template <class To, class From>
  requires(sizeof(To) == sizeof(From))
BATTEN_HD_INLINE constexpr To cast_bits(const From& from) {
  return __builtin_bit_cast(To, from);
}

/// `array.data()`.
#if defined(__NVCC__)
#pragma nv_exec_check_disable
#endif
template <class E, std::size_t K>
BATTEN_HD_INLINE constexpr E* items_of(std::array<E, K>& array) {
#if defined(__NVCC__) && defined(__CUDA_ARCH__)
  if (!at_compile_time()) return reinterpret_cast<E*>(&array);
#endif
  return array.data();
}

template <class E, std::size_t K>
BATTEN_HD_INLINE constexpr const E* items_of(const std::array<E, K>& array) {
  return items_of(const_cast<std::array<E, K>&>(array));
}

/// A `std::span` of at least one knot.
template <class T>
class knot_span {
 public:
  BATTEN_HD_INLINE constexpr knot_span(const T* x, std::size_t count) : x_(x), count_(count) {}
  constexpr knot_span(std::span<const T> x) : x_(x.data()), count_(x.size()) {}
  constexpr operator std::span<const T>() const { return {x_, count_}; }

  BATTEN_HD_INLINE constexpr const T* data() const { return x_; }
  BATTEN_HD_INLINE constexpr std::size_t size() const { return count_; }
  BATTEN_HD_INLINE constexpr const T& operator[](std::size_t i) const { return x_[i]; }
  BATTEN_HD_INLINE constexpr const T& front() const { return x_[0]; }
  BATTEN_HD_INLINE constexpr const T& back() const { return x_[count_ - 1]; }

 private:
  const T* x_;
  std::size_t count_;
};

}  // namespace batten::detail
BATTEN_HD_END
