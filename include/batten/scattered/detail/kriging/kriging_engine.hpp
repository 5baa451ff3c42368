// Kriging of values with one or more real parts: from all the sites, or from the nearest few.
#pragma once

#include "../../../core/detail/search/search_kernel.hpp"
#include "../../../detail/callable.hpp"
#include "../../../detail/geometry/kd_tree.hpp"
#include "../sites.hpp"
#include "kriging_system.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// Faults are returned and not thrown, so that a fit can try models that fail.
template <std::size_t N, real R, has_real_parts W>
class kriging_engine {
  using system = kriging_system<N, R>;
  using duals = std::array<dual_weights<N, R>, flat_size<W>>;

 public:
  using point = std::array<R, N>;

  axis_units<R, N> units;  ///< in which neighbours are found; set it first

  /// The sites are distinct. `known` is the model's known mean as a value. Call set_model() next.
  void set_sites(std::vector<point> sites, std::size_t neighbours, const W& known) {
    known_ = known;
    sites_ = std::move(sites);
    neighbours_ = neighbours < sites_.size() ? neighbours : 0;
    survey_ = box<R, N>::around_all(sites_);
    if (neighbours_ != 0) tree_ = kd_tree<R, N>(units.applied_to_all(sites_));
  }

  /// `errors` is empty, or has one for each site. Call factor() next.
  void set_model(kriging_parameters<N, R> parameters, std::vector<site_error<R>> errors = {}) {
    parameters_ = std::move(parameters);
    errors_ = std::move(errors);
  }

  /// Call set_values() next.
  kriging_fault factor() {
    if (neighbours_ != 0) return kriging_fault::none;
    const flat_directions<N, R> flat = flat_directions_of<N, R>(parameters_.degree(), sites_);
    if (flat.is_exact) return kriging_fault::trend;
    return global_system_.factor(parameters_, sites_, errors_, flat) ? kriging_fault::none : kriging_fault::singular;
  }

  /// After a fault nothing has changed.
  kriging_fault set_values(std::vector<W> z) {
    duals fresh;
    const auto value = [&](std::size_t i) -> const W& { return z[i]; };
    if (neighbours_ == 0 && !solve(global_system_, value, fresh)) return kriging_fault::singular;
    z_ = std::move(z);
    duals_ = std::move(fresh);
    return kriging_fault::none;
  }

  const kriging_parameters<N, R>& parameters() const { return parameters_; }
  std::span<const point> sites() const { return sites_; }
  std::size_t neighbours() const { return neighbours_; }
  const W& known() const { return known_; }
  R jitter() const { return global_system_.jitter(); }

  /// The equations of one query's neighbours. They are kept for the next query, which often has the same.
  class neighbourhood {
   public:
    explicit neighbourhood(const kriging_engine& engine)
        : engine_(engine), flat_finder_(engine.neighbours_ == 0 ? 0 : engine.parameters_.degree(), engine.survey_) {}

    const system& equations() const { return engine_.neighbours_ == 0 ? engine_.global_system_ : local_; }
    const duals& solution() const { return engine_.neighbours_ == 0 ? engine_.duals_ : duals_; }
    std::size_t site(std::size_t i) const { return engine_.neighbours_ == 0 ? i : ids_[i]; }

    /// Moves to a finite q, leaving one site out if asked. False if the equations there are singular.
    bool move_to(const point& q, std::size_t left_out = system::no_site) {
      const std::size_t k = engine_.neighbours_;
      if (k == 0) return true;
      found_.resize(left_out == system::no_site ? k : k + 1);
      engine_.tree_.nearest(engine_.units.applied(q), found_);
      // In order of id, so that the result depends on the set alone.
      fresh_.clear();
      for (const auto& one : found_) {
        if (one.id == left_out || fresh_.size() == k) continue;
        fresh_.push_back(one.id);
        for (std::size_t i = fresh_.size() - 1; i > 0 && fresh_[i] < fresh_[i - 1]; --i) {
          std::swap(fresh_[i], fresh_[i - 1]);
        }
      }
      if (fresh_ != ids_) take_items(engine_.sites_, fresh_, points_);
      const bool has_new_trend = flat_finder_.find(points_, &q);
      if (fresh_ == ids_ && !has_new_trend) return true;
      ids_.swap(fresh_);
      take_items(engine_.errors_, ids_, errors_);
      const auto value = [&](std::size_t i) -> const W& { return engine_.z_[ids_[i]]; };
      return local_.factor(engine_.parameters_, points_, errors_, flat_finder_.found()) &&
             engine_.solve(local_, value, duals_);
    }

    /// `variances` may be null.
    void predict(std::span<const point> q, W* means, R* variances) const {
      small_buffer<R, 1> part(q.size());
      small_buffer<std::size_t, 1> sites(q.size());
      std::size_t* const own = sites.data();
      for (std::size_t p = 0; p < flat_size<W>; ++p) {
        equations().means(engine_.parameters_, solution()[p], q, part.data(), own);
        for (std::size_t k = 0; k < q.size(); ++k) flat_part(means[k], p) = part.data()[k];
      }
      if (variances != nullptr) equations().variances(engine_.parameters_, q, variances);
      for (std::size_t k = 0; k < q.size(); ++k) {
        const bool undefined = !engine_.parameters_.is_defined_at(q[k]);
        if (!undefined && own[k] == system::no_site) continue;
        means[k] = undefined ? convert<W>(not_a_number<R>()) : engine_.z_[site(own[k])];
        if (variances != nullptr) variances[k] = undefined ? not_a_number<R>() : R(0);
      }
    }

