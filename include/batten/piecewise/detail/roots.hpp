// Where a piecewise polynomial, or one of its derivatives, has a given value.
//
// The knots and the turning points are stations, between which the function is monotone. So there is one root between
// two stations of opposite sign, and a run of stations that are zero to rounding is one root, or a flat stretch.
#pragma once

#include "piece.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// The t in [lo, hi] where a derivative of the piece c, which is monotone there, crosses y: Newton's method, with
/// bisection wherever that leaves the bracket or is slow.
template <int Degree, real R>
R crossing(const R* c, int order, const R& y, R lo, R hi, bool rises) {
  R t = lo;
  R allowed = hi - lo;
  for (int step = 0; step < 4 * std::numeric_limits<R>::max_digits10 + 200; ++step) {
    const R miss = piece_formula<Degree>(c, t, order, false) - y;
    if (miss == 0) break;
    if (step > 0) ((miss < 0) == rises ? lo : hi) = t;
    const R slope = piece_formula<Degree>(c, t, order + 1, false);
    R next = slope == 0 ? hi : R(t - miss / slope);
    if (next == t && slope != 0) break;
    if (!(lo < next && next < hi && magnitude(R(next - t)) <= allowed)) next = lo + (hi - lo) / 2;
    if (!(lo < next && next < hi)) break;
    allowed = step == 0 ? allowed : R(magnitude(R(next - t)) / 2);
    t = next;
  }
  return t;
}

/// Writes the points of (0, h) at which a derivative of the piece c turns, in ascending order, and returns their count.
/// Working down from the highest derivative needs no formula that a vanishing coefficient could upset.
template <int Degree, real R>
std::size_t turning_points(const R* c, int order, const R& h, R (&points)[Degree]) {
  std::size_t count = 0;
  for (int r = Degree - 1; r > order; --r) {
    points[count++] = h;
    std::size_t found = 0;
    R from = 0;
    for (std::size_t k = 0; k < count; ++k) {
      const R to = points[k];
      const R start = piece_formula<Degree>(c, from, r, false);
      const R end = piece_formula<Degree>(c, to, r, false);
      if ((start < 0 && end > 0) || (start > 0 && end < 0)) {
        points[found++] = crossing<Degree>(c, r, R(0), from, to, start < 0);
      } else if (end == 0 && k + 1 < count) {
        points[found++] = to;
      }
      from = to;
    }
    count = found;
  }
  return count;
}

template <int Degree, real T, real R>
class root_finder {
 public:
  root_finder(std::span<const T> x, const R* coefficients, const R& y, int order)
      : x_(x), coefficients_(coefficients), y_(y), order_(order) {}

  std::vector<T> roots() && {
    if (!is_finite(y_)) return {};
    for (std::size_t i = 0; i + 1 < x_.size(); ++i) visit_piece(i);
    if (order_ == 0 || x_.size() == 1) visit(at(x_.size() - 1, 0, place::knot));
    visit({});
    return std::move(roots_);
  }

 private:
  enum class place { nowhere, knot, turn, piece_end };

  struct station {
    place kind = place::nowhere;  ///< `nowhere` is beyond the domain, or where the function is NaN
    std::size_t piece = 0;
    R t = 0;
    R miss = 0;  ///< the function less y
    bool slight = false;

    int sign() const { return miss > 0 ? 1 : miss < 0 ? -1 : 0; }
  };

  const R* piece(std::size_t i) const { return coefficients_ + (Degree + 1) * i; }
  R width(std::size_t i) const { return static_cast<R>(x_[i + 1]) - static_cast<R>(x_[i]); }

  /// The sum of the sizes of the terms after the first `skipped`, of the derivative of that order.
  R terms(std::size_t i, const R& t, int order, int skipped) const {
    R sizes[Degree + 1]{};
    for (int k = order + skipped; k <= Degree; ++k) sizes[k] = magnitude(piece(i)[k]);
    return piece_formula<Degree>(sizes, t, order, false);
  }

  /// The size of the slopes whose rounding reached piece i. Above degree 1 those of its neighbours count too, but not
  /// so much that a steep one could hide what the piece does.
  R steepness(std::size_t i) const {
    const auto own = [&](std::size_t j) { return R(terms(j, width(j), 0, 1) / width(j)); };
    if (Degree == 1) return own(i);
    const R beside = greater(own(i - (i > 0 ? 1 : 0)), own(lesser(i + 1, x_.size() - 2)));
    return own(i) + lesser(beside, R(256 * own(i)));
  }

