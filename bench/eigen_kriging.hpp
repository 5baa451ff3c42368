// Ordinary kriging in the plane under the Matérn 5/2 covariance, written as an Eigen user would.
#pragma once

#include <array>
#include <functional>
#include <vector>

namespace bench {

using plane_points = std::vector<std::array<double, 2>>;

/// Writes the means, or else the variances, at some points.
using eigen_model = std::function<void(const plane_points& q, std::vector<double>& out, bool variances)>;

[[gnu::visibility("default")]] eigen_model eigen_plain(const plane_points& sites, const std::vector<double>& z,
                                                       double length);
[[gnu::visibility("default")]] eigen_model eigen_native(const plane_points& sites, const std::vector<double>& z,
                                                        double length);

}  // namespace bench
