// The vector levels, and the choice among them at run time.
#pragma once

#include "../device.hpp"

#include <cstddef>

// Vectors are written in the GCC and Clang extension. Other compilers, GPUs and BATTEN_NO_SIMD get the scalar level
// alone.
#if (defined(__GNUC__) || defined(__clang__)) && defined(__has_builtin) && !defined(BATTEN_NO_SIMD) && \
    !defined(BATTEN_DEVICE_PASS)
#if __has_builtin(__builtin_shufflevector) && ((defined(__x86_64__) && defined(__SSE2__)) || defined(__aarch64__))
#define BATTEN_HAS_VECTORS 1
// GCC on Windows spills 32-byte vectors to a stack that it aligns to 16 bytes only.
#if defined(__x86_64__) && (defined(__clang__) || !(defined(_WIN32) || defined(__CYGWIN__)))
#define BATTEN_HAS_AVX 1
#if !defined(BATTEN_NO_AVX512)  // with which builds for a processor that lacks it are quicker
#define BATTEN_HAS_AVX512 1
#endif
#define BATTEN_AVX512 "avx2,fma,avx512f,avx512dq,avx512vl"
#endif
#endif
#endif

namespace batten {
namespace simd {

/// The instructions that batches run on. `baseline` is SSE2 on x86-64 and NEON on AArch64.
enum class level { scalar, baseline, avx2, avx512 };

}  // namespace simd

namespace detail {

#if defined(BATTEN_HAS_AVX)

// __builtin_cpu_supports would be shorter, but needs a library that clang-cl doesn't link, and doesn't compile in
// Clang's pass for a GPU. The bits are those of Intel's manual, under CPUID and XGETBV.
struct cpuid_leaf {
  unsigned eax, ebx, ecx, edx;
};

inline cpuid_leaf cpuid(unsigned leaf) noexcept {
  cpuid_leaf found{};
  __asm__("cpuid" : "=a"(found.eax), "=b"(found.ebx), "=c"(found.ecx), "=d"(found.edx) : "0"(leaf), "2"(0U));
  return found;
}

/// Which registers the operating system saves. Only a processor with OSXSAVE can be asked.
inline unsigned saved_registers() noexcept {
  unsigned low = 0;
  __asm__ volatile("xgetbv" : "=a"(low) : "c"(0U) : "edx");
#if defined(__APPLE__)
  low |= 0xE0;  // it saves those of AVX-512 from a thread's first use of them
#endif
  return low;
}

inline simd::level detect_level() noexcept {
  constexpr unsigned fma_osxsave_avx = 1U << 12 | 1U << 27 | 1U << 28;
  constexpr unsigned avx2 = 1U << 5;
  constexpr unsigned ymm = 0x06;
  const auto has = [](unsigned bits, unsigned all) { return (bits & all) == all; };
  if (cpuid(0).eax < 7 || !has(cpuid(1).ecx, fma_osxsave_avx)) return simd::level::baseline;
  const unsigned extended = cpuid(7).ebx;
  const unsigned saved = saved_registers();
  if (!has(extended, avx2) || !has(saved, ymm)) return simd::level::baseline;
#if defined(BATTEN_HAS_AVX512)
  constexpr unsigned avx512_f_dq_vl = 1U << 16 | 1U << 17 | 1U << 31;
  constexpr unsigned zmm_and_masks = 0xE0;
  if (has(extended, avx512_f_dq_vl) && has(saved, zmm_and_masks)) return simd::level::avx512;
#endif
  return simd::level::avx2;
}

#else

inline simd::level detect_level() noexcept { return simd::level::baseline; }

#endif

/// The active level, or -1 until it is first asked for. Built-ins read and write it, as <atomic> is slow to compile.
BATTEN_SHARED inline int level_in_use = -1;

#if defined(BATTEN_HAS_VECTORS)
BATTEN_COLD inline simd::level best_level() noexcept {
  static const simd::level best = detect_level();
  return best;
}

BATTEN_COLD inline int first_level() noexcept {
  int before = -1;
  const auto best = static_cast<int>(best_level());
  return __atomic_compare_exchange_n(&level_in_use, &before, best, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED) ? best
                                                                                                              : before;
}
#endif

}  // namespace detail

namespace simd {

/// The level that batches use now: the best that this processor has, up to the limit.
inline level active() noexcept {
#if defined(BATTEN_HAS_VECTORS)
  const int known = __atomic_load_n(&detail::level_in_use, __ATOMIC_RELAXED);
  return static_cast<level>(known >= 0 ? known : detail::first_level());
#else
  return level::scalar;
#endif
}

/// Caps the level for the whole program. `limit(level::avx512)` lifts the cap.
inline void limit([[maybe_unused]] level highest) noexcept {
#if defined(BATTEN_HAS_VECTORS)
  const level best = detail::best_level();
  __atomic_store_n(&detail::level_in_use, static_cast<int>(highest < best ? highest : best), __ATOMIC_RELAXED);
#endif
}

/// The level as it is spelt in code, such as "avx2".
constexpr const char* name(level which) noexcept {
  switch (which) {
    case level::baseline: return "baseline";
    case level::avx2: return "avx2";
    case level::avx512: return "avx512";
    default: return "scalar";
  }
}

}  // namespace simd

namespace detail {

/// A kernel is a class whose BATTEN_INLINE `run<Bytes>()` works on vectors of that size, or on scalars for 0.
template <class K>
concept kernel = requires(const K& k) { k.template run<0>(); };

// Each takes the kernel by value, so that the compiler knows that no store changes its members.
template <kernel K, std::size_t Bytes>
BATTEN_NOINLINE auto run_plain(K k) {
  return k.template run<Bytes>();
}

#if defined(BATTEN_HAS_AVX)
template <kernel K>
__attribute__((target("avx2,fma"), noinline)) auto run_avx2(K k) {
  return k.template run<32>();
}

template <kernel K>
#if defined(__clang__)
__attribute__((min_vector_width(512)))
#endif
__attribute__((target(BATTEN_AVX512), noinline)) auto
run_avx512(K k) {
  return k.template run<64>();
}
#endif

/// A kernel that `is_lanewise` takes whole packs, and its lanes never meet. Its baseline copy gives the bits that
/// scalars would, and serves the scalar level too, which saves compiling it again. A test that defines
/// BATTEN_EVERY_KERNEL gets the scalar copies, and so runs the code that other compilers get.
#if defined(BATTEN_EVERY_KERNEL)
template <class K>
concept lanewise_kernel = false;
#else
template <class K>
concept lanewise_kernel = kernel<K> && K::is_lanewise;
#endif

/// Runs the kernel as compiled for a level that simd::active() gave. To deduce the result would compile each copy
/// wherever a header names this call.
template <kernel K>
auto run_at([[maybe_unused]] simd::level level, const K& k) -> decltype(k.template run<0>()) {
#if defined(BATTEN_HAS_AVX512)
  if (level == simd::level::avx512) return run_avx512(k);
#endif
#if defined(BATTEN_HAS_AVX)
  if (level == simd::level::avx2) return run_avx2(k);
#endif
#if defined(BATTEN_HAS_VECTORS)
  if constexpr (!lanewise_kernel<K>) {
    if (level == simd::level::scalar) return run_plain<K, 0>(k);
  }
  return run_plain<K, 16>(k);
#else
  return run_plain<K, 0>(k);
#endif
}

#if defined(BATTEN_HAS_AVX)
inline constexpr std::size_t usual_vector_bytes = 32;

template <class K, class... Arguments>
__attribute__((target("avx2,fma"), noinline)) auto call_avx2(Arguments... arguments) {
  return K::template run<32>(arguments...);
}
#elif defined(BATTEN_HAS_VECTORS)
inline constexpr std::size_t usual_vector_bytes = 16;
#else
inline constexpr std::size_t usual_vector_bytes = 0;
#endif

template <class K, std::size_t Bytes, class... Arguments>
BATTEN_NOINLINE auto call_plain(Arguments... arguments) {
  return K::template run<Bytes>(arguments...);
}

/// Whether vectors of `usual_vector_bytes` are known to be in use. They are the widest for a single query.
BATTEN_INLINE bool has_usual_vectors() {
#if defined(BATTEN_HAS_AVX)
  return __atomic_load_n(&level_in_use, __ATOMIC_RELAXED) >= static_cast<int>(simd::level::avx2);
#else
  return true;
#endif
}

/// `K::run<usual_vector_bytes>(arguments...)`, with the arguments in registers, if it `has_usual_vectors()`.
template <class K, class... Arguments>
BATTEN_INLINE auto call_on_usual_vectors(Arguments... arguments) {
#if defined(BATTEN_HAS_AVX)
  return call_avx2<K, Arguments...>(arguments...);
#else
  return call_plain<K, usual_vector_bytes, Arguments...>(arguments...);
#endif
}

}  // namespace detail
}  // namespace batten
