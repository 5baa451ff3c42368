// Fits and paths.
#include "instance.hpp"

#include <batten/fitted/least_squares_spline.hpp>
#include <batten/fitted/smoothing_spline.hpp>
#include <batten/fitted/spline_path.hpp>

INSTANCE smoothing_spline<double>;
INSTANCE smoothing_spline<float>;
INSTANCE least_squares_spline<1>;
INSTANCE least_squares_spline<3>;
INSTANCE spline_path<2>;
INSTANCE spline_path<3>;
