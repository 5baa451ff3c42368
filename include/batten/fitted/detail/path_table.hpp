// The engine of spline_path. Its knots are the arc lengths at which its arc pieces start.
#pragma once

#include "../../core/detail/curve_data.hpp"
#include "../../core/detail/query_block.hpp"
#include "../../core/detail/value/running_sum.hpp"
#include "../../detail/limits.hpp"
#include "arc_table.hpp"
#include "noisy_track.hpp"
#include "path_kernel.hpp"
#include "path_search.hpp"
#include "path_shape.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N, real T>
class path_table : public curve_data<T, std::array<T, N>> {
  using C = wider_t<T, double>;
  using point = std::array<T, N>;
  using vector = bundle<C, N>;

 public:
  using W = work_t<point, T>;
  static constexpr int highest_order = 1;

  std::vector<T> stations;

  void build(path_segments<N, T>& shape, bool closed, const outside_for<double_parameter>& outside_rule) {
    scale_ = shape.scale;
    segments_ = std::move(shape.segments);
    measure();
    for (const std::uint32_t segment : shape.starts) stations.push_back(start_of(segment));
    nearest_ = path_search<C, N>(segments_);
    set_path_rule(outside_rule, closed);
  }

  /// After that, for points that the path only passes near: each gets the nearest place within a segment of its site.
  void place_stations(std::span<const point> points, std::span<const T> errors, std::span<const std::uint32_t> starts) {
    const std::size_t last = segments_.size() - 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const std::size_t own = starts[i];
      stations[i] = nearest_between(convert<vector>(points[i]), {own - min_of<std::size_t>(own, 1), 0},
                                    {min_of(own + 1, last), 0})[0];
    }
    make_ascending<T>(stations, errors);
  }

  BATTEN_INLINE W value_in(std::size_t i, const T& s) const {
    const path_position<C> at = position_in(i, s);
    return convert<W>(segments_[at.segment].at(at.t) * unit_);
  }
  BATTEN_INLINE W value_inside(const T& s) const { return value_in(this->search.view().find(s), s); }

  BATTEN_INLINE bool quick_value(const T& s, W& value) const {
    if (!this->search.covers(s)) return false;
    value = value_inside(s);
    return true;
  }

  /// No rule asks for more than the value and the tangent, in the domain.
  W formula(const T& s, int order) const { return order == 0 ? value_inside(s) : tangent(s); }

  template <bool Derivative>
  void formula_block(const query_block<T>& block, W* out, int /*order*/) const {
    std::uint32_t index[block_size];
    find_block(block.level, this->search.view(), block.q, index,
               machine_real<T> ? padded_count(block.count) : block.count);
    if constexpr (machine_real<T>) {
      double t[block_size];
      run_at(block.level, path_kernel<N, T>{this->search.view().x, pieces_.data(), segments_.data(), scale_, unit_,
                                            block.q, index, t, out, block.count});
    } else {
      for (std::size_t k = 0; k < block.count; ++k) out[k] = value_in(index[k], block.q[k]);
    }
  }

  /// As curve_data::checked_place, with messages that speak of a path.
  placement<T> checked_place(const T& s, std::size_t index) const {
    const placement<T> where = place(this->knots(), this->rule.left, this->rule.right, s);
    if (where.rule != outside_kind::error) return where;
    constexpr const char* remedy =
        "; pass outside::hold or outside::linear to allow it, or close the path with ends::periodic";
    const T& length = this->knots().back();
    if (index == single_query)
      fail(failure::out_of_domain, this->name, "s = ", s, " is off the path, whose length is ", length, remedy);
    fail(failure::out_of_domain, this->name, "s[", index, "] = ", s, " is off the path, whose length is ", length,
         remedy);
  }

  W tangent(const T& s) const {
    return without_traps<C>([&] {
      const placement<T> where = this->checked_place(s, single_query);
      const path_position<C> at = position_of(where);
      return convert<W>(segments_[at.segment].tangent(at.t));
    });
  }

  T curvature(const T& s) const {
    return without_traps<C>([&] {
      const placement<T> where = this->checked_place(s, single_query);
      const path_position<C> at = position_of(where);
      return where.rule == outside_kind::linear ? T(0) : static_cast<T>(segments_[at.segment].curvature(at.t) * scale_);
    });
  }

  /// The arc length and the distance.
  std::array<T, 2> closest(const point& given) const {
    static_cast<void>(this->knots());
    const auto q = convert<vector>(given);
    if (!all_finite(q)) return {not_a_number<T>(), not_a_number<T>()};
    return nearest_between(q, {0, 0}, {segments_.size() - 1, 0});
  }

  /// The same among the arc lengths from one to another.
  std::array<T, 2> closest(const point& given, const T& from, const T& to) const {
    const T length = this->knots().back();
    const bool closed = this->rule.left == outside_kind::wrap;
    const T lo = closed || this->rule.left == outside_kind::linear ? from : max_of(from, T(0));
    const T hi = closed || this->rule.right == outside_kind::linear ? to : min_of(to, length);
    if (is_nan(from) || is_nan(to) || lo > hi || (lo == hi && !is_finite(lo))) {
      refuse(this->name, "the range from s = ", from, " to ", to, " holds none of the path, whose length is ", length);
    }
    const auto q = convert<vector>(given);
    std::array<T, 2> best{not_a_number<T>(), not_a_number<T>()};
    if (!all_finite(q)) return best;
    const auto consider = [&](const T& s, const T& distance) {
      if (is_nan(best[0]) || distance < best[1]) best = {min_of(max_of(s, lo), hi), distance};
    };
    const auto search_lap = [&](const T& start, const T& a, const T& b) {
      if (a > length || b < 0) return;
      const auto [s, distance] = nearest_between(q, position_at(max_of(a, T(0))), position_at(min_of(b, length)));
      consider(start + s, distance);
    };
    if (closed) {
      const T first = is_finite(lo) ? lo : min_of(T(hi - length), T(0));
      const T phase = reduce_by_period(T(0), length, first).at;
      const T end = phase + min_of(T(hi - first), length);
      search_lap(first - phase, phase, end);
      search_lap(first - phase + length, 0, end - length);
      return best;
    }
    search_lap(0, lo, hi);
    for (const bool above : {false, true}) {
      const T end = above ? length : T(0);
      if (above ? hi <= end : lo >= end) continue;
      const path_position<C> at = position_at(end);
      const vector away = q - segments_[at.segment].at(at.t) * unit_;
      const vector direction = segments_[at.segment].tangent(at.t);
      const C ahead = above ? max_of(dot(away, direction), C(0)) : min_of(dot(away, direction), C(0));
      const C along = min_of(max_of(ahead, C(static_cast<C>(lo) - static_cast<C>(end))),
                             C(static_cast<C>(hi) - static_cast<C>(end)));
      consider(end + static_cast<T>(along), static_cast<T>(norm(away - direction * along)));
    }
    return best;
  }

 private:
  const T& start_of(std::size_t segment) const { return this->knots()[first_piece_[segment]]; }

  std::array<T, 2> nearest_between(const vector& q, const path_position<C>& first, const path_position<C>& last) const {
    const std::span<const T> s = this->knots();
    // So far away, only the direction counts.
    const C size = largest_part<C>(q);
    const vector scaled = size * scale_ < max_cubable ? q * scale_ : q / size * C(max_cubable);
    const path_position<C> at = nearest_.nearest(segments_, scaled, first, last);
    const auto distance = static_cast<T>(norm(segments_[at.segment].at(at.t) * unit_ - q));

    std::size_t i = first_piece_[at.segment];
    if (pieces_[i].segment != at.segment) return {s[i], distance};  // it is too short to have a length in T
    while (i + 1 < s.size() && pieces_[i + 1].segment == at.segment && pieces_[i + 1].t[0] <= at.t) ++i;
    if (i + 1 == s.size()) return {s[i], distance};
    const C fraction = bracketed_root<arc_piece<C>::degree>(pieces_[i].t, 0, at.t, C(0), C(1), true);
    return {min_of(static_cast<T>(static_cast<C>(s[i]) + fraction * gap_after<C>(s, i)), s[i + 1]), distance};
  }

  BATTEN_INLINE path_position<C> position_in(std::size_t i, const T& s) const {
    const arc_piece<C>& piece = pieces_[i];
    const C offset = (static_cast<C>(s) - static_cast<C>(this->search.view().x[i])) * scale_;
    return {piece.segment, piece.parameter(offset * piece.inverse_length)};
  }

  path_position<C> position_of(const placement<T>& where) const {
    if (where.rule == outside_kind::nan) return {0, not_a_number<C>()};
    return position_at(where.at);
  }

  path_position<C> position_at(const T& s) const { return position_in(this->search.find_clamped(s), s); }

  /// Each piece is stretched onto its two knots as T rounds them, and left out if they are one.
  void measure() {
    const arc_measurer<C, N> measurer;
    unit_ = 1 / scale_;
    std::vector<T> s{T(0)};
    running_sum<C, C> total(0);
    for (std::uint32_t j = 0; j < segments_.size(); ++j) {
      first_piece_.push_back(static_cast<std::uint32_t>(pieces_.size()));
      if (j + 1 == segments_.size()) break;
      measurer.measure(segments_[j], [&](const C* t, const C& length) {
        total.add(length);
        const auto end = static_cast<T>(total.total() * unit_);
        if (!is_finite(end)) refuse(this->name, "its length overflows its type; use larger units, or a wider type");
        const C rounded = (static_cast<C>(end) - static_cast<C>(s.back())) * scale_;
        if (!(rounded > smallest_normal<C>())) return;
        if (s.size() == max_knots) refuse(this->name, "it needs more than the limit of ", max_knots, " pieces");
        pieces_.push_back({{}, 1 / rounded, j});
        copy_items(t, arc_piece<C>::degree + 1, pieces_.back().t);
        if (first_piece_.back() + 1 == pieces_.size()) pieces_.back().t[0] = 0;  // so that the point is met
        s.push_back(end);
      });
    }
    if (pieces_.empty()) refuse(this->name, "its length is lost in the rounding of its points; subtract an offset");
    pieces_.push_back({{}, 0, static_cast<std::uint32_t>(segments_.size() - 1)});
    pieces_.shrink_to_fit();
    this->search.adopt(s, false, false);
  }

  void set_path_rule(const outside_for<double_parameter>& given, bool closed) {
    const outside_kind sides[] = {left_of(given).kind, right_of(given).kind};
    for (const outside_kind kind : sides) {
      if (closed && kind != outside_kind::error && kind != outside_kind::wrap) {
        refuse(this->name, "on a closed path s wraps, so it takes no outside rule but outside::wrap");
      }
      if (!closed && (kind == outside_kind::fill || kind > outside_kind::linear)) {
        refuse(this->name, "the rule of an open path must be outside::error, nan, hold or linear; ends::periodic ",
               "closes it");
      }
    }
    this->set_rule(closed ? outside::wrap : given, W{});
  }

  C scale_ = 1, unit_ = 1;  ///< see path_shape; and its inverse
  std::vector<path_segment<C, N>> segments_;
  std::vector<arc_piece<C>> pieces_;        ///< one for each knot
  std::vector<std::uint32_t> first_piece_;  ///< of each segment
  path_search<C, N> nearest_;
};

}  // namespace batten::detail