  /// What rounding can do to the function. A derivative comes from differences of values, and inherits their rounding.
  R doubt(std::size_t i, const R& t) const {
    if (order_ > Degree || x_.size() == 1) return 0;
    const R reach = order_ == 0 ? t : width(i);
    R size = 2 * epsilon<R>() * magnitude(piece(i)[0]);
    if (reach > 0) size += 8 * epsilon<R>() * steepness(i) * reach;
    for (int k = 0; k < order_; ++k) size = size * static_cast<R>(Degree - k) / reach;
    return size;
  }

  station at(std::size_t i, const R& t, place kind) const {
    const R miss = piece_formula<Degree>(piece(i), t, order_, true) - y_;
    if (is_nan(miss)) return {};
    return {kind, i, t, miss, is_finite(miss) && (miss == 0 || magnitude(miss) <= doubt(i, t))};
  }

  void visit_piece(std::size_t i) {
    const R h = width(i);
    const station start = at(i, 0, place::knot);
    visit(start);
    if (!is_finite(piece(i)[0]) || !is_finite(piece(i)[1])) {  // a line to an infinite or NaN sample jumps at its ends
      station inner = at(i, h / 2, place::turn);
      for (const R& t : {R(0), h}) {
        inner.t = t;
        visit(inner);
      }
      return;
    }
    if (start.slight || magnitude(start.miss) / 2 <= terms(i, h, order_, 1) + epsilon<R>() * magnitude(y_)) {
      R turns[Degree];
      const std::size_t count = turning_points<Degree>(piece(i), order_, h, turns);
      for (std::size_t k = 0; k < count; ++k) visit(at(i, turns[k], place::turn));
    }
    if (order_ > 0) visit(at(i, h, place::piece_end));  // a derivative may jump
  }

  /// Gathers a run of small stations, with one that isn't small at each side.
  void visit(const station& next) {
    run_.push_back(next);
    if (next.slight) return;
    report_run();
    run_.assign(1, next);
  }

  void report_run() {
    const std::size_t last = run_.size() - 1;
    std::size_t best = 0;    // the small station nearest to a root
    std::size_t change = 0;  // the last station of a sign opposite to the one before it
    std::size_t first_knot = 0;
    std::size_t last_knot = 0;
    bool possible = false;  // samples are exact, so those that only come close to y prove no root
    for (std::size_t k = 1; k <= last; ++k) {
      const station& s = run_[k];
      if (s.sign() * run_[k - 1].sign() < 0) change = k;
      if (k == last) break;
      possible = possible || s.miss == 0 || s.kind != place::knot || order_ > 0;
      if (best == 0 || nearer(s, run_[best])) best = k;
      if (s.kind == place::turn) continue;
      if (first_knot == 0) first_knot = k;
      last_knot = k;
    }
    if (!possible && change == 0) return;
    if (first_knot != 0 && position(run_[first_knot]) < position(run_[last_knot])) {
      add(position(run_[first_knot]));
      add(position(run_[last_knot]));
    } else if (best == 0 || (run_[best].miss != 0 && change != 0 && run_[0].sign() * run_[last].sign() < 0)) {
      add(between(run_[change - 1], run_[change]));
    } else {
      add(position(run_[best]));
    }
  }

  static bool nearer(const station& a, const station& b) {
    return magnitude(a.miss) < magnitude(b.miss) || (magnitude(a.miss) == magnitude(b.miss) && a.kind == place::knot);
  }

  T position(std::size_t i, const R& t) const {
    if (t == 0) return x_[i];
    return t < width(i) ? lesser(static_cast<T>(static_cast<R>(x_[i]) + t), x_[i + 1]) : x_[i + 1];
  }
  T position(const station& s) const { return position(s.piece, s.t); }

  T between(const station& a, const station& b) const {
    const R end = b.piece == a.piece ? b.t : width(a.piece);
    return position(a.piece, a.t == end ? end : crossing<Degree>(piece(a.piece), order_, y_, a.t, end, a.miss < 0));
  }

  void add(const T& root) {
    if (roots_.empty() || roots_.back() < root) roots_.push_back(root);
  }

  std::span<const T> x_;
  const R* coefficients_;
  R y_;
  int order_;
  std::vector<station> run_ = std::vector<station>(1);
  std::vector<T> roots_;
};

}  // namespace batten::detail
