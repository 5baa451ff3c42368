// The engine of inverse_distance.
//
// Shepard (1968): `f(q) = Σ w[i] z[i] / Σ w[i]`, with `w[i] = |q - x[i]|^-power`. We divide every weight by that of the
// nearest site, so that none overflows.
#pragma once

#include "../../detail/callable.hpp"
#include "../../detail/geometry/kd_tree.hpp"
#include "repeats.hpp"
#include "shepard_kernel.hpp"
#include "weighted_mean.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T, class V>
class shepard_mean {
  using C = wider_t<T, double>;
  using R = wide_t<V, T>;
  using W = work_t<V, T>;
  using Wide = wide_work_t<V, T>;
  using point = std::array<C, N>;
  using site = std::array<T, N>;

 public:
  static constexpr const char* name = "inverse_distance";
  static constexpr double max_power = 1e6;

  void set_sites(const site_input<N, T, C>& sites, std::size_t values, double power, long long neighbours) {
    const trap_guard<C> guard;
    check_value_count(sites.size(), values, name);
    if (!is_finite(power) || power <= 0 || power > max_power)
      refuse(name, "the power must be above 0 and at most 1e6, but is ", power);

    checked_sites<N, T, C> checked(sites, 1, name);
    units_ = checked.rescale();
    repeated_ = repeats<std::uint32_t>(checked.view());
    repeated_.for_each_distinct([&](std::uint32_t i) {
      ids_.push_back(i);
      sites_.push_back(checked.view()[i]);
    });
    power_ = power;
    scale_ = box<C, N>::around_all(sites_).span_scale();
    const std::size_t used = sites_in_use(ids_.size(), neighbours, "number of neighbours", name);
    neighbours_ = used < ids_.size() ? used : 0;
    if (neighbours_ != 0) {
      tree_ = kd_tree<C, N>(sites_);
    } else {
      panels_ = buffer<C>(N * padded_count(sites_.size()));
      write_panels<N, C>(sites_, panels_.data());
      for (C& x : panels_.view()) x *= scale_;
    }
  }

  void set_values(const value_input<V, T>& values) {
    const trap_guard<R> guard;
    const buffer<W> given = repeated_.template read_values<V, T>(values, name);
    check_finite<scalar_t<V, T>, W>(given.view(), "values", error_sink(name), non_finite_remedy);
    buffer<Wide> kept(padded_count(ids_.size()));
    for (std::size_t j = 0; j < kept.size(); ++j) kept[j] = convert<Wide>(given[ids_[min_of(j, ids_.size() - 1)]]);
    if constexpr (real<W>) range_ = range_of<R>(kept.view());
    z_ = std::move(kept);
  }

  bool empty() const { return ids_.empty(); }
  std::size_t site_count() const { return repeated_.sites(); }
  std::size_t sites_per_query() const { return neighbours_ != 0 ? neighbours_ : sites_.size(); }

  void answer_block(const site* p, std::size_t count, std::size_t /*first*/, W* out) const {
    const trap_guard<R> guard;
    workspace work(*this);
    for (std::size_t k = 0; k < count; ++k) {
      out[k] = convert<W>(is_finite_point(p[k]) ? work.mean_at(p[k]) : filled_like(z_[0], not_a_number<R>()));
    }
  }

  /// As in `weighs_sites`.
  template <callable<std::size_t, C> Take>
  bool weigh_sites(const site& p, std::size_t /*index*/, const Take& take) const {
    if (!is_finite_point(p)) return false;
    workspace work(*this);
    const C sum = work.weigh(p, nullptr)[0];
    for (std::size_t j = 0; j < work.count; ++j) take(ids_[work.site_of(j)], C(work.weights.data()[j] / sum));
    return true;
  }

 private:
  /// The workspace of some queries.
  struct workspace {
    const shepard_mean& from;
    std::size_t count = from.sites_per_query();
    scratch<C> weights{padded_count(count)};
    scratch<C> panels{N * padded_count(from.neighbours_)};
    scratch<typename kd_tree<C, N>::neighbour, 1024> found{from.neighbours_};

