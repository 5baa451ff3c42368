// The seeded data of peer_kriging.py, and what the peers make of it.
#pragma once

#include "support/testing.hpp"

namespace peer {
#include "peer_kriging.inc"

inline const auto sites = points(x, y);
inline const auto queries = points(qx, qy);
}  // namespace peer
