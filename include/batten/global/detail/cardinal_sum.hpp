// The engine of an interpolant that sums its samples, weighted by a cardinal basis.
#pragma once

#include "../../core/detail/curve_data.hpp"
#include "../../core/detail/method.hpp"
#include "../../core/detail/query_block.hpp"
#include "../../core/detail/value/running_sum.hpp"
#include "row_sum.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace batten::detail {

template <class Basis, class T, class R>
concept has_single_value =
    requires(const Basis& basis, std::span<const T> x, const R* terms) { basis.single_value(x, 0, x[0], terms); };

/// For batches of values, the basis also has `terms(y)`, which prepares one real part of the samples, and
/// `values(search, block, terms, out)`, for whole packs. Where that gives no finite number, its `row` is used.
template <cardinal_method M, real T, class V>
class cardinal_sum : public curve_data<T, V> {
 public:
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr int highest_order = M::highest_order;

  basis_t<M, T, R> basis;

  /// One real part of the samples, divided by `unit` so that no sum of them overflows or underflows.
  struct component {
    buffer<R> terms;  ///< empty if they are the padded samples themselves
    R unit = 1;
  };

  std::span<const W> samples() const { return samples_.y.view().subspan(samples_.before, samples_.count); }

  static constexpr std::size_t vector_parts = machine_real<R> && has_real_parts<W> ? flat_size<W> : 0;
  R unit_of(std::size_t part) const { return samples_.components[part].unit; }
  const R* terms_of(std::size_t part) const {
    if constexpr (real<W>) {
      if (samples_.components[0].terms.size() == 0) return samples_.y.data();
    }
    return samples_.components[part].terms.data();
  }

  void set_values(const value_input<V, T>& given) {
    const trap_guard<R> guard;
    const error_sink errors(this->name);
    static_cast<void>(this->knots());
    check_same_size(this->search.sample_count(), given.size(), "y", errors);
    std::array<std::size_t, 2> margins{};
    if constexpr (real<W> && requires { basis.margins(); }) margins = basis.margins();
    sample_set made{buffer<W>(margins[0] + given.size() + margins[1]), margins[0], given.size()};
    const std::span<W> y = made.y.view().subspan(made.before, made.count);
    for (W& item : made.y.view().first(margins[0])) item = W{};
    for (W& item : made.y.view().last(margins[1])) item = W{};
    given.read(y, "y", errors);
    if (!all_are_finite(simd::active(), y.data(), y.size())) check_finite<R, W>(y, "y", errors);
    if (this->search.descending()) reverse(y);
    if constexpr (has_vector_path) {
      for (std::size_t p = 0; p < vector_parts; ++p) made.components[p] = component_of(y, p, margins[1] > 0);
    }
    samples_ = std::move(made);
  }

  W value_inside(const T& q) const { return formula(q, 0); }

  W formula(const T& q, int order) const {
    return without_traps<R>([&] { return sum_at(q, order); });
  }

  /// Fejér's first rule (1933) on n points, which is exact for a polynomial of degree below n. On [-1, 1] its nodes are
  /// cos θ, for θ = k π / 2n and odd k, and its weights are (2 / n) (1 - 2 Σ cos(j θ) / (j² - 1)) over even j, 2 to n.
  W formula_integral(const T& a, const T& b) const
    requires M::is_polynomial
  {
    using std::cos;
    const std::size_t n = basis.width();
    buffer<R> cosines(4 * n);  // of the multiples of π / 2n
    for (std::size_t k = 0; k < 4 * n; ++k) cosines[k] = cos(pi<R>() * static_cast<R>(k) / static_cast<R>(2 * n));
    const R half = (basis.local(b) - basis.local(a)) / 2;
    const R middle = basis.local(a) + half;
    scratch<R> row(n);
    running_sum<R, W> sum(filled_like(samples()[0], R(0)));
    for (std::size_t k = 1; k < 2 * n; k += 2) {
      R weight = 0;
      for (std::uint64_t j = n - n % 2; j > 0; j -= 2) {  // the least terms first
        weight -= 2 * cosines[static_cast<std::size_t>(j * k % (4 * n))] / static_cast<R>(j * j - 1);
      }
      const R z = middle + half * cosines[k];
      W value = samples()[0];
      if (!from_terms(z, 0, value)) value = weighted_sum(basis.local_row(z, 0, row.data()), row.view(), 0);
      sum.add(value * R(1 + weight));
    }
    return sum.total() * R((static_cast<R>(b) - static_cast<R>(a)) / static_cast<R>(n));
  }

