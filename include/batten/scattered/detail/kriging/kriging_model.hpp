// Kriging in the caller's terms: their types, their readings at one station, and errors in place of faults.
#pragma once

#include "../../../core/detail/blocks.hpp"
#include "../../../core/detail/measured.hpp"
#include "../../../detail/limits.hpp"
#include "kriging_engine.hpp"
#include "station_list.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T, class V>
class kriging_model {
 public:
  using C = wider_t<T, double>;
  using R = scalar_t<V, C>;
  using S = scalar_t<V, T>;
  using W = work_t<V, C>;
  using site = std::array<T, N>;
  using parameters_type = kriging_parameters<N, R>;
  using engine_type = kriging_engine<N, R, std::conditional_t<has_real_parts<W>, W, R>>;  // kriging refuses the others
  static constexpr const char* name = "kriging";

  engine_type engine;

  /// Takes the sites, the errors and the parameters, and solves nothing yet.
  void set_sites(const site_input<N, T, R>& sites, const measured_input<V, C>& values, parameters_type chosen) {
    check_value_count(sites.size(), values.size(), name);
    const checked_sites<N, T, R> checked(sites, 1, name);
    engine.units = checked.units();
    arrange_sites(checked.view(), values, std::move(chosen));
  }

  /// Call solve() next.
  void set_parameters(parameters_type chosen) {
    stations_.set_noise(chosen.noise());
    engine.set_model(std::move(chosen), stations_.errors());
  }

  const station_list<R>& stations() const { return stations_; }

  template <covariance_choice Covariance>
  static parameters_type parameters_of(const Covariance& shape, const kriging_options& options,
                                       const char* who = name) {
    const trap_guard<R> guard;
    return parameters_type::template from<T>(shape, options, who);
  }

  void build(const site_input<N, T, R>& sites, const measured_input<V, C>& values, parameters_type chosen) {
    const trap_guard<R> guard;
    set_sites(sites, values, std::move(chosen));
    require(solve(read(values).view()));
  }

  /// New errors change the matrix.
  void update(const measured_input<V, C>& values) {
    const trap_guard<R> guard;
    if (!values.has_errors()) return require(set_values(read(values).view()));
    check_value_count(stations_.readings(), values.size(), name);
    std::vector<std::array<R, N>> all(stations_.readings());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = engine.sites()[stations_.station_of(i)];
    kriging_model fresh;
    fresh.engine.units = engine.units;
    fresh.arrange_sites(all, values, engine.parameters());
    require(fresh.solve(fresh.read(values).view()));
    *this = std::move(fresh);
  }

  /// The value of each reading, checked.
  buffer<W> read(const value_input<V, C>& values) const {
    buffer<W> given = repeats<std::uint32_t>(stations_.readings()).template read_values<V, C>(values, name);
    stations_.template check_exact_repeats<W>(given.view(), name);
    check_summed_values<R, W>(given.view(), name);
    return given;
  }

  kriging_fault solve(std::span<const W> readings) {
    const kriging_fault fault = engine.factor();
    return fault == kriging_fault::none ? set_values(readings) : fault;
  }

  bool empty() const { return engine.sites().empty(); }

  /// At most block_size points. `variances` may be null.
  void predict(const site* p, std::size_t count, work_t<V, T>* out, S* variances) const {
    const trap_guard<R> guard;
    small_buffer<std::array<R, N>, 1> q(count);
    small_buffer<W, 1> means(count);
    small_buffer<R, 1> spread(variances == nullptr ? 0 : count);
    for (std::size_t k = 0; k < count; ++k) q.data()[k] = convert<std::array<R, N>>(p[k]);
    engine.predict(q.view(), means.data(), variances == nullptr ? nullptr : spread.data(), name);
    for (std::size_t k = 0; k < count; ++k) out[k] = convert<work_t<V, T>>(means.data()[k]);
    for (std::size_t k = 0; k < spread.view().size(); ++k) variances[k] = static_cast<S>(spread.data()[k]);
  }

  void answer_block(const site* p, std::size_t count, std::size_t /*first*/, work_t<V, T>* out) const {
    predict(p, count, out, nullptr);
  }

  void predict_all(const batch<site, V>& all, S* variances) const {
    const trap_guard<R> guard;
    in_blocks<work_t<V, T>>(all, [&](const site* q, work_t<V, T>* out, std::size_t count, std::size_t first) {
      predict(q, count, out, variances + (first - all.first));
    });
  }

