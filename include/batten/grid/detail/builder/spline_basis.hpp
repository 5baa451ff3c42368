// An interpolating spline of any degree as a grid sees it: weights on coefficients, and the map to those.
#pragma once

#include "../../../core/detail/method.hpp"
#include "../../../core/ends.hpp"
#include "../../../piecewise/detail/spline_space.hpp"

#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// The equations of such a spline: a spline_system.
template <class System>
concept spline_equations = requires(const System& system) { system.matrix(); };

/// Rows of weights of type R, as a `cardinal_method` has them, and a `coefficient_source` in the wide type C.
template <spline_equations System, real T, real R, real C>
class spline_basis {
 public:
  spline_basis(System system, std::size_t degree) : system_(std::move(system)), anchors_(count()) {
    const std::size_t lead = system_.ends[0] == end_kind::not_a_knot ? 0 : degree / 2;
    for (std::size_t j = 0; j < count(); ++j) anchors_[j] = anchor_at(min_of(j - min_of(j, lead), system_.gaps()), j);
  }

  std::size_t width() const { return system_.space.degree() + 1; }
  std::size_t count() const { return system_.space.count(); }
  static bool keeps_constants() { return true; }

  row_place row(const knot_search<T>& search, const T& q, int order, R* out, const R& unit = 1) const {
    const std::size_t i = min_of<std::size_t>(search.find_clamped(q), system_.gaps() - 1);
    const std::size_t k = system_.per_gap == 1 ? i : 2 * i + (q < system_.piece_knots[2 * i + 1] ? 0 : 1);
    const std::size_t span = system_.pieces[k].span;
    const auto wanted = static_cast<std::size_t>(order);
    C weights[max_splines] = {};
    if (wanted < width()) system_.space[span].weights(system_.point(k, q), wanted, weights);
    for (std::size_t j = 0; j < width(); ++j) {
      for (int r = 0; r < order && wanted < width(); ++r) weights[j] *= static_cast<C>(unit);
      out[j] = static_cast<R>(weights[j]);
    }
    return {span, i};
  }

  template <class V>
  void apply(std::span<const work_t<V, C>> y, std::span<work_t<V, C>> workspace, std::span<work_t<V, C>> c) const {
    system_.solve(y, workspace.first(system_.matrix().size()));
    for (std::size_t j = 0; j < c.size(); ++j) {
      const anchor& one = anchors_[j];
      work_t<V, C> rise = workspace[system_.unknown(one.span)] * one.shares[0];
      for (std::size_t m = 1; m + 1 < width(); ++m) {
        rise = rise + workspace[system_.unknown(one.span + m)] * one.shares[m];
      }
      c[j] = y[one.site] + rise;
    }
  }

  void apply_transposed(std::span<const C> c, std::span<C> workspace, std::span<C> y) const {
    for (C& item : y) item = 0;
    for (C& item : workspace) item = 0;
    for (std::size_t j = 0; j < c.size(); ++j) {
      const anchor& one = anchors_[j];
      y[one.site] += c[j];
      for (std::size_t m = 0; m + 1 < width(); ++m) workspace[system_.unknown(one.span + m)] += c[j] * one.shares[m];
    }
    system_.matrix().solve_transposed(workspace);
    for (std::size_t i = 0; i + 1 < y.size(); ++i) {
      y[i] -= workspace[system_.equation(i)];
      y[i + 1] += workspace[system_.equation(i)];
    }
  }

 private:
  /// A coefficient is the sample at a site near it, plus shares of the steps in that site's span. Summing the steps
  /// from one end would carry rounding all the way.
  struct anchor {
    std::size_t site, span;
    C shares[max_splines - 1];
  };

  anchor anchor_at(std::size_t site, std::size_t j) const {
    const std::size_t k = min_of(site * system_.per_gap, system_.pieces.size() - 1);
    anchor made{site, system_.pieces[k].span, {}};
    C weights[max_splines] = {};
    system_.space[made.span].weights(system_.point(k, system_.piece_knots[site * system_.per_gap]), 0, weights);
    const std::size_t own = j - made.span;
    C sum = 0;
    for (std::size_t m = 0; m < own; ++m) made.shares[m] = sum += weights[m];
    sum = 0;
    for (std::size_t m = width() - 1; m > own; --m) made.shares[m - 1] = sum -= weights[m];
    return made;
  }

  System system_;
  buffer<anchor> anchors_;
};

}  // namespace batten::detail
