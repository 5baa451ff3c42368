// Sums of radial basis functions, each fitted to some of the sites, side by side in memory.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/limits.hpp"
#include "rbf_system.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// The choices of an rbf, in the units of its sites.
template <real R>
struct rbf_parameters {
  radial_kind kind = radial_kind::thin_plate;
  R inverse_length = 1;
  int degree = 1;
  std::size_t patch = 0;
  std::vector<R> smoothing;  ///< for each site
};

template <std::size_t N, real R>
class local_fits {
 public:
  using point = std::array<R, N>;
  static constexpr std::uint32_t no_site = 0xFFFFFFFF;

  /// What the fits are for one real part of the values.
  struct solution {
    std::vector<R> weights, coefficients;
  };

  rbf_parameters<R> parameters;
  monomials<N, R> terms;
  std::vector<std::size_t> kept_terms;

  std::size_t size() const { return fits_.size(); }

  void add(std::span<const point> sites, std::span<const std::uint32_t> members) {
    const std::size_t first = ids_.size();
    std::vector<point> points;
    take_items(sites, members, points);
    ids_.insert(ids_.end(), members.begin(), members.end());
    ids_.resize(first + padded_count(members.size()));
    panels_.resize(N * ids_.size());
    write_panels<N, R>(points, &panels_[N * first]);
    // A kind without a length gives the same fit in any unit, so each fit takes one that suits its sites.
    const auto all = box<R, N>::around_all(points);
    const R half_side = all.half_extent(all.longest_axis());
    const R inverse_length = power_of(parameters.kind) == 0     ? parameters.inverse_length
                             : half_side > smallest_normal<R>() ? R(1 / half_side)
                                                                : unit_scale(half_side);
    fits_.push_back({first, members.size(), inverse_length, unit_box_map<R, N>(all)});
  }

  void shrink_to_fit() {
    fits_.shrink_to_fit();
    ids_.shrink_to_fit();
    panels_.shrink_to_fit();
  }

  solution blank() const { return {std::vector<R>(ids_.size()), std::vector<R>(size() * terms.size())}; }

  /// A site for which `may_smooth(point)` holds gets at least as much smoothing as keeps any values from being
  /// ill-conditioned.
  template <predicate<const point&> MaySmooth>
  bool factor(std::size_t f, rbf_system<N, R>& system, const MaySmooth& may_smooth) const {
    const fit& own = fits_[f];
    std::vector<point> points(own.count);
    std::vector<R> smoothing(own.count);
    for (std::size_t i = 0; i < own.count; ++i) {
      points[i] = pairs(own, {}).site(i);
      smoothing[i] = parameters.smoothing[ids_[own.first + i]];
      for (int k = 0; k < power_of(parameters.kind); ++k)
        smoothing[i] = min_of(R(smoothing[i] * own.inverse_length), R(max_cubable));
      if (may_smooth(points[i])) smoothing[i] = max_of(smoothing[i], R(min_smoothing));
    }
    system.unisolvent.choose_among(points, terms, kept_terms, size() > 1);  // a patch_cover has chosen
    return system.factor({parameters.kind, own.inverse_length}, terms, points, smoothing);
  }

  bool solve(std::size_t f, const rbf_system<N, R>& system, const R* z, const R& tolerance, solution& out) const {
    const fit& own = fits_[f];
    for (std::size_t i = 0; i < padded_count(own.count); ++i)
      out.weights[own.first + i] = i < own.count ? z[ids_[own.first + i]] : R(0);
    return system.solve(&out.weights[own.first], std::span(out.coefficients).subspan(f * terms.size(), terms.size()),
                        tolerance);
  }

  /// Writes fit f at each point. Where a point is one of its sites, `site` gets which; else that is left alone.
  void values(std::size_t f, const solution& solved, std::span<const point> q, R* out, std::uint32_t* site) const {
    const fit& own = fits_[f];
    small_buffer<R, 1> closest(q.size());
    run_radial(rbf_shape<N, R>{parameters.kind, own.inverse_length}, pairs(own, q),
               {out, &solved.weights[own.first], 0, false, closest.data()});
    scratch<R, 256> at_q(terms.size());
    for (std::size_t k = 0; k < q.size(); ++k) {
      terms.at(own.to_unit_box, q[k], at_q.data());
      out[k] += polynomial(f, solved, at_q.data());
      for (std::size_t i = 0; i < own.count && !(closest.data()[k] > 0); ++i) {
        if (pairs(own, {}).site(i) == q[k]) site[k] = ids_[own.first + i];
      }
    }
  }

  point gradient(std::size_t f, const solution& solved, const point& q) const {
    const fit& own = fits_[f];
    const site_pairs<N, R> all = pairs(own, {&q, 1});
    scratch<R, 1024> rates(all.sites);
    run_radial(rbf_shape<N, R, true>{parameters.kind, own.inverse_length}, all,
               {rates.data(), &solved.weights[own.first]});
    scratch<R, 256> at_q(terms.size()), derivatives(terms.size());
    terms.at(own.to_unit_box, q, at_q.data());
    point slope{};
    for (std::size_t a = 0; a < N; ++a) {
      R sum = 0;
      for (std::size_t j = 0; j < own.count; ++j) sum += rates.data()[j] * (q[a] - all.panels[panel_index<N>(j, a)]);
      point along{};
      along[a] = 1;
      terms.directional_derivatives(own.to_unit_box, q, at_q.data(), along, derivatives.data());
      slope[a] = sum * own.inverse_length * own.inverse_length + polynomial(f, solved, derivatives.data());
    }
    return slope;
  }

 private:
  static constexpr double min_smoothing = 4e-7;  ///< of a site that may be smoothed, where φ is about 1

  struct fit {
    std::size_t first, count;  ///< its places in `ids_` and in the weights, which are padded with 0
    R inverse_length;
    unit_box_map<R, N> to_unit_box;
  };

  site_pairs<N, R> pairs(const fit& own, std::span<const point> q) const {
    return {&panels_[N * own.first], padded_count(own.count), q};
  }

  R polynomial(std::size_t f, const solution& solved, const R* each_term) const {
    R sum = 0;
    for (std::size_t t = 0; t < terms.size(); ++t) {
      const R& coefficient = solved.coefficients[f * terms.size() + t];
      if (coefficient != 0) sum += coefficient * each_term[t];  // a dropped term may overflow
    }
    return sum;
  }

  std::vector<fit> fits_;
  std::vector<std::uint32_t> ids_;
  std::vector<R> panels_;
};

}  // namespace batten::detail
