// The engines of time_buffer: one for values, and one for rotations.
#pragma once

#include "quaternion_types.hpp"
#include "sample_ring.hpp"

#include <cstddef>
#include <cstring>

namespace batten::detail {

/// A ring as a sample_source, with integer times measured from one of its own.
template <stream_time Time, std::semiregular Item>
struct ring_samples {
  const sample_ring<Time, Item>& ring;
  Time origin;

  std::size_t size() const { return ring.size(); }
  BATTEN_INLINE time_coordinate_t<Time> x(std::size_t k) const { return coordinate_of(ring[k].time, origin); }
  BATTEN_INLINE const Item& y(std::size_t k) const { return ring[k].item; }
};

template <stream_time Time, std::semiregular Item>
struct stream_base {
  using T = time_coordinate_t<Time>;

  sample_ring<Time, Item> ring;
  outside_kind left{}, right{};

  void set_sides(outside_kind on_left, outside_kind on_right) {
    if (max_of(on_left, on_right) > outside_kind::linear)
      refuse(stream_name, "the rule must be outside::error, nan, fill, hold or linear");
    left = on_left;
    right = on_right;
  }

  BATTEN_INLINE void check_push(const Time& t) const {
    if (ring.capacity() == 0) refuse(stream_name, "it has no room: it is default-constructed or moved from");
    if constexpr (real<ticks_t<Time>>) {
      if (!is_finite(ticks_of(t)) || magnitude(ticks_of(t)) > max_addend<T>(2)) {
        refuse(stream_name, "the time ", ticks_of(t),
               is_finite(ticks_of(t)) ? " is too large to subtract from another" : " is not finite");
      }
    }
  }

  BATTEN_INLINE void require_samples() const {
    if (ring.size() == 0) refuse(stream_name, "it holds no sample yet; ask covers(t) first");
  }

  BATTEN_INLINE bool covers(const Time& t) const {
    if constexpr (real<ticks_t<Time>>) {
      if (is_nan(ticks_of(t))) return false;
    }
    return ring.size() != 0 && !(t < ring[0].time) && !(ring[ring.size() - 1].time < t);
  }

  /// Where the samples have a query answered from, given the last that is not after it. It fails in the caller's terms.
  placement<T> checked_place(const ring_samples<Time, Item>& samples, const Time& t) const {
    const placement<T> where = place_among<T>(samples, left, right, coordinate_of(t, samples.origin));
    const bool is_exact = !real<ticks_t<Time>> && !covers(t);  // so it isn't an end, however near
    const outside_kind rule = is_exact ? (where.above ? right : left) : where.rule;
    if (rule != outside_kind::error) return {rule, where.above, where.at};
    fail(failure::out_of_domain, stream_name, "t = ", ticks_of(t), " is outside the times held, [",
         ticks_of(ring[0].time), ", ", ticks_of(ring[ring.size() - 1].time),
         "]; ask covers(t) first, or pass a rule such as outside::hold");
  }
};

[[noreturn]] inline void refuse_for_stream(const char* method_name, const char* others) {
  refuse(stream_name, "it can't take ", method_name, "; use nearest, step_function", others);
}

template <stream_time Time, class V>
class value_stream : checked_value<V, time_coordinate_t<Time>>,
                     public stream_base<Time, work_t<V, time_coordinate_t<Time>>> {
  using T = time_coordinate_t<Time>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  template <method M>
  static constexpr bool takes = local_method<M>;
  static constexpr const char* other_methods = ", linear, catmull_rom, pchip or akima, which need only nearby samples";

  template <local_method M>
  void set(const M& method, const outside_for<V>& rule) {
    static_assert(sizeof(M) <= sizeof(method_) && std::is_trivially_copyable_v<M>);
    if constexpr (M::is_linear_in_y || has_comparable_values<std::conditional_t<M::is_linear_in_y, T, V>, T>())
      answer_ = &answer_by<M>;
    std::memcpy(method_, &method, sizeof(M));
    is_linear_ = M::degree == 1;
    needs_finite_values_ = M::need.finite_values;
    this->set_sides(left_of(rule).kind, right_of(rule).kind);
    rule_ = rule;
  }

  BATTEN_INLINE bool push(const Time& t, const V& value) {
    this->check_push(t);
    const auto item = convert<W>(value);
    if (needs_finite_values_ && !all_finite(item)) {
      refuse(stream_name, "the value at t = ", ticks_of(t), " is not finite", hole_remedy);
    }
    const std::size_t place = this->ring.insert(t, item);
    return place < this->ring.size();
  }

  BATTEN_INLINE V value(const Time& t) const {
    if (is_linear_ && this->covers(t)) {
      const std::size_t i = this->ring.find(t);
      const auto& start = this->ring[i];
      if (i + 1 == this->ring.size()) return convert<V>(start.item);
      const auto& end = this->ring[i + 1];
      const auto since = [&](const Time& later) {
        return R(static_cast<R>(coordinate_of(later, start.time)) -
                 static_cast<R>(coordinate_of(start.time, start.time)));
      };
      const bool is_tame = all_finite(start.item) && all_finite(end.item);  // so that no trap goes off
      if (W found; is_tame && quick_line(start.item, end.item, R(since(t) / since(end.time)), found))
        return convert<V>(found);
    }
    return derivative(t, 0);
  }

  BATTEN_NOINLINE V derivative(const Time& t, int order) const {
    check_derivative_order(order, stream_name);
    this->require_samples();
    return without_traps<R>([&] {
      W found = answer_(*this, t, order);
      for (int k = 0; !number<Time> && k < min_of(order, 3); ++k) found = found * ticks_per_unit<Time, R>();
      return convert<V>(found);
    });
  }

 private:
  template <local_method M>
  static W answer_by(const value_stream& self, const Time& t, int order) {
    M method;
    std::memcpy(static_cast<void*>(&method), self.method_, sizeof(M));
    const std::size_t i = self.ring.find(t);
    const ring_samples<Time, W> samples{self.ring, self.ring[i].time};
    const local_curve<M, T, V, ring_samples<Time, W>> curve(method, samples, stream_name, i);
    const auto rule = outside_rule<R, W>::template from<V, T>(self.rule_, samples.y(i), stream_name);
    return curve.answer(rule, self.checked_place(samples, t), coordinate_of(t, samples.origin), order);
  }

  W (*answer_)(const value_stream&, const Time&, int) = nullptr;
  unsigned char method_[8] = {};
  outside_for<V> rule_;
  bool is_linear_ = false, needs_finite_values_ = false;
};

/// A sample's rotation with the sign that continues the one before, and whether that isn't the sign that it was given.
template <real C>
struct aligned_rotation {
  quaternion<C> q{};
  bool is_flipped = false;
};

template <stream_time Time, any_quaternion Q, real R = wider_t<time_coordinate_t<Time>, component_t<Q>>,
          real C = wider_t<R, double>>
class rotation_stream : public stream_base<Time, aligned_rotation<C>> {
  using T = time_coordinate_t<Time>;
  using samples = ring_samples<Time, aligned_rotation<C>>;

