// A piecewise polynomial as one query reads it: pointers and sizes.
#pragma once

#include "../../core/detail/search/quick_search.hpp"
#include "piece.hpp"

#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

template <int Degree, real T, real R, working_value<R> W>
struct piece_view : knots_view<T> {
  quick_search quick;  ///< empty if there are scales
  const W* coefficients;
  const R* scales;
  bool bounded;

  BATTEN_HD_INLINE piece_list<Degree, T, R, W> pieces() const { return {this->knots(), coefficients, scales, bounded}; }

  BATTEN_HD_INLINE bool quick_value(const T& q, W& value) const {
    std::size_t i = 0;
    if (!quick.find(this->search, q, i)) return false;
    value = piece_inside<Degree>(pieces().piece(i), R(static_cast<R>(q) - static_cast<R>(this->search.x[i])), bounded);
    return true;
  }

  BATTEN_HD_INLINE W value_inside(const T& q) const { return pieces().value(this->search.find(q), q); }

  BATTEN_HD_INLINE W derivative_inside(const T& q, int order) const {
    return pieces().formula(this->search.find_clamped(q), q, order, true);
  }

  BATTEN_HD_INLINE W formula(const T& q, int order) const {
    const std::size_t i = this->search.find_clamped(q);
    if (order == 0 && this->has_inside(q)) return pieces().value(i, q);
    return pieces().in_real_units(i, pieces().local_derivative(i, q, order), order);
  }

  BATTEN_HD_INLINE W rise(const T& q, const R& length) const {
    return pieces().rise(this->search.find_clamped(q), q, length);
  }

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    this->search.for_each_pointer(visit);
    visit(coefficients, scales);
  }
};

}  // namespace batten::detail
BATTEN_HD_END