  std::array<V, N> gradient(const site& p) const {
    if (engine.parameters().is_custom())
      refuse(name, "gradient() needs the slope of the covariance, which a custom one doesn't give");
    return without_traps<R>([&] {
      typename engine_type::neighbourhood local(engine);
      const std::array<R, N> q = engine.move_to_query(local, convert<std::array<R, N>>(p), name);
      std::array<W, N> slopes{};
      for (std::size_t j = 0; j < flat_size<W>; ++j) {
        const std::array<R, N> slope = is_finite_point(q)
                                           ? local.equations().gradient(engine.parameters(), local.solution()[j], q)
                                           : convert<std::array<R, N>>(not_a_number<R>());
        for (std::size_t a = 0; a < N; ++a) flat_part(slopes[a], j) = slope[a];
      }
      return convert<std::array<V, N>>(slopes);
    });
  }

  std::vector<S> weights(const site& p) const {
    const trap_guard<R> guard;
    std::vector<R> by_station(stations_.size());
    const auto take = [&](std::size_t s, const R& weight) { by_station[s] = weight; };
    const bool undefined = engine.weights(convert<std::array<R, N>>(p), 0, name, take).undefined;
    std::vector<S> all(stations_.readings(), not_a_number<S>());
    for (std::size_t i = 0; i < all.size() && !undefined; ++i)
      all[i] = static_cast<S>(by_station[stations_.station_of(i)] * stations_.share(i));
    return all;
  }

  S log_likelihood() const {
    return without_traps<R>([&] {
      density_terms<R> terms;
      if (!engine.likelihood(max_sites, terms)) require(kriging_fault::singular);
      if (stations_.has_repeats()) stations_.template add_scatter<W>(readings_, terms);
      return static_cast<S>(terms.log_density());
    });
  }

  std::vector<V> cross_validate() const {
    const trap_guard<R> guard;
    std::vector<left_out<R, W>> each(stations_.size());
    const auto take = [&](std::size_t s, const W& residual, const R& variance) { each[s] = {residual, variance}; };
    if (!engine.leave_one_out(1, take)) require(kriging_fault::singular);
    const std::vector<W> found = stations_.template reading_residuals<W>(readings_, each);
    std::vector<V> residuals(found.size());
    for (std::size_t i = 0; i < found.size(); ++i) residuals[i] = convert<V>(found[i]);
    return residuals;
  }

  S jitter(const site& p) const {
    return without_traps<R>([&] {
      typename engine_type::neighbourhood local(engine);
      engine.move_to_query(local, convert<std::array<R, N>>(p), name);
      return static_cast<S>(local.equations().jitter());
    });
  }

 private:
  /// After a fault nothing has changed.
  kriging_fault set_values(std::span<const W> readings) {
    std::vector<W> kept(readings.begin(), stations_.has_repeats() ? readings.end() : readings.begin());
    const kriging_fault fault = engine.set_values(stations_.template means<W>(readings));
    if (fault == kriging_fault::none) readings_ = std::move(kept);
    return fault;
  }

  static std::vector<R> error_variances(const measured_input<V, C>& values) {
    std::vector<R> all = values.errors(name);
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (!is_finite(all[i]) || all[i] < 0 || all[i] > R(max_squarable)) {
        refuse(name, "a standard error must be from 0 to 1e150, but that of values[", i, "] is ", all[i]);
      }
      all[i] *= all[i];
    }
    return all;
  }

  void arrange_sites(std::span<const std::array<R, N>> sites, const measured_input<V, C>& values,
                     parameters_type chosen) {
    stations_ = station_list<R>(repeats<std::uint32_t>(sites), error_variances(values));
    const std::size_t neighbours = chosen.neighbours_among(stations_.size(), name);
    std::vector<std::array<R, N>> places;
    take_items(sites, stations_.best_readings(), places);
    engine.set_sites(std::move(places), neighbours, convert<W>(convert<V>(chosen.options().trend.mean())));
    set_parameters(std::move(chosen));
  }

  static void require(kriging_fault fault) {
    if (fault != kriging_fault::none) refuse_kriging(name, fault);
  }

  station_list<R> stations_;
  std::vector<W> readings_;  ///< empty unless a station has several: the engine has their means
};

}  // namespace batten::detail
