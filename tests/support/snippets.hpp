// What the snippets of the manual are compiled with.
#pragma once

#include "testing.hpp"

// A snippet may name a result only to show its type.
#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#elif defined(_MSC_VER)
#pragma warning(disable : 4189)
#endif

/// Equal to the numbers that round to these digits. One without a decimal point is meant to rounding.
inline about shown(const std::string& digits) {
  const double value = std::stod(digits);
  const std::size_t point = digits.find('.');
  const std::size_t decimals = point == std::string::npos ? 12 : digits.size() - point - 1;
  return about(value, 0.5 * std::pow(10.0, -static_cast<double>(decimals)) / (1 + std::abs(value)));
}
