// The map from a coordinate to its logarithm along one axis.
#pragma once

#include "../../detail/simd/exp_log.hpp"
#include "../../detail/simd/gather.hpp"
#include "../../detail/simd/pack_loop.hpp"
#include "view/axis_view.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

BATTEN_HD_BEGIN
namespace batten::detail {

/// ln(q / first knot), measured from the knot below q, whose record is: itself, its logarithm, and the least and the
/// greatest inside its interval. However it is rounded, a knot goes to its own logarithm, and any other query stays
/// strictly in its interval: a step or a hole is where the caller's own x says.
template <packed P>
BATTEN_HD_INLINE P log_in_interval(const P* record, const P& q) {
  return if_less(record[0], q, clamp_either_order(P(record[1] + log_of_ratio(q, record[0])), record[2], record[3]),
                 record[1]);
}

/// An axis of a log_grid in the caller's units, as one query reads it.
template <real T, real C>
struct log_axis_view : knots_view<T> {
  const C* records;  ///< null unless the axis is marked
  C fill[2];
  outside_kind left, right;

  BATTEN_HD bool is_marked() const { return records != nullptr; }
  BATTEN_HD const C& at_knot(std::size_t i) const { return records[4 * i + 1]; }

  /// A coordinate that would need the logarithm of 0 or less gets `outside::nan`.
  BATTEN_HD_INLINE line_query<T> place(const T& q) const {
    if (this->covers(q)) return {{outside_kind::extend, false, q}, q, this->search.find(q)};
    placement<T> where = detail::place(this->knots(), left, right, q, this->style);
    const bool continues = where.rule == outside_kind::linear || (where.rule == outside_kind::extend && where.at == q);
    if (is_marked() && continues && q <= 0) where.rule = outside_kind::nan;
    return {where, q, this->search.find_clamped(where.at)};
  }

  /// The coordinate on the inner grid, which applies `outside::hold`, `linear` and `extend` itself.
  BATTEN_HD_INLINE C to_inner(const line_query<T>& query) const {
    const bool inside = query.where.rule == outside_kind::extend && this->covers(query.where.at);
    const auto q = static_cast<C>(inside ? query.where.at : query.q);
    if (!is_marked()) return q;
    const C* const record = records + 4 * query.knot;
    if (inside) return log_in_interval(record, q);
    return record[1] +
           (query.where.rule == outside_kind::hold ? C(query.where.above ? 1 : -1) : log_of_ratio(q, record[0]));
  }

  template <class Visit>
  BATTEN_HD_INLINE void for_each_pointer(const Visit& visit) {
    this->search.for_each_pointer(visit);
    visit(records);
  }
};

/// Holds those records.
template <real T, real C>
class log_axis {
 public:
  log_axis() = default;

  log_axis(std::span<const T> x, const char* who) : records_(4 * x.size()) {
    using std::nextafter;
    for (std::size_t i = 0; i < x.size(); ++i) {
      C* const r = &records_[4 * i];
      r[0] = static_cast<C>(x[i]);
      r[1] = log_of_ratio(r[0], records_[0]);
      r[2] = r[3] = nextafter(r[1], largest<C>());
      if (i == 0) continue;
      r[-1] = nextafter(r[1], C(0));
      if (r[-1] < r[-2])
        refuse(who, "x = ", x[i - 1], " and ", x[i],
               " are too close for their logarithms to differ; if the values jump there, build a grid for each side");
    }
  }

  bool exists() const { return records_.size() != 0; }
  const C& at_knot(std::size_t i) const { return records_[4 * i + 1]; }

  const C* records() const { return records_.data(); }
  void add_to(view_block& block) const { block.add(records_); }

  /// For n queries in the domain, where n is a whole number of packs.
  void map_block(simd::level level, const search_view<T>& search, const T* q, C* out, std::size_t n) const {
    std::uint32_t index[block_size];
    find_block(level, search, q, index, n);
    if constexpr (machine_real<T>) {
      if (records_[0] >= smallest_normal<C>()) {
        over_packs<C>(n, [=, knots = &index[0], all = records_.data()]<packed P> BATTEN_INLINED(std::size_t k, P*) {
          P record[4];
          gather<4, 4>(all, knots + k, record);
          store(out + k, log_in_interval(record, load_as<P>(q + k)));
        });
        return;
      }
    }
    for (std::size_t k = 0; k < n; ++k)
      out[k] = log_in_interval(&records_[4 * std::size_t{index[k]}], static_cast<C>(q[k]));
  }

 private:
  buffer<C> records_;
};

}  // namespace batten::detail
BATTEN_HD_END
