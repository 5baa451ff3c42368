// The seeded data of peer_kriging.py, and what the peers make of it.
#pragma once

#include "support/testing.hpp"

namespace {
namespace peer {
#include "peer_kriging.inc"

const auto sites = points(x, y);
const auto queries = points(qx, qy);
}  // namespace peer
}  // namespace
