// The language check, the version, and the few compiler hints that the library uses.
#pragma once

#if __cplusplus >= 202002L || (defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#define BATTEN_HAS_CXX20 1
#else
#define BATTEN_HAS_CXX20 0
#error "batten needs C++20: compile with -std=c++20 (GCC, Clang) or /std:c++20 (MSVC)"
#endif

#define BATTEN_VERSION_MAJOR 0
#define BATTEN_VERSION_MINOR 3
#define BATTEN_VERSION_PATCH 0

#if defined(__GNUC__) || defined(__clang__)
// Whatever touches a vector must be inlined, at -O0 too: only then does it take on the caller's instruction set.
#define BATTEN_INLINE __attribute__((always_inline)) inline
#define BATTEN_NOINLINE __attribute__((noinline))
#define BATTEN_COLD __attribute__((cold, noinline))
#elif defined(_MSC_VER)
#define BATTEN_INLINE __forceinline
#define BATTEN_NOINLINE __declspec(noinline)
#define BATTEN_COLD __declspec(noinline)
#else
#define BATTEN_INLINE inline
#define BATTEN_NOINLINE
#define BATTEN_COLD
#endif

#if defined(__GNUC__) || defined(__clang__)
#define BATTEN_PREFETCH(address) __builtin_prefetch(address)
#elif defined(_M_X64) && !defined(_M_ARM64EC)
#include <xmmintrin.h>
#define BATTEN_IS_MSVC_X64 1
#define BATTEN_PREFETCH(address) _mm_prefetch(reinterpret_cast<const char*>(address), _MM_HINT_T0)
#else
#define BATTEN_PREFETCH(address) static_cast<void>(address)
#endif

// For large code that is inlined, or has a second copy, only for speed. Without optimisation, every copy would add to
// its caller's stack, and to the time to compile it. MSVC doesn't say whether it optimises, but inlines nothing unless
// it does.
#if defined(__OPTIMIZE__) || (defined(_MSC_VER) && !defined(__clang__))
#define BATTEN_INLINE_FOR_SPEED BATTEN_INLINE
#define BATTEN_COPIES_FOR_SPEED true
#elif defined(BATTEN_EVERY_KERNEL)  // so that an unoptimised test runs the copies
#define BATTEN_INLINE_FOR_SPEED inline
#define BATTEN_COPIES_FOR_SPEED true
#else
#define BATTEN_INLINE_FOR_SPEED inline
#define BATTEN_COPIES_FOR_SPEED false
#endif

// The parameters of a lambda that must be inlined. nvcc drops an attribute that comes after them, and the lambda would
// then return its vectors where its caller doesn't look for them.
#if defined(__NVCC__) && defined(__GNUC__)
#define BATTEN_INLINED(...) [[gnu::always_inline]] (__VA_ARGS__)
#elif defined(__GNUC__) || defined(__clang__)
#define BATTEN_INLINED(...) (__VA_ARGS__) __attribute__((always_inline))
#else
#define BATTEN_INLINED(...) (__VA_ARGS__)
#endif

// `BATTEN_UNWRAP (a, b)` is `a, b`: for a macro's argument that has commas.
#define BATTEN_UNWRAP(...) __VA_ARGS__

// Marks what must be one thing in all the shared libraries of a program, even under -fvisibility=hidden.
#if defined(__GNUC__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define BATTEN_SHARED __attribute__((visibility("default")))
#else
#define BATTEN_SHARED
#endif

// GCC itself. Clang and nvcc's front end claim to be GCC too, but lack its pragmas and its newer built-ins.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__EDG__) && !defined(__NVCC__)
#define BATTEN_IS_GCC 1
#endif

// Unrolls a loop of a fixed, small count, so that the arrays it indexes stay in registers. Clang does so unasked.
#if defined(BATTEN_IS_GCC)
#define BATTEN_UNROLL _Pragma("GCC unroll 16")
#else
#define BATTEN_UNROLL
#endif

// Marks an array of which only the part that is written gets read. GCC can't always tell, and would warn.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDA_ARCH__)
#define BATTEN_PARTLY_FILLED(array) __asm__("" : "=m"(array))
#else
#define BATTEN_PARTLY_FILLED(array) static_cast<void>(array)
#endif
