// A smooth path near noisy fixes.
//
// 1. Fixes in a row that lie within a few errors of each other become one site, their mean. So a stop is one site, and
//    the chords between sites measure the way travelled, and not the noise.
// 2. Each coordinate is a smoothing spline over those chords. It starts nearly straight. Wherever the residuals of a
//    run of sites add up to more than their errors explain, those sites get more weight, until no run does (Davies and
//    Meise, 2008). So a straight stays smooth while a corner is followed.
#pragma once

#include "path_shape.hpp"
#include "smoothed_sites.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Replaces numbers by the nearest that never decrease, by pooling adjacent violators (Ayer and others, 1955).
template <real C>
void make_ascending(std::span<C> items) {
  std::vector<std::size_t> starts;  // of the pools, whose means stand in their first places
  for (std::size_t end = 1; end <= items.size(); ++end) {
    std::size_t own = end - 1;
    for (; !starts.empty() && items[own] < items[starts.back()]; starts.pop_back()) {
      C& before = items[starts.back()];
      before += (items[own] - before) * static_cast<C>(end - own) / static_cast<C>(end - starts.back());
      own = starts.back();
    }
    starts.push_back(own);
  }
  for (std::size_t k = 1, next = 1; k < items.size(); ++k) {
    if (next < starts.size() && starts[next] == k) {
      ++next;
    } else {
      items[k] = items[k - 1];
    }
  }
}

/// Its `starts` has the segment that starts at each fix's site.
template <std::size_t N, real T>
class noisy_track : public path_segments<N, T> {
  using C = wider_t<T, double>;
  using vector = bundle<C, N>;

 public:
  /// The fixes are finite, and their errors positive.
  noisy_track(std::span<const std::array<T, N>> fixes, std::span<const T> errors, bool closed, const char* who)
      : closed_(closed) {
    this->set_scale(fixes);
    origin_ = convert<vector>(fixes[0]) * this->scale;
    for (std::size_t i = 0; i < fixes.size(); ++i) {
      fixes_.push_back(convert<vector>(fixes[i]) * this->scale - origin_);
      const C error = min_of(max_of(C(static_cast<C>(errors[i]) * this->scale), C(1024 * epsilon<double>())), C(1e6));
      add({fixes_.back(), 1 / (error * error), 1, i});
    }
    std::size_t tail = fixes.size();  // the fixes from here on are back at the first site
    for (; closed && sites_.size() > 1 && are_within(sites_.back(), sites_[0], 1); sites_.pop_back()) {
      tail = sites_.back().first;
      sites_[0].include(sites_.back());
    }
    if (sites_.size() < (closed ? 3 : 2)) {
      refuse(who, "needs points at ", closed ? 3 : 2, " or more places that are over ", reach(),
             " standard errors apart, but they are at ", sites_.size(),
             "; check that the errors are in the units of the points");
    }
    smooth();
    const bool starts_early = add_ends(tail);
    for (std::size_t k = 0; k < sites_.size(); ++k) {
      this->starts.resize(k + 1 < sites_.size() ? sites_[k + 1].first : tail,
                          static_cast<std::uint32_t>(k + (starts_early ? 1 : 0)));
    }
    this->starts.resize(fixes.size(), static_cast<std::uint32_t>(this->segments.size() - 1));
    for (auto& segment : this->segments) segment.c[0] = segment.c[0] + origin_;
    this->add_last_segment(closed);
  }

 private:
  struct site {
    vector mean;
    C weight, count;
    std::size_t first;

    void include(const site& other) {
      weight += other.weight;
      count += other.count;
      mean = mean + (other.mean - mean) * C(other.weight / weight);
    }

    /// The fixes of a stop share their errors, so they count as 16 at most.
    C trust() const { return weight * min_of(C(1), C(16 / count)); }
  };

  /// In standard errors: fewer than one fix in 10,000 lies further from its true place.
  static double reach() { return 3 + std::sqrt(static_cast<double>(N)); }

  static bool are_within(const site& a, const site& b, int reaches) {
    const C variance = max_of(C(a.count / a.weight), C(b.count / b.weight));
    return dot(a.mean - b.mean, a.mean - b.mean) < variance * static_cast<C>(reach() * reach() * reaches * reaches);
  }

  void add(site latest) {
    for (std::size_t n = sites_.size(); n > 0; n = sites_.size()) {
      const site& before = sites_[n - 1];
      const bool was_stray = n > 1 && 4 * before.count <= sites_[n - 2].count && are_within(latest, sites_[n - 2], 1) &&
                             are_within(before, sites_[n - 2], 2);
      if (!was_stray && !are_within(latest, before, 1)) break;
      latest.include(before);
      latest.first = before.first;
      sites_.pop_back();
    }
    sites_.push_back(latest);
  }

