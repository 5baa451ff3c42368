// The factors of a scattered interpolant: a few weights on its sites in each row.
#pragma once

#include "../../detail/sort.hpp"
#include "factor_matrix.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace batten::detail {

/// An interpolant of scattered sites.
template <class F>
concept scattered_field = requires(const F& f) { engine_of(f).empty(); };

/// One that has factors.
template <class F>
concept has_site_weights = weighs_sites<std::remove_cvref_t<decltype(engine_of(std::declval<const F&>()))>>;

/// An engine whose rows may be long gives their length as `sites_per_query()`, so that the limit is checked at once.
template <real T>
class site_matrix {
 public:
  site_matrix() = default;

  template <has_site_weights F, sized_range In>
  site_matrix(const F& f, In& points, const char* who) : starts_(1) {
    using site = std::array<typename F::coordinate_type, F::dimension>;
    const auto& engine = engine_of(f);
    const trap_guard<wider_t<T, double>> guard;
    if constexpr (requires { engine.rule(); }) require_linear_rule(engine.rule(), who);
    std::size_t width = 1;  // of a row, or less
    if constexpr (requires { engine.sites_per_query(); }) width = engine.sites_per_query();
    if (size_of(points) > max_weights / width) refuse_size(who);
    cols_ = engine.site_count();
    starts_.reserve(size_of(points) + 1);
    weights_.reserve(size_of(points) * width);
    sites_.reserve(size_of(points) * width);
    site_weights<wider_t<typename F::coordinate_type, double>> weights;
    for (const item_t<In>& p : points) {
      weights.clear();
      if (!weights_of(f, convert<typename readable_as<site, item_t<In>>::type>(p), rows(), weights)) {
        append(not_a_number<T>(), 0, who);
      }
      for (const auto& [weight, i] : weights) {
        if (static_cast<T>(weight) != 0) append(static_cast<T>(weight), i, who);
      }
      starts_.push_back(static_cast<std::uint32_t>(sites_.size()));
    }
  }

  bool empty() const { return starts_.empty(); }
  std::size_t rows() const { return starts_.size() - 1; }
  std::size_t cols() const { return cols_; }

  void apply(const T* y, T* out) const {
    for (std::size_t i = 0; i < rows(); ++i) {
      C sum = 0;
      for (std::size_t k = starts_[i]; k < starts_[i + 1]; ++k) {
        sum += static_cast<C>(weights_[k]) * static_cast<C>(y[sites_[k]]);
      }
      out[i] = static_cast<T>(sum);
    }
  }

  /// The sum of the rows from `first` on, each times its item of v.
  void apply_transposed(std::size_t first, std::span<const T> v, T* out) const {
    std::vector<C> sums(cols_);
    for (std::size_t i = 0; i < v.size(); ++i) {
      for (std::size_t k = starts_[first + i]; k < starts_[first + i + 1]; ++k) {
        sums[sites_[k]] += static_cast<C>(weights_[k]) * static_cast<C>(v[i]);
      }
    }
    for (std::size_t j = 0; j < cols_; ++j) out[j] = static_cast<T>(sums[j]);
  }

  void add_entries(std::size_t i, row_entries<T>& row) const {
    for (std::size_t k = starts_[i]; k < starts_[i + 1]; ++k) row.push_back({weights_[k], sites_[k]});
  }

 private:
  using C = wider_t<T, double>;

  void append(const T& weight, std::uint32_t site, const char* who) {
    if (sites_.size() == max_weights) refuse_size(who);
    weights_.push_back(weight);
    sites_.push_back(site);
  }

  [[noreturn]] static void refuse_size(const char* who) {
    refuse(who, "the rows have more than the limit of ", max_weights,
           " weights; split the points, or use fewer neighbours");
  }

  // Compressed sparse rows.
  std::vector<std::uint32_t> starts_;
  std::vector<T> weights_;
  std::vector<std::uint32_t> sites_;
  std::size_t cols_ = 0;
};

/// One or the other.
template <real T>
struct any_factors {
  factor_matrix<T> of_axes;
  site_matrix<T> of_sites;

  template <class Fn>
  auto visit(const Fn& fn) const {
    if (of_axes.empty() && of_sites.empty()) refuse_empty("factors");
    return of_sites.empty() ? fn(of_axes) : fn(of_sites);
  }

  /// Makes `row` the entries of row i that aren't 0, by ascending column.
  const row_entries<T>& read_row(std::size_t i, row_entries<T>& row) const {
    row.clear();
    visit([&](const auto& matrix) { matrix.add_entries(i, row); });
    std::size_t sorted = 1;
    while (sorted < row.size() && row[sorted - 1].site <= row[sorted].site) ++sorted;
    if (sorted < row.size()) stable_sort(row, [](const auto& a, const auto& b) { return a.site < b.site; });
    std::size_t kept = 0;
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (k + 1 < row.size() && row[k + 1].site == row[k].site) {
        row[k + 1].weight += row[k].weight;
      } else if (is_nan(row[k].weight) || static_cast<T>(row[k].weight) != 0) {
        row[kept++] = row[k];
      }
    }
    row.resize(kept);
    return row;
  }
};

}  // namespace batten::detail
