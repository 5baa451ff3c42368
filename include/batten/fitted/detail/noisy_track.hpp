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

/// Replaces numbers of those standard errors by the nearest that never decrease, by pooling adjacent violators (Ayer
/// and others, 1955).
template <real R, real T>
void make_ascending(std::span<R> items, std::span<const T> errors) {
  using C = wider_t<R, double>;
  struct pool {
    C mean, weight;
    std::size_t first;
  };
  std::vector<pool> pools;
  for (std::size_t k = 0; k < items.size(); ++k) {
    const C ratio = static_cast<C>(errors[0]) / static_cast<C>(errors[k]);
    pool own{static_cast<C>(items[k]), ratio * ratio, k};
    for (; !pools.empty() && own.mean < pools.back().mean; pools.pop_back()) {
      const pool& before = pools.back();
      const C weight = before.weight + own.weight;
      own = {max_of(own.mean, C(before.mean + (own.mean - before.mean) * (own.weight / weight))), weight, before.first};
    }
    pools.push_back(own);
  }
  for (std::size_t k = items.size(); k-- > 0;) {
    items[k] = static_cast<R>(pools.back().mean);
    if (k == pools.back().first) pools.pop_back();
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
      errors_.push_back(
          min_of(max_of(C(static_cast<C>(errors[i]) * this->scale), C(1024 * epsilon<double>())), C(1e9)));
      add(site_of(i, i + 1));
    }
    if (sites_.size() == 1) halve_only_site();
    const std::size_t tail = closed ? drop_overlap() : fixes.size();
    if (sites_.size() < (closed ? 3 : 2)) {
      refuse(who, "the points are too close together, beside their standard errors, to show ",
             closed ? "a lap" : "a way", ": either nothing moved, or the errors aren't in the units of the points");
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
    bool is_stray = false;  ///< whether it is a site only because it errs sideways

    void include(const site& other) {
      weight += other.weight;
      count += other.count;
      mean = mean + (other.mean - mean) * C(other.weight / weight);
    }

    /// That of one of its fixes.
    C variance() const { return count / weight; }

    /// The fixes of a stop share their errors, so they count as 16 at most. A stray counts as twice as unsure.
    C trust() const { return weight * min_of(C(1), C(16 / count)) / (is_stray ? 4 : 1); }
  };

  /// In standard errors: fewer than one fix in 10,000 lies further from its true place.
  static double reach() { return 3 + std::sqrt(static_cast<double>(N)); }

  static C squared_reach(const site& a, const site& b) {
    return max_of(a.variance(), b.variance()) * static_cast<C>(reach() * reach());
  }

  static bool are_within(const site& a, const site& b, double reaches) {
    return dot(a.mean - b.mean, a.mean - b.mean) < squared_reach(a, b) * static_cast<C>(reaches * reaches);
  }

  site site_of(std::size_t first, std::size_t end) const {
    site all{fixes_[first], 1 / (errors_[first] * errors_[first]), 1, first};
    for (std::size_t i = first + 1; i < end; ++i) all.include(site_of(i, i + 1));
    return all;
  }

  /// A few fixes that stray from a stop, and are followed by one that is back there, belong to it.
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

  /// A short walk may still show its direction.
  void halve_only_site() {
    const site start = site_of(0, fixes_.size() / 2), end = site_of(fixes_.size() / 2, fixes_.size());
    if (!are_within(start, end, 0.5)) sites_ = {start, end};
  }

  /// Drops the last sites of a lap if they are back at its start, or on its first quarter. Returns the first fix of
  /// those.
  std::size_t drop_overlap() {
    std::size_t tail = fixes_.size();
    for (std::size_t ahead = sites_.size() / 4; sites_.size() > 1; sites_.pop_back()) {
      const site& last = sites_.back();
      const auto retraces = [&](std::size_t k) {
        const vector step = sites_[k + 1].mean - sites_[k].mean;
        const C share = dot(last.mean - sites_[k].mean, step) / dot(step, step);
        const vector miss = last.mean - sites_[k].mean - step * min_of(share, C(1));
        return share > 0 && dot(miss, miss) < squared_reach(last, sites_[k]) + dot(step, step) / 64 &&
               dot(last.mean - sites_[sites_.size() - 2].mean, step) > 0;
      };
      if (are_within(last, sites_[0], 1)) {
        sites_[0].include(last);
        ahead = min_of<std::size_t>(ahead, 1);
      } else {
        std::size_t k = min_of(ahead + 1, sites_.size() / 4);
        while (k > 0 && !retraces(k - 1)) --k;
        if (k == 0) break;
        ahead = k;
      }
      tail = last.first;
    }
    return tail;
  }

  /// The way from site k to the next. A fix that errs sideways makes a site of its own, and two long chords. So as far
  /// as the errors explain a chord, it counts only along the track there, unless the track turns back.
  C way_after(std::size_t k) const {
    using std::sqrt;
    const std::size_t n = sites_.size();
    const auto at = [&](std::size_t j) -> const site& {
      return sites_[closed_ ? (j + 3 * n - 3) % n : min_of(j - min_of<std::size_t>(j, 3), n - 1)];
    };
    const vector chord = at(k + 4).mean - at(k + 3).mean;
    const vector track = at(k + 6).mean - at(k + 1).mean;
    C around = 0;
    for (std::size_t j = k + 1; j < k + 6; ++j) around += norm(at(j + 1).mean - at(j).mean);
    if (norm(track) < around * C(0.3)) return norm(chord);
    const C unexplained = sqrt(max_of(C(dot(chord, chord) - 4 * squared_reach(at(k + 3), at(k + 4))), C(0)));
    return max_of(max_of(C(dot(chord, track) / norm(track)), unexplained), C(norm(chord) / 16));
  }

  /// Writes the segments between the sites.
  void smooth() {
    const std::size_t n = sites_.size();
    std::vector<C> gaps(n), variances(n);
    C length = 0, trust = 0;
    for (std::size_t k = 0; k < n; ++k) {
      if (!closed_ && k + 1 == n) break;
      length += gaps[k] = way_after(k);
      site &own = sites_[k], &next = sites_[(k + 1) % n];
      if (gaps[k] < norm(next.mean - own.mean) / 2) {
        own.is_stray = own.is_stray || own.count <= next.count;
        next.is_stray = next.is_stray || next.count <= own.count;
      }
    }
    for (const site& one : sites_) trust += one.trust();
    for (std::size_t k = 0; k < n; ++k) {
      gaps[k] /= length;
      variances[k] = 16 * trust / sites_[k].trust();  // over a length of 1, that is all but straight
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
    constexpr int most_rounds = 64;  // the weights then span more than the errors can
    for (int round = 0; round < most_rounds && weigh_misses(values, variances); ++round) fit();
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
    const C limit = 2 * log(static_cast<C>(fixes_.size())) + 2 * N + 4;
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

  /// How far the fixes of a site, which end before `end`, start before a point along a direction, and how far they end
  /// after it. Those far less sure than the others have no say.
  std::array<C, 2> overhangs(const site& own, std::size_t end, const vector& point, const vector& direction) const {
    std::vector<C> along, errors;
    for (std::size_t i = own.first; i < end; ++i) {
      if (errors_[i] * errors_[i] > 9 * own.variance()) continue;
      along.push_back(dot(fixes_[i] - point, direction));
      errors.push_back(errors_[i]);
    }
    if (along.empty()) return {};
    make_ascending<C, C>(along, errors);
    return {-along.front(), along.back()};
  }

  /// A site is in the middle of its fixes, so the path must go on to the first fix and the last. An open one goes
  /// straight, and a closed one starts within its last segment. Returns whether there is a new first segment.
  bool add_ends(std::size_t tail) {
    auto& all = this->segments;
    const path_segment<C, N> first = all.front(), last = all.back();
    const C least = norm(first.c[1]) / 1000;  // that is worth a segment
    const C before = overhangs(sites_[0], sites_[1].first, first.c[0], first.tangent(0))[0];
    if (!closed_) {
      const C after = overhangs(sites_.back(), tail, last.at(1), last.tangent(1))[1];
      if (after > least) all.push_back({{last.at(1), last.tangent(1) * after, {}, {}}});
      if (before > least)
        all.insert(all.begin(), {{first.c[0] - first.tangent(0) * before, first.tangent(0) * before, {}, {}}});
    } else if (before > least) {
      const C split = max_of(C(1 - before / last.speed(1)), C(0.125));  // some of it must be left
      all.back() = last.part(0, split);
      all.insert(all.begin(), last.part(split, 1));
    }
    return before > least;
  }

  bool closed_;
  vector origin_;
  std::vector<vector> fixes_;  ///< from the origin
  std::vector<C> errors_;
  std::vector<site> sites_;
};

}  // namespace batten::detail
