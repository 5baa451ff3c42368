// Boost's interpolators under one name, in old versions and new.
#pragma once

#include <boost/math/interpolators/barycentric_rational.hpp>
#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>
#include <boost/math/interpolators/cubic_hermite.hpp>
#include <boost/math/interpolators/makima.hpp>
#include <boost/math/interpolators/whittaker_shannon.hpp>

// Boost's pchip.hpp calls isnan without naming its namespace.
using std::isnan;  // NOLINT(misc-unused-using-decls)
#include <boost/math/interpolators/pchip.hpp>

/// `barycentric_rational` is in either of these, by version.
namespace boosts {
using namespace boost::math;
using namespace boost::math::interpolators;
}  // namespace boosts