  template <bool Derivative>
  void formula_block(const query_block<T>& block, W* out, int order) const {
    if constexpr (has_vector_path && !Derivative) {
      T q[block_size];
      R part[block_size];
      BATTEN_PARTLY_FILLED(q);
      const std::size_t padded = pad_to_packs(block.q, block.count, q);
      for (std::size_t p = 0; p < flat_size<W>; ++p) {
        basis.values(this->search, {block.level, q, padded, false}, terms_of(p), part);
        for (std::size_t k = 0; k < block.count; ++k) flat_part(out[k], p) = part[k] * unit_of(p);
      }
      for (std::size_t k = 0; k < block.count; ++k) {
        if (!all_finite(out[k])) out[k] = sum_at(q[k], 0);
      }
    } else {
      for (std::size_t k = 0; k < block.count; ++k) out[k] = sum_at(block.q[k], order);
    }
  }

 private:
  static constexpr bool has_vector_path = vector_parts > 0;

  struct sample_set {
    buffer<W> y;  ///< real samples lie between the zeros that a window needs
    std::size_t before = 0, count = 0;
    std::array<component, flat_size<W>> components{};
  };

  static R max_magnitude(std::span<const R> y) {
    using P = pack_t<R, 16>;
    P most[2] = {};  // two, as each step waits for the one before
    std::size_t j = 0;
    for (; j + 2 * lanes<P> <= y.size(); j += 2 * lanes<P>) {
      BATTEN_UNROLL
      for (std::size_t k = 0; k < 2; ++k) most[k] = max_lanewise(most[k], magnitude(load<P>(&y[j + k * lanes<P>])));
    }
    R found = -least_of_lanes(P(splat<P>(0) - max_lanewise(most[0], most[1])));
    for (; j < y.size(); ++j) found = max_of(found, magnitude(y[j]));
    return found;
  }

  /// Under a window, samples far smaller than the largest count too. So they are only ever enlarged, and only if all
  /// are small. A sum that overflows is made again from its row.
  component component_of(std::span<const W> y, std::size_t p, bool is_padded) const {
    buffer<R> part;
    const auto take_part = [&] {
      part = buffer<R>(y.size());
      for (std::size_t j = 0; j < y.size(); ++j) part[j] = flat_part(y[j], p);
    };
    if (!real<W>) take_part();
    const R unit = unit_scale(max_magnitude({real<W> ? &flat_part(y[0], 0) : part.data(), y.size()}));
    const R scale = basis.width() < y.size() && unit < 1 / epsilon<R>() ? R(1) : unit;
    if (is_padded && scale == 1) return {};
    if (real<W>) take_part();
    for (R& item : part.view()) item *= scale;
    return {basis.terms(std::move(part)), 1 / scale};
  }

  W sum_at(const T& q, int order) const {
    const std::size_t i = this->search.find_clamped(q);
    const std::span<const W> y = samples();
    if (order == 0 && this->search.knots()[i] == q) return y[i < y.size() ? i : 0];
    if constexpr (requires { basis.local(q); }) {
      if (W found = y[0]; from_terms(basis.local(q), order, found)) return found;
    }
    if constexpr (has_single_value<basis_t<M, T, R>, T, R> && has_vector_path && real<W>) {
      const R found = order == 0 && this->search.covers(q)
                          ? basis.single_value(this->search.knots(), i, q, terms_of(0)) * unit_of(0)
                          : not_a_number<R>();
      if (is_finite(found)) return found;
    }
    scratch<R> row(basis.width());
    const row_place place = basis.row(this->search, q, order, row.data());
    return weighted_sum(place, row.view(), order);
  }

  /// Whether a barycentric basis can answer without a row.
  bool from_terms([[maybe_unused]] const R& z, [[maybe_unused]] int order, W& found) const {
    if constexpr (has_vector_path) {
      for (std::size_t p = 0; p < flat_size<W>; ++p) {
        flat_part(found, p) = basis.from_terms(terms_of(p), z, order) * unit_of(p);
      }
    }
    return has_vector_path && all_finite(found);
  }

  W weighted_sum(const row_place& place, std::span<const R> row, int order) const {
    const W* const y = samples().data();
    return sum_of_row(row, y + place.first, basis.keeps_constants() ? y + place.nearest : nullptr, order == 0);
  }

  sample_set samples_;
};

}  // namespace batten::detail