 public:
  template <method M>
  static constexpr bool takes = [] {
    if constexpr (local_method<M>) return M::degree <= 1;
    return false;
  }();
  static constexpr const char* other_methods = " or linear, which for rotations is slerp";

  template <local_method M>
  void set([[maybe_unused]] const M& method, const outside_for<Q>& rule) {
    type_ = quaternion_type<Q, C>(stream_name);
    has_steps_ = M::degree == 0;
    if constexpr (M::degree == 0) steps_ = method.steps();
    this->set_sides(left_of(rule).kind, right_of(rule).kind);
    for (const bool above : {false, true}) {
      const auto& side = above ? right_of(rule) : left_of(rule);
      if (side.kind != outside_kind::fill) continue;
      if (!side.is_typed) refuse(stream_name, "the fill of rotations must be a quaternion");
      fills_[above ? 1 : 0] =
          without_traps<C>([&] { return type_.normalised(side.typed_value, stream_name, "the fill"); });
    }
  }

  bool push(const Time& t, const Q& value) {
    this->check_push(t);
    const trap_guard<C> guard;
    auto& all = this->ring;
    const std::size_t place =
        all.insert(t, {type_.normalised(value, stream_name, "the quaternion at t = ", ticks_of(t))});
    for (std::size_t k = max_of<std::size_t>(place, 1); k < all.size(); ++k) {
      aligned_rotation<C>& own = all[k].item;
      if (is_long_way(all[k - 1].item.q, own.q)) {
        own = {negated(own.q), !own.is_flipped};
      } else if (k > place) {
        break;
      }
    }
    return place < all.size();
  }

  Q value(const Time& t) const {
    return without_traps<C>([&] {
      const step at = step_at(t);
      if (at.where.rule == outside_kind::nan) return type_.made(no_rotation<C>());
      if (at.where.rule == outside_kind::fill) return type_.made(fills_[at.where.above ? 1 : 0]);
      const quaternion<C>& start = this->ring[at.sample].item.q;
      const quaternion<C> q = turned(start, heading(start, product_keeping_zero(at.velocity, at.elapsed)));
      return type_.made(this->ring[0].item.is_flipped ? negated(q) : q);
    });
  }

  std::array<R, 3> angular_velocity(const Time& t) const {
    return without_traps<C>([&] {
      const step at = step_at(t);
      const C factor = at.where.rule == outside_kind::nan ? not_a_number<C>() : ticks_per_unit<Time, C>();
      return convert<std::array<R, 3>>(at.velocity * factor);
    });
  }

 private:
  /// The body turns on from that sample, for that many ticks.
  struct step {
    placement<T> where;
    std::size_t sample;
    space_vector<C> velocity{};
    C elapsed = 0;
  };

  step step_at(const Time& t) const {
    this->require_samples();
    const auto& all = this->ring;
    const std::size_t i = all.find(t);
    const samples held{all, all[i].time};
    step at{this->checked_place(held, t), i};
    const bool continues = at.where.rule == outside_kind::linear;
    if (all.size() == 1 || (at.where.rule != outside_kind::extend && !continues)) return at;
    const std::size_t j = min_of(i, all.size() - 2);
    const T x[] = {held.x(j), held.x(j + 1)};
    if (has_steps_) {
      at.sample = j + held_knot(steps_, x, 2, i - j, at.where.at);
    } else {
      at.velocity = rotation_vector(turn_between(all[j].item.q, all[j + 1].item.q)) / gap_after<C, T>(x, 0);
      at.elapsed = static_cast<C>(continues ? coordinate_of(t, held.origin) : at.where.at) - static_cast<C>(held.x(i));
    }
    return at;
  }

  quaternion_type<Q, C> type_;
  quaternion<C> fills_[2] = {};
  step_kind steps_{};
  bool has_steps_ = false;
};

/// An Eigen vector of four has the same members, but is no rotation.
template <class V>
concept rotation_value = any_quaternion<V> && !has_parts<V>;

template <stream_time Time, class V>
struct stream_of {
  using type = value_stream<Time, V>;
};
template <stream_time Time, rotation_value Q>
struct stream_of<Time, Q> {
  using type = rotation_stream<Time, Q>;
};

}  // namespace batten::detail
