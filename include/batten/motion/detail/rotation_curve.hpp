// The base of slerp and rotation_spline. On each interval the rotation is `q[i] exp(θ)`, with θ a polynomial.
#pragma once

#include "../../core/detail/blocks.hpp"
#include "../../core/detail/curve_data.hpp"
#include "../../core/detail/query.hpp"
#include "../../detail/simd/pack_loop.hpp"
#include "../../piecewise/detail/piece.hpp"
#include "quaternion_types.hpp"
#include "spline_velocities.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace batten::detail {

template <int Degree, real T, class Given>
class rotation_curve {
  using Q = typename checked_quaternion<Given>::type;
  using R = wider_t<T, component_t<Q>>;
  using C = wider_t<R, double>;
  using vector = space_vector<C>;

 public:
  using coordinate_type = T;
  using value_type = Q;

  /// The rotation at t, of length 1.
  template <argument_for<T> Time = T>
  [[nodiscard]] Q operator()(const Time& t) const {
    const T at = plain_cast<T>(t);
    if (state_.search.covers(at)) return value_in(state_.search.view().find(at), at);
    return without_traps<C>([&] { return under_rule(at, single_query); });
  }

  /// The rotations at many times, in any order. `out` has their number. After an error its contents are unspecified.
  template <sized_range In = std::initializer_list<T>, output_for<Q> Out>
  void evaluate(In&& times, Out&& out) const {
    as_spans<T, T, Q>(times, out, state_.name, [this](const batch<T, Q>& all) { batch_values(all); });
  }

  template <sized_range In = std::initializer_list<T>>
  [[nodiscard]] std::vector<Q> evaluate(In&& times) const {
    return evaluated(*this, times, size_of(times));
  }

  /// In the body's frame, in radians for each unit of t. At a sample it is that of the interval that starts there.
  template <argument_for<T> Time = T>
  [[nodiscard]] std::array<R, 3> angular_velocity(const Time& t) const {
    return without_traps<C>([&] { return convert<std::array<R, 3>>(velocity_at(plain_cast<T>(t))); });
  }

  /// New rotations at the same times, in the order in which those were given. After an error nothing has changed.
  void update(const input<Given>& given) {
    const std::span<const T> t = knots();
    const trap_guard<C> guard;
    check_same_size(t.size(), given.size(), "q", error_sink(state_.name));
    buffer<Given> samples(t.size());
    given.read(samples.view(), "q", error_sink(state_.name));
    buffer<piece> made(t.size());
    for (std::size_t k = 0; k < t.size(); ++k) {
      made[state_.search.sample_at(k)].start =
          state_.type.normalised(convert<Q>(samples[k]), state_.name, "q[", k, "]");
    }
    const std::vector<vector> turns = align(made.view(), state_.search.descending());
    std::vector<vector> velocities;
    if constexpr (Degree == 3) velocities = spline_velocities<T, C>(t, turns, state_.name);
    for (std::size_t i = 0; i < t.size(); ++i) {
      const std::size_t j = min_of(i, t.size() - 2);  // the last piece goes on at the end's velocity
      const C gap = gap_after<C>(t, j);
      vector c[4] = {{}, turns[j], {}, {}};
      if (Degree == 3 && i == j) {
        write_piece<3>(c, vector{}, turns[i], vector(velocities[i] * gap),
                       rotation_rates<C>(turns[i]).rate(velocities[i + 1] * gap), C(1));
      }
      for (std::size_t k = 0; k < Degree; ++k) made[i].c[k] = heading(made[i].start, c[k + 1]);
      made[i].per_gap = 1 / gap;
      if (!is_finite(made[i].per_gap))
        refuse_piece(state_.name, t[j], t[j + 1], " is too short for its type; rescale t");
    }
    state_.pieces = std::move(made);
  }

  /// The times in ascending order: a view that lasts until the interpolant is destroyed or assigned to.
  [[nodiscard]] std::span<const T> knots() const { return state_.knots(); }

  [[nodiscard]] interval<T> domain() const { return {knots().front(), knots().back()}; }

 protected:
  explicit rotation_curve(const char* name) { state_.name = name; }

  rotation_curve(const char* name, const knot_input<T, T, 0>& t, const input<Given>& given,
                 const outside_for<double_parameter>& rule)
      : rotation_curve(name) {
    for (const outside_kind kind : {left_of(rule).kind, right_of(rule).kind}) {
      if (kind == outside_kind::fill || kind > outside_kind::linear)
        refuse(name, "the rule must be outside::error, nan, hold or linear");
    }
    check_same_size(t.size(), given.size(), "q", error_sink(name));
    state_.type = quaternion_type<Q, C>(name);
    state_.set_knots(t, given.size(), {});
    state_.set_rule(rule, T(0));
    update(given);
  }

 private:
  /// The heading from its start, in powers of the share s of its interval, from the first power on.
  struct piece {
    quaternion<C> start;
    bundle<C, 4> c[Degree];
    C per_gap;

