// Fits a method to one line of samples at run time.
#pragma once

#include "../../detail/buffer.hpp"
#include "fit.hpp"
#include "range_check.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

/// Writes the pieces, and refuses those that don't fit their type. `suspect()` is called before that is looked into.
template <class V, real T, piecewise_method M, std::invocable Suspect>
void fit_in_range(const M& method, std::span<const T> x, std::span<const work_t<V, T>> y,
                  std::span<work_t<V, T>> pieces, const char* who, bool judges_underflow, Suspect suspect) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  scratch<W> room(fit_room<M> * x.size());
  if constexpr (real<W>) {
    fit_pieces<V>(method, x, y, room.view(), pieces.first(spare_for(method) * x.size()), pieces);  // written last
  } else {
    scratch<R> spare(spare_for(method) * x.size());
    fit_pieces<V>(method, x, y, room.view(), spare.view(), pieces);
  }
  if (plainly_in_range<M::degree, R, W>(pieces, x.size(), static_cast<R>(x.back()) - static_cast<R>(x.front()))) return;
  suspect();
  check_range<M::degree, R, T, W>(x, pieces, who, judges_underflow);
}

/// The pieces through one line of a grid, kept only while that line is queried. What underflow does depends on
/// the size of all the values, so that is for the grid to judge.
template <int Degree, real T, class V>
class line_fit {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  template <piecewise_method M>
  line_fit(const M& method, std::span<const T> x, std::span<const W> y, const char* who)
      : x_(x), pieces_(coefficient_count(Degree, x.size())), first_(pieces_.data()) {
    fit_in_range<V>(method, x, y, pieces_.view(), who, false, [] {});
  }

  BATTEN_INLINE W operator()(std::size_t knot, const T& q, int order) const {
    const W* c = first_ + (Degree + 1) * knot;
    const R t = static_cast<R>(q) - static_cast<R>(x_[knot]);
    if (order == 0 && x_.front() <= q && q <= x_.back()) return piece_value<Degree>(c, t);
    return piece_formula<Degree>(c, t, order, false);
  }

 private:
  std::span<const T> x_;
  scratch<W> pieces_;
  const W* first_;
};

}  // namespace batten::detail
