// The language check, the version, and the few compiler hints that the library uses.
#pragma once

#if __cplusplus >= 202002L || (defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#define BATTEN_HAS_CXX20 1
#else
#define BATTEN_HAS_CXX20 0
#error "batten needs C++20: compile with -std=c++20 (GCC, Clang) or /std:c++20 (MSVC)"
#endif

#define BATTEN_VERSION_MAJOR 0
#define BATTEN_VERSION_MINOR 1
#define BATTEN_VERSION_PATCH 0

#if defined(__GNUC__) || defined(__clang__)
// Whatever touches a vector must be inlined, at -O0 too: only then does it take on the caller's instruction set.
#define BATTEN_INLINE __attribute__((always_inline)) inline
#define BATTEN_INLINE_LAMBDA __attribute__((always_inline))
#define BATTEN_NOINLINE __attribute__((noinline))
#define BATTEN_COLD __attribute__((cold, noinline))
#define BATTEN_PREFETCH(address) __builtin_prefetch(address)
#else
#define BATTEN_INLINE inline
#define BATTEN_INLINE_LAMBDA
#define BATTEN_NOINLINE
#define BATTEN_COLD
#define BATTEN_PREFETCH(address) static_cast<void>(address)
#endif

// Unrolls a loop of a fixed, small count, so that the arrays it indexes stay in registers. Clang does so unasked.
#if defined(__GNUC__) && !defined(__clang__)
#define BATTEN_UNROLL _Pragma("GCC unroll 16")
#else
#define BATTEN_UNROLL
#endif

// Marks an array of which only the part that is written gets read. GCC can't always tell, and would warn.
#if defined(__GNUC__) && !defined(__clang__)
#define BATTEN_PARTLY_FILLED(array) __asm__("" : "=m"(array))
#else
#define BATTEN_PARTLY_FILLED(array) static_cast<void>(array)
#endif