  /// Writes the segments between the sites.
  void smooth() {
    const std::size_t n = sites_.size();
    std::vector<C> gaps(n), variances(n);
    C length = 0, trust = 0;
    for (std::size_t k = 0; k < n; ++k) {
      if (closed_ || k + 1 < n) gaps[k] = norm(sites_[(k + 1) % n].mean - sites_[k].mean);
      length += gaps[k];
      trust += sites_[k].trust();
    }
    for (std::size_t k = 0; k < n; ++k) {
      gaps[k] /= length;
      variances[k] = 16 * trust / sites_[k].trust();
    }

    std::vector<vector> values(n), slopes(n);
    const auto fit = [&] {
      std::vector<C> y(n), found(4 * n);
      for (std::size_t axis = 0; axis < N; ++axis) {
        for (std::size_t k = 0; k < n; ++k) y[k] = sites_[k].mean.part[axis] / length;
        smooth_sites<C>({gaps, y, variances}, 1, found.data());
        for (std::size_t k = 0; k < n; ++k) {
          values[k].part[axis] = found[4 * k] * length;
          slopes[k].part[axis] = found[4 * k + 1] * length;
        }
      }
    };
    fit();
    for (int round = 0; round < 64 && weigh_misses(values, variances); ++round) fit();
    // So far the path misses by as much as can't be told from noise, which is more than the best fit does.
    for (C& variance : variances) variance /= 4;
    fit();

    this->segments.resize(closed_ ? n : n - 1);
    for (std::size_t k = 0; k < this->segments.size(); ++k) {
      const std::size_t next = (k + 1) % n;
      write_piece<3>(this->segments[k].c, values[k], vector(values[next] - values[k]), vector(slopes[k] * gaps[k]),
                     vector(slopes[next] * gaps[k]), C(1));
    }
  }

  /// Tries runs of 1, 2, 4 and so on sites, each half over the one before. False if none misses.
  bool weigh_misses(std::span<const vector> values, std::span<C> variances) const {
    using std::log;
    const std::size_t n = sites_.size();
    const C limit = 2 * log(static_cast<C>(n)) + 2 * N + 4;
    std::vector<bool> misses(n);
    bool any = false;
    for (std::size_t width = 1; width < 2 * n; width *= 2) {
      for (std::size_t first = 0; first < n; first += (width + 1) / 2) {
        const std::size_t end = closed_ && width < n ? first + width : min_of(first + width, n);
        vector sum{};
        C trust = 0;
        for (std::size_t j = first; j < end; ++j) {
          const std::size_t k = j < n ? j : j - n;
          sum = sum + (sites_[k].mean - values[k]) * sites_[k].trust();
          trust += sites_[k].trust();
        }
        if (!(dot(sum, sum) > limit * trust)) continue;
        any = true;
        for (std::size_t j = first; j < end; ++j) misses[j < n ? j : j - n] = true;
      }
    }
    for (std::size_t k = 0; k < n; ++k) variances[k] /= misses[k] ? 4 : 1;
    return any;
  }

  /// How far the fixes from `first` to `end` start before a point along a direction, and how far they end after it.
  std::array<C, 2> overhangs(std::size_t first, std::size_t end, const vector& point, const vector& direction) const {
    std::vector<C> along;
    for (std::size_t i = first; i < end; ++i) along.push_back(dot(fixes_[i] - point, direction));
    make_ascending<C>(along);
    return {-along.front(), along.back()};
  }

  /// A site is in the middle of its fixes, so the path must go on to the first fix and the last. An open one goes
  /// straight, and a closed one starts within its last segment. Returns whether there is a new first segment.
  bool add_ends(std::size_t tail) {
    auto& all = this->segments;
    const path_segment<C, N> first = all.front(), last = all.back();
    const C least = norm(first.c[1]) / 1000;
    const C before = overhangs(0, sites_[1].first, first.c[0], first.tangent(0))[0];
    if (!closed_) {
      const C after = overhangs(sites_.back().first, tail, last.at(1), last.tangent(1))[1];
      if (after > least) all.push_back({{last.at(1), last.tangent(1) * after, {}, {}}});
      if (before > least)
        all.insert(all.begin(), {{first.c[0] - first.tangent(0) * before, first.tangent(0) * before, {}, {}}});
    } else if (before > least) {
      const C split = max_of(C(1 - before / last.speed(1)), C(0.125));
      all.back() = last.part(0, split);
      all.insert(all.begin(), last.part(split, 1));
    }
    return before > least;
  }

  bool closed_;
  vector origin_;
  std::vector<vector> fixes_;  ///< from the origin
  std::vector<site> sites_;
};

}  // namespace batten::detail
