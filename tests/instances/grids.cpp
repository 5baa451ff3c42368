// Grids and factors.
#include "instance.hpp"

#include <batten/grid/bilinear.hpp>
#include <batten/grid/factors.hpp>
#include <batten/grid/field_grid.hpp>
#include <batten/grid/grid.hpp>
#include <batten/grid/log_grid.hpp>

INSTANCE grid<1>;
INSTANCE grid<2>;
INSTANCE grid<3>;
INSTANCE grid<batten::dynamic>;
INSTANCE bilinear<double>;
INSTANCE log_grid<2>;
INSTANCE field_grid<2>;
INSTANCE factors<double>;
