// Smoothed surfaces.
#include "instance.hpp"

#include <batten/fitted/smoothing_grid.hpp>

INSTANCE smoothing_grid<2>;
INSTANCE smoothing_grid<3>;
INSTANCE smoothing_grid<2, float>;