   private:
    const kriging_engine& engine_;
    std::vector<typename kd_tree<R, N>::neighbour> found_;
    std::vector<std::uint32_t> ids_, fresh_;
    std::vector<point> points_;
    std::vector<site_error<R>> errors_;
    flat_direction_finder<N, R> flat_finder_;
    system local_;
    duals duals_;
  };

  void predict(std::span<const point> q, W* means, R* variances, const char* who) const {
    neighbourhood local(*this);
    if (neighbours_ == 0) return local.predict(q, means, variances);
    for (std::size_t k = 0; k < q.size(); ++k) {
      const point at = move_to_query(local, q[k], who);
      local.predict({&at, 1}, means + k, variances == nullptr ? nullptr : variances + k);
    }
  }

  /// Returns q, or NaN if it has no neighbours.
  point move_to_query(neighbourhood& local, const point& q, const char* who) const {
    const bool finite = is_finite_point(q);
    if (!local.move_to(finite ? q : sites_[0])) refuse_kriging(who, kriging_fault::singular);
    return finite || neighbours_ == 0 ? q : convert<point>(not_a_number<R>());
  }

  struct weights_status {
    bool undefined;  ///< as at a NaN
    R jitter;
  };

  /// Calls `take(site, weight)` with the weight of each site that counts in the mean at q, or in one dimension a
  /// derivative of it.
  template <callable<std::size_t, R> Take>
  weights_status weights(const point& q, int order, const char* who, const Take& take) const {
    neighbourhood local(*this);
    const point at = move_to_query(local, q, who);
    const system& equations = local.equations();
    scratch<R> found(equations.padded());
    equations.weights(parameters_, at, order, found.data());
    for (std::size_t i = 0; i < equations.size(); ++i) take(local.site(i), found.data()[i]);
    return {!parameters_.is_defined_at(at), equations.jitter()};
  }

  /// Calls `take(i, value less its prediction from the others, the variance of that)` for every `step`-th site.
  template <callable<std::size_t, W, R> Take>
  bool leave_one_out(std::size_t step, const Take& take) const {
    if (neighbours_ == 0) {
      const std::vector<R> precisions = global_system_.precisions();
      for (std::size_t i = 0; i < sites_.size(); i += step) {
        W residual{};
        for (std::size_t p = 0; p < flat_size<W>; ++p) flat_part(residual, p) = duals_[p].alpha[i] / precisions[i];
        take(i, residual, R(1 / precisions[i]));
      }
      return true;
    }
    neighbourhood local(*this);
    for (std::size_t i = 0; i < sites_.size(); i += step) {
      W mean{};
      R variance = 0;
      if (!local.move_to(sites_[i], i)) return false;
      local.predict({&sites_[i], 1}, &mean, &variance);
      const R min_variance = epsilon<R>() * parameters_.at_zero(sites_[i]);
      take(i, W(z_[i] - mean),
           max_of(R(variance + error_at<R>(errors_, i).with_noise(parameters_.noise())), min_variance));
    }
    return true;
  }

  /// With neighbours, the product of each site's density given its own: of about `max_count` sites, if there are more.
  bool likelihood(std::size_t max_count, density_terms<R>& terms) const {
    using std::log;
    terms = {};
    if (neighbours_ == 0) {
      terms = {static_cast<R>(flat_size<W> * sites_.size()),
               static_cast<R>(flat_size<W>) * global_system_.factored().log_determinant(), 0};
      for (const dual_weights<N, R>& dual : duals_) terms.quadratic_form += dual.quadratic_form;
      return true;
    }
    return leave_one_out(
        (sites_.size() - 1) / max_count + 1, [&](std::size_t /*i*/, const W& residual, const R& variance) {
          for (std::size_t p = 0; p < flat_size<W>; ++p) {
            terms = {terms.count + 1, terms.log_determinant + log(variance),
                     terms.quadratic_form + flat_part(residual, p) * flat_part(residual, p) / variance};
          }
        });
  }

 private:
  template <callable<std::size_t> Value>
  bool solve(const system& equations, const Value& z, duals& out) const {
    for (std::size_t p = 0; p < flat_size<W>; ++p) {
      const auto part = [&](std::size_t i) { return flat_part(z(i), p); };
      if (!equations.solve(part, flat_part(known_, p), out[p])) return false;
    }
    return true;
  }

  kriging_parameters<N, R> parameters_;
  std::vector<point> sites_;
  box<R, N> survey_{};
  std::vector<site_error<R>> errors_;
  std::vector<W> z_;
  W known_{};
  std::size_t neighbours_ = 0;  ///< 0 for all the sites
  kd_tree<R, N> tree_;
  system global_system_;
  duals duals_;
};

}  // namespace batten::detail
