#include "peer.hpp"

#include <vspline/vspline.h>

#include <memory>

namespace bench {
namespace {

template <unsigned N>
vspline_batch build(std::size_t side, int degree, const float* values) {
  using spline = vspline::bspline<float, N>;
  using point = vigra::TinyVector<float, N>;
  const typename spline::shape_type shape(static_cast<std::ptrdiff_t>(side));
  const auto made = std::make_shared<spline>(shape, degree, typename spline::bcv_type(vspline::NATURAL));
  made->prefilter(vigra::MultiArrayView<N, float>(shape, values), 1, 1);
  return [made](const float* points, std::size_t count, float* out) {
    const vigra::Shape1 length(static_cast<std::ptrdiff_t>(count));
    const vigra::MultiArrayView<1, point> queries(length, reinterpret_cast<const point*>(points));
    vigra::MultiArrayView<1, float> results(length, out);
    vspline::transform(vspline::evaluator<point, float>(*made), queries, results, 1);
  };
}

}  // namespace

vspline_batch build_vspline(std::size_t rank, std::size_t side, int degree, const float* values) {
  return rank == 2 ? build<2>(side, degree, values) : build<3>(side, degree, values);
}

}  // namespace bench
