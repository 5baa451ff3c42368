// The polynomial through a few badly spread nodes, as c[0] + (z - z[0]) (c[1] + (z - z[1]) (c[2] + …)).
#pragma once

#include "../../detail/algebra/double_double.hpp"
#include "../../detail/algebra/jet.hpp"
#include "../../detail/buffer.hpp"
#include "../../detail/callable.hpp"
#include "../../detail/simd/pack_loop.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// On such nodes the cardinal functions are large and cancel. Here all the cancelling is done once, in the divided
/// differences, at twice the precision. With the nodes in Leja's order the terms that are left stay as small as the
/// polynomial (Reichel, 1990). That can still be far larger than its value at one place, so Lagrange's own sum is
/// carried along, and the form with the smaller terms is used.
template <real R>
class newton_form {
 public:
  /// The coefficients take O(n²) for each set of values.
  static constexpr std::size_t max_nodes = 64;

  newton_form() = default;

  /// Each next node is the one whose distances from those before it have the greatest product.
  explicit newton_form(std::span<const R> ascending) : z_(ascending), order_(ascending.size()) {
    const std::size_t n = z_.size();
    R product[max_nodes];
    for (std::size_t j = 0; j < n; ++j) {
      product[j] = 1;
      order_[j] = j;
    }
    for (std::size_t next = 1; next < n; ++next) {
      std::size_t best = next;
      for (std::size_t j = next; j < n; ++j) {
        product[j] *= magnitude(R(z_[j] - z_[next - 1])) / max_of(product[next - 1], smallest_normal<R>());
        if (product[j] > product[best]) best = j;
      }
      std::swap(product[next], product[best]);
      std::swap(z_[next], z_[best]);
      std::swap(order_[next], order_[best]);
    }
  }

  bool exists() const { return z_.size() != 0; }

  /// The coefficients are the divided differences f[z0 … zk] = (f[z1 … zk] - f[z0 … zk-1]) / (zk - z0).
  ///
  /// Three terms for each node: its coefficient; the size of that, with its own error counted in units of rounding;
  /// and its value times its weight. y and the weights w are in the order of the ascending nodes, and the true weights
  /// are w times 2 to that power.
  buffer<R> terms(std::span<const R> y, std::span<const R> w, int power) const {
    buffer<R> all(3 * y.size());
    double_double c[max_nodes];
    double error_bound[max_nodes] = {};
    for (std::size_t j = 0; j < y.size(); ++j) c[j] = {y[order_[j]]};
    for (std::size_t k = 0; k < y.size(); ++k) {
      for (std::size_t j = k + 1; j < y.size(); ++j) {
        const double_double gap = double_double::sum(z_[j], -z_[k]);
        const double rounding = epsilon<double>() * (magnitude(c[j].head) + magnitude(c[k].head));
        error_bound[j] = (error_bound[j] + error_bound[k] + rounding) / magnitude(gap.head);
        c[j] = (c[j] - c[k]) / gap;
      }
      all[3 * k] = static_cast<R>(c[k].head);
      all[3 * k + 1] = static_cast<R>(magnitude(c[k].head) + error_bound[k]);
      all[3 * k + 2] = y[order_[k]] * times_power_of_two(w[order_[k]], power);
    }
    return all;
  }

  /// Not finite where a product is out of range.
  R derivative(const R* coefficients, const R& z, int order) const {
    if (order == 0) return value(coefficients, z);
    const auto [newton, lagrange, product] =
        sums(coefficients, z, jet<R>{1, 0, 0}, [](const R& d) { return jet<R>::variable(d); });
    if (!(product.size.value + product.size.first > smallest_normal<R>())) return not_a_number<R>();
    const bool newton_is_better = newton.size.derivative(order) <= 2 * lagrange.size.derivative(order);
    return (newton_is_better ? newton : lagrange).sum.derivative(order);
  }

  /// Replaces each z by the value there.
  void values(const R* coefficients, R* z, std::size_t count) const {
    over_packs<R>(count,
                  [=, this]<packed P> BATTEN_INLINED(std::size_t k, P*) { store(z + k, this->value(coefficients, load<P>(z + k))); });
  }

 private:
  /// A sum of products, and the same of their magnitudes, which bounds its rounding.
  template <std::copyable J>
  struct with_magnitude {
    J sum, size;

    friend BATTEN_INLINE with_magnitude operator+(const with_magnitude& a, const with_magnitude& b) {
      return {a.sum + b.sum, a.size + b.size};
    }
    friend BATTEN_INLINE with_magnitude operator*(const with_magnitude& a, const with_magnitude& b) {
      return {a.sum * b.sum, a.size * b.size};
    }
    friend BATTEN_INLINE with_magnitude operator*(const with_magnitude& a, const R& c) {
      return {a.sum * c, a.size * magnitude(c)};
    }
  };

  /// Newton's form, Lagrange's, and the product of the distances. J is P, or a jet that `lift` makes of it.
  template <packed P, std::copyable J, callable<P> Lift>
  BATTEN_INLINE std::array<with_magnitude<J>, 3> sums(const R* coefficients, const P& z, const J& unit,
                                                      const Lift& lift) const {
    const with_magnitude<J> one{unit, unit};
    with_magnitude<J> newton = one * R(0);
    with_magnitude<J> lagrange = newton;
    with_magnitude<J> product = one;
    for (std::size_t j = z_.size(); j-- > 0;) {
      const with_magnitude<J> distance{lift(P(z - z_[j])), lift(magnitude(P(z - z_[j])))};
      newton = newton * distance + with_magnitude<J>{unit * coefficients[3 * j], unit * coefficients[3 * j + 1]};
      lagrange = lagrange * distance + product * coefficients[3 * j + 2];
      product = product * distance;
    }
    return {newton, lagrange, product};
  }

  /// Not finite at a node either.
  template <packed P>
  BATTEN_INLINE P value(const R* coefficients, const P& z) const {
    const auto same = [] BATTEN_INLINED(const P& p) { return p; };
    const auto [newton, lagrange, product] = sums(coefficients, z, splat<P>(1), same);
    const P better = if_less_equal(newton.size, P(lagrange.size * R(2)), newton.sum, lagrange.sum);
    return if_less(splat<P>(smallest_normal<R>()), product.size, better, splat<P>(not_a_number<R>()));
  }

  buffer<R> z_;
  buffer<std::size_t> order_;
};

}  // namespace batten::detail