    BATTEN_INLINE bundle<C, 4> way(const C& s) const { return horner<Degree - 1>(c, s) * s; }
  };

  static constexpr std::size_t group_size = 64;

  /// Some queries of a batch, whose series are summed in packs.
  struct group {
    std::uint32_t index[group_size];
    bundle<C, 4> way[group_size];
    C squared[group_size], cosine[group_size], sinc[group_size];

    bool is_ready(std::size_t k) const { return squared[k] < static_cast<C>(series_limit); }

    BATTEN_NOINLINE group(const rotation_curve& f, const T* times, std::size_t count) {
      const knots_view<T> axis = f.state_.search.for_one_query();
      const std::size_t padded = padded_count(count);
      T inside[group_size] = {};
      for (std::size_t k = 0; k < padded; ++k)
        inside[k] = k < count && axis.covers(times[k]) ? times[k] : axis.domain.lo;
      find_block(simd::active(), f.state_.search.view(), inside, index, padded);
      for (std::size_t k = 0; k < padded; ++k) {
        way[k] = f.state_.pieces[index[k]].way(f.share_of(index[k], inside[k]));
        squared[k] = k < count && axis.covers(times[k]) ? dot(way[k], way[k]) : static_cast<C>(series_limit);
      }
      over_packs<C>(padded, [this]<packed P> BATTEN_INLINED(std::size_t k, P*) {
        store(cosine + k, stumpff_series<0>(load<P>(squared + k)));
        store(sinc + k, stumpff_series<1>(load<P>(squared + k)));
      });
    }
  };

  struct state : curve_data<T, T> {
    buffer<piece> pieces;
    quaternion_type<Q, C> type;
  };

  /// Gives each sample the sign that continues the caller's first, and returns the turn over each interval.
  static std::vector<vector> align(std::span<piece> all, bool was_descending) {
    std::vector<vector> turns(all.size() - 1);
    const quaternion<C> last = all.back().start;
    for (std::size_t i = 1; i < all.size(); ++i) {
      if (is_long_way(all[i - 1].start, all[i].start)) all[i].start = negated(all[i].start);
      turns[i - 1] = rotation_vector(turn_between(all[i - 1].start, all[i].start));
    }
    if (was_descending && last != all.back().start) {
      for (piece& one : all) one.start = negated(one.start);
    }
    return turns;
  }

  void batch_values(const batch<T, Q>& all) const {
    static_cast<void>(knots());
    const trap_guard<C> guard;
    for (std::size_t done = 0; done < all.results.size(); done += group_size) {
      const std::size_t count = min_of(all.results.size() - done, group_size);
      const T* const at = &all.queries[done];
      const group found(*this, at, count);
      for (std::size_t k = 0; k < count; ++k) {
        all.results[done + k] = found.is_ready(k)
                                    ? state_.type.made(turned(state_.pieces[found.index[k]].start, found.way[k],
                                                              found.cosine[k], found.sinc[k]))
                                    : under_rule(at[k], all.first + done + k);
      }
    }
  }

  BATTEN_INLINE C share_of(std::size_t i, const T& t) const {
    return (static_cast<C>(t) - static_cast<C>(state_.search.view().x[i])) * state_.pieces[i].per_gap;
  }

  BATTEN_INLINE Q value_in(std::size_t i, const T& t) const {
    const piece& own = state_.pieces[i];
    return state_.type.made(turned(own.start, own.way(share_of(i, t))));
  }

  BATTEN_NOINLINE Q under_rule(const T& t, std::size_t index) const {
    const placement<T> where = state_.checked_place(t, index);
    if (where.rule == outside_kind::nan) return state_.type.made(no_rotation<C>());
    const std::size_t i = state_.search.find_clamped(where.at);
    if (where.rule != outside_kind::linear) return value_in(i, where.at);
    return state_.type.made(
        turned(state_.pieces[i].start, product_keeping_zero(state_.pieces[i].c[0], share_of(i, t))));
  }

  vector velocity_at(const T& t) const {
    const placement<T> where = state_.checked_place(t, single_query);
    if (where.rule == outside_kind::nan || where.rule == outside_kind::hold) {
      return convert<vector>(where.rule == outside_kind::nan ? not_a_number<C>() : C(0));
    }
    const std::size_t i = state_.search.find_clamped(where.at);
    const piece& own = state_.pieces[i];
    if constexpr (Degree == 1) {
      return theta_of(own.start, own.c[0]) * own.per_gap;
    } else {
      const C s = share_of(i, where.at);
      const vector rate = theta_of(own.start, (own.c[2] * C(3 * s) + own.c[1] * C(2)) * s + own.c[0]);
      return rotation_rates<C>(theta_of(own.start, own.way(s))).velocity(rate) * own.per_gap;
    }
  }

  all_or_nothing<state> state_;
};

using quaternion_list = std::initializer_list<quaternion<double>>;

}  // namespace batten::detail
