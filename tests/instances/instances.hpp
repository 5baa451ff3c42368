// The classes that the test programs share, which are compiled once, and optimised.
#pragma once

#include <batten/batten.hpp>

#define INSTANCE extern template class batten::
#include "axes.cpp"
#include "curves.cpp"
#include "fits.cpp"
#include "float_curves.cpp"
#include "float_grids.cpp"
#include "grids.cpp"
#include "meshes.cpp"
#include "radial.cpp"
#include "surfaces.cpp"
#undef INSTANCE
