// Keeps batten's own arithmetic from setting off floating-point traps.
//
// Much of the library tries a quick formula, and takes a careful one if the result isn't finite. Vectors compute both
// sides of a choice, and Clang does so with scalars too. So every call that is not a few inlined instructions runs with
// the traps for invalid, division by zero and overflow held off, and leaves those three flags as it found them.
#pragma once

#include "callable.hpp"
#include "real.hpp"

#include <cfenv>
#include <type_traits>

#if defined(FE_OVERFLOW) && (defined(__unix__) || defined(__APPLE__) || defined(_WIN32))
#define BATTEN_HAS_TRAPS
#endif

BATTEN_HD_BEGIN
namespace batten::detail {

/// Holds traps off for as long as it lives. R is the widest real type in use.
template <real R>
class trap_guard {
 public:
  trap_guard(const trap_guard&) = delete;
  trap_guard& operator=(const trap_guard&) = delete;

#if defined(BATTEN_HAS_TRAPS)
  trap_guard() { std::feholdexcept(&before_); }
  ~trap_guard() { std::fesetenv(&before_); }

 private:
  std::fenv_t before_;
#else
  // NOLINTBEGIN(modernize-use-equals-default): an unused guard of a trivial type would draw a warning
  trap_guard() {}
  ~trap_guard() {}
  // NOLINTEND(modernize-use-equals-default)
#endif
};

#if defined(__SSE2_MATH__) || defined(BATTEN_IS_MSVC_X64)

/// On x86, float and double need only the register MXCSR, which takes a tenth of the time that <cfenv> does.
class sse_trap_guard {
 public:
  BATTEN_NOINLINE sse_trap_guard() : before_(read()) {
    if ((before_ & masks) != masks) write(before_ | masks);
  }
  BATTEN_NOINLINE ~sse_trap_guard() {
    if (((read() ^ before_) & (masks | flags)) != 0) write(before_);
  }
  sse_trap_guard(const sse_trap_guard&) = delete;
  sse_trap_guard& operator=(const sse_trap_guard&) = delete;

 private:
  static constexpr unsigned flags = 0xD;
  static constexpr unsigned masks = flags << 7;

#if defined(BATTEN_IS_MSVC_X64)
  BATTEN_INLINE static unsigned read() { return _mm_getcsr(); }
  BATTEN_INLINE static void write(unsigned bits) { _mm_setcsr(bits); }
#else
  BATTEN_INLINE static unsigned read() {
    unsigned bits;
    __asm__ volatile("stmxcsr %0" : "=m"(bits) : : "memory");
    return bits;
  }
  BATTEN_INLINE static void write(unsigned bits) { __asm__ volatile("ldmxcsr %0" : : "m"(bits) : "memory"); }
#endif

  unsigned before_;
};

template <>
class trap_guard<float> : sse_trap_guard {};
template <>
class trap_guard<double> : sse_trap_guard {};
#if defined(_MSC_VER)  // where it is a double
template <>
class trap_guard<long double> : sse_trap_guard {};
#endif

#endif

template <callable Work>
BATTEN_NOINLINE auto out_of_line(const Work& work) {
  return work();
}

template <real R, callable Work>
auto under_guard(const Work& work) {
  const trap_guard<R> guard;
  return out_of_line(work);
}

/// `work()` under a trap_guard. A guard alone serves for work that ends in memory, but a compiler may finish a result
/// that is held in a register after the guard has gone.
template <real R, callable Work>
BATTEN_HD_INLINE constexpr auto without_traps(const Work& work) {
#if defined(BATTEN_HAS_TRAPS)
  if constexpr (!on_device) {
    if (!at_compile_time()) return under_guard<R>(work);
  }
#endif
  return work();  // in line, so that firmware keeps only the rule that its table has
}

/// The R for a view. The guard of `long double` needs only <cfenv>, which a device has too.
template <real R>
using view_guard_t = std::conditional_t<maybe_on_device, long double, R>;

}  // namespace batten::detail
BATTEN_HD_END