    explicit workspace(const shepard_mean& engine) : from(engine) {}

    std::size_t site_of(std::size_t j) { return from.neighbours_ != 0 ? found.data()[j].id : j; }

    /// As shepard_kernel, but for any point. Where that declines, the second sum is 0.
    std::array<C, 2> weigh(const site& p, const C* values) {
      const point q = from.units_.applied(convert<point>(p));
      if (from.neighbours_ != 0) {
        from.tree_.nearest(q, found.view());
        for (std::size_t j = 0; j < padded_count(count); ++j) {
          const point& one = from.sites_[site_of(min_of(j, count - 1))];
          for (std::size_t a = 0; a < N; ++a) panels.data()[panel_index<N>(j, a)] = one[a] * from.scale_;
        }
      }
      point scaled = q;
      for (C& x : scaled) x *= from.scale_;
      const C* const sites = from.neighbours_ != 0 ? panels.data() : from.panels_.data();
      const std::array<C, 2> sums =
          run_for<C>(simd::active(), shepard_kernel<N, C>{sites, count, scaled, from.power_, weights.data(), values});
      return sums[0] > 0 ? sums : std::array<C, 2>{weigh_by_logarithms(q), 0};
    }

    /// At a site, very near one, or very far from all: by the logarithms of distances that are never squared.
    BATTEN_NOINLINE C weigh_by_logarithms(const point& q) {
      using std::exp, std::log;
      C* const w = weights.data();
      for (std::size_t j = 0; j < count; ++j) {
        if (from.sites_[site_of(j)] != q) continue;
        for (std::size_t other = 0; other < count; ++other) w[other] = other == j ? 1 : 0;
        return 1;
      }
      C min_log = largest<C>();
      for (std::size_t j = 0; j < count; ++j)
        min_log = min_of(min_log, w[j] = log_distance(from.sites_[site_of(j)], q));
      C sum = 0;
      for (std::size_t j = 0; j < count; ++j) sum += w[j] = exp(C((min_log - w[j]) * from.power_));
      return sum;
    }

    static C log_distance(const point& p, const point& q) {
      using std::log;
      bundle<C, N> difference = convert<bundle<C, N>>(p) - convert<bundle<C, N>>(q);
      const C scale = all_finite(difference) ? 1 : 0.5;
      if (scale < 1) difference = convert<bundle<C, N>>(p) * scale - convert<bundle<C, N>>(q) * scale;
      const C max_part = largest_part<C>(difference);
      return log(max_part) - log(scale) + log(squared_distance(convert<point>(difference / max_part), point{})) / 2;
    }

    Wide mean_at(const site& p) {
      const C* values = nullptr;
      if constexpr (std::same_as<Wide, C>) values = from.neighbours_ == 0 ? from.z_.data() : nullptr;
      const auto [sum, products] = weigh(p, values);
      if constexpr (std::same_as<Wide, C>) {
        if (values != nullptr && products != 0 && is_finite(products))
          return clamp_keeping_nan(C(products / sum), from.range_.lo, from.range_.hi);
      }
      const C inverse_sum = 1 / sum;
      C* const w = weights.data();
      for (std::size_t j = 0; j < count; ++j) w[j] *= inverse_sum;
      return weighted_mean<true, R>(w, count, [&](std::size_t j) -> const Wide& { return from.z_[site_of(j)]; });
    }
  };

  axis_units<C, N> units_;
  repeats<std::uint32_t> repeated_;
  std::vector<std::uint32_t> ids_;  ///< the caller's index of each site that is no repeat
  std::vector<point> sites_;
  buffer<Wide> z_;
  interval<R> range_{};  ///< of real values
  C power_ = 2;
  C scale_ = 1;                 ///< a power of two that brings the sites to a span of about 1
  std::size_t neighbours_ = 0;  ///< 0 for all the sites
  buffer<C> panels_;            ///< for those
  kd_tree<C, N> tree_;          ///< for fewer
};

}  // namespace batten::detail
