#include "support/testing.hpp"

namespace {

struct width_kernel {
  template <std::size_t Bytes>
  BATTEN_INLINE std::size_t run() const {
    return detail::lanes<detail::pack_t<double, Bytes>>;
  }
};

}  // namespace

TEST_CASE("each level runs a kernel at its own width") {
  const simd::level best = simd::active();
  std::size_t width = 1;
  at_every_level([&] {
    CHECK(detail::run_at(simd::active(), width_kernel{}) == width);
    width *= 2;
  });
  CHECK(simd::active() == best);
  CHECK(std::string(simd::name(simd::level::avx2)) == "avx2");
}
