// Concepts for the functions that batten passes to itself. The standard ones also allow pointers to members, and that
// would be a quarter of the work of instantiating a grid.
#pragma once

#include "config.hpp"

namespace batten::detail {

template <class Fn, class... Args>
concept callable = requires(Fn&& fn, Args&&... args) { fn(static_cast<Args&&>(args)...); };

template <class Fn, class... Args>
concept predicate = requires(Fn&& fn, Args&&... args) { static_cast<bool>(fn(static_cast<Args&&>(args)...)); };

}  // namespace batten::detail
