// A method is a value: an interpolant's constructor with the data left out.
#pragma once

#include "checks.hpp"
#include "outside.hpp"

#include <concepts>

namespace batten::detail {

/// Says what it is called, what it asks of its samples, and which outside rule it has unless given another.
template <class M>
concept method = std::copy_constructible<M> && requires(const M m) {
  { M::name } -> std::convertible_to<const char*>;
  { M::need } -> std::convertible_to<needs>;
  { m.default_outside() } -> std::same_as<outside>;
};

/// What most methods say.
struct method_defaults {
  static constexpr needs need{};
  static constexpr outside default_outside() { return outside::error; }
};

}  // namespace batten::detail
