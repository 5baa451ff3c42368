// Where a piecewise polynomial, or one of its derivatives, has a given value.
//
// The knots and the turning points are breakpoints, between which the function is monotone. So there is one root
// between two breakpoints of opposite sign, and a run of breakpoints that are zero to rounding is one root, or a flat
// stretch.
#pragma once

#include "piece.hpp"

#include <cstddef>
#include <span>
#include <vector>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The t in [lo, hi] where a derivative of the piece c, which is monotone there, crosses y: Newton's method, with
/// bisection wherever that leaves the bracket or is slow.
template <int Degree, real R>
BATTEN_HD BATTEN_DEVICE_NOINLINE R bracketed_root(const R* c, int order, const R& y, R lo, R hi, bool rises) {
  R t = lo;
  R allowed = hi - lo;
  for (int step = 0; step < 4 * std::numeric_limits<R>::max_digits10 + 200; ++step) {
    const R residual = piece_formula<Degree>(c, t, order, false) - y;
    if (residual == 0) break;
    if (step > 0) ((residual < 0) == rises ? lo : hi) = t;
    const R slope = piece_formula<Degree>(c, t, order + 1, false);
    R next = slope == 0 ? hi : R(t - residual / slope);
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
BATTEN_HD std::size_t turning_points(const R* c, int order, const R& h, R (&points)[Degree]) {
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
        points[found++] = bracketed_root<Degree>(c, r, R(0), from, to, start < 0);
      } else if (end == 0 && k + 1 < count) {
        points[found++] = to;
      }
      from = to;
    }
    count = found;
  }
  return count;
}

/// One piece as the search for roots sees it. Its variable runs from 0 to `width`, and is `scale` times the caller's.
template <int Degree, real R>
struct root_piece {
  R c[Degree + 2];  ///< and then the value at its end
  R width, scale;
  R level;  ///< what the derivative in that variable must equal
};

/// `piece(i)` gives a root_piece, and `position(i, t)` the x at a t inside it.
template <class S, class T>
concept root_source = requires(const S& s, std::size_t i) {
  { s.position(i, s.piece(i).width) } -> std::same_as<T>;
};

template <int Degree, real T, real R, root_source<T> Source>
class root_finder {
 public:
  /// `rounding` is the epsilon of the coefficients. Unless `exact_ends`, the value at the end of a run is no sample,
  /// but was summed from the piece before.
  root_finder(std::span<const T> x, const Source& source, int order, const R& rounding, bool exact_ends = true)
      : x_(x), source_(source), order_(order), rounding_(rounding), exact_ends_(exact_ends && order == 0) {}

  std::vector<T> roots() && {
    for (std::size_t i = 0; i + 1 < x_.size(); ++i) visit_piece(i);
    if (exact_ends_ || x_.size() == 1) visit(at(x_.size() - 1, source_.piece(x_.size() - 1), 0, place::knot));
    visit({});
    return std::move(roots_);
  }

 private:
  enum class place { nowhere, knot, turn, piece_end };

  struct breakpoint {
    place kind = place::nowhere;  ///< `nowhere` is beyond the domain, or where the function is NaN
    std::size_t piece = 0;
    R t = 0;
    R residual = 0;  ///< the function less y
    bool is_negligible = false;

    int sign() const { return residual > 0 ? 1 : residual < 0 ? -1 : 0; }
  };

  using piece = root_piece<Degree, R>;

  /// The sum of the sizes of the terms after the first, of the derivative of that order at the end of the piece.
  static R change_in(const piece& p, int order) {
    R sizes[Degree + 1]{};
    for (int k = order + 1; k <= Degree; ++k) sizes[k] = magnitude(p.c[k]);
    return piece_formula<Degree>(sizes, p.width, order, false);
  }

  /// The rounding of the slopes that reached piece i. Above degree 1 those of its neighbours count too, but not so much
  /// that a steep one could hide what the piece does.
  R slope_rounding(std::size_t i, const piece& p) const {
    const auto own = [&](const piece& one) {
      const R size = rounding_ * change_in(one, 0) / one.width * (one.scale / p.scale);
      return is_finite(size) ? size : R(0);  // not so at a jump or a hole
    };
    if (Degree == 1) return own(p);
    const R beside = max_of(own(source_.piece(i - (i > 0 ? 1 : 0))), own(source_.piece(min_of(i + 1, x_.size() - 2))));
    return own(p) + min_of(beside, R(256 * own(p)));
  }

  /// What rounding can do to the function. A derivative comes from differences of values, and inherits their rounding.
  R error_bound(std::size_t i, const piece& p, const R& t) const {
    if (order_ > Degree || x_.size() == 1) return 0;
    const R reach = order_ == 0 ? t : p.width;
    R size = 2 * rounding_ * magnitude(p.c[0]);
    if (reach > 0) size += 8 * slope_rounding(i, p) * reach;
    for (int k = 0; k < order_; ++k) size = size * static_cast<R>(Degree - k) / reach;
    return size;
  }

  breakpoint at(std::size_t i, const piece& p, const R& t, place kind) const {
    const R residual = piece_formula<Degree>(p.c, t, order_, true) - p.level;
    if (is_nan(residual)) return {};
    return {kind, i, t, residual,
            is_finite(residual) && (residual == 0 || magnitude(residual) <= error_bound(i, p, t))};
  }

  void visit_piece(std::size_t i) {
    const piece p = source_.piece(i);
    const R& h = p.width;
    if (h == 0 && !exact_ends_) return;  // at a jump, the piece before has given its end
    const breakpoint start = at(i, p, 0, place::knot);
    visit(start);
    if (h == 0) return;
    if (!is_finite(p.c[0]) || !is_finite(p.c[1]) || !is_finite(p.c[Degree])) {  // next to a hole, it jumps at its ends
      breakpoint inner = at(i, p, h / 2, place::turn);
      for (const R& t : {R(0), h}) {
        inner.t = t;
        visit(inner);
      }
      return;
    }
    if (start.is_negligible || magnitude(start.residual) / 2 <= change_in(p, order_) + rounding_ * magnitude(p.level)) {
      R turns[Degree];
      const std::size_t count = turning_points<Degree>(p.c, order_, h, turns);
      for (std::size_t k = 0; k < count; ++k) visit(at(i, p, turns[k], place::turn));
    }
    const bool ends_run = i + 2 == x_.size() || x_[i + 1] == x_[i + 2];
    if (order_ > 0 || (ends_run && !exact_ends_)) visit(at(i, p, h, place::piece_end));  // a derivative may jump
  }

  /// Gathers a run of negligible breakpoints, with one that isn't negligible at each side.
  void visit(const breakpoint& next) {
    run_.push_back(next);
    if (next.is_negligible) return;
    report_run();
    run_.assign(1, next);
  }

  void report_run() {
    const std::size_t last = run_.size() - 1;
    std::size_t best = 0;    // the negligible breakpoint nearest to a root
    std::size_t change = 0;  // the last breakpoint of a sign opposite to the one before it
    std::size_t first_knot = 0;
    std::size_t last_knot = 0;
    bool possible = false;  // samples are exact, so those that only come close to y prove no root
    for (std::size_t k = 1; k <= last; ++k) {
      const breakpoint& s = run_[k];
      if (s.sign() * run_[k - 1].sign() < 0) change = k;
      if (k == last) break;
      possible = possible || s.residual == 0 || s.kind != place::knot || order_ > 0;
      if (best == 0 || nearer(s, run_[best])) best = k;
      if (s.kind == place::turn) continue;
      if (first_knot == 0) first_knot = k;
      last_knot = k;
    }
    if (!possible && change == 0) return;
    if (first_knot != 0 && position(run_[first_knot]) < position(run_[last_knot])) {
      add(position(run_[first_knot]));
      add(position(run_[last_knot]));
    } else if (best == 0 || (run_[best].residual != 0 && change != 0 && run_[0].sign() * run_[last].sign() < 0)) {
      add(between(run_[change - 1], run_[change]));
    } else {
      add(position(run_[best]));
    }
  }

  static bool nearer(const breakpoint& a, const breakpoint& b) {
    return magnitude(a.residual) < magnitude(b.residual) ||
           (magnitude(a.residual) == magnitude(b.residual) && a.kind == place::knot);
  }

  T position(std::size_t i, const R& t) const {
    if (t == 0) return x_[i];
    return t < source_.piece(i).width ? min_of(source_.position(i, t), x_[i + 1]) : x_[i + 1];
  }
  T position(const breakpoint& s) const { return position(s.piece, s.t); }

  T between(const breakpoint& a, const breakpoint& b) const {
    const piece p = source_.piece(a.piece);
    const R end = b.piece == a.piece ? b.t : p.width;
    return position(a.piece, a.t == end ? end : bracketed_root<Degree>(p.c, order_, p.level, a.t, end, a.residual < 0));
  }

  void add(const T& root) {
    if (roots_.empty() || roots_.back() < root) roots_.push_back(root);
  }

  std::span<const T> x_;
  const Source& source_;
  int order_;
  R rounding_;
  bool exact_ends_;
  std::vector<breakpoint> run_ = std::vector<breakpoint>(1);
  std::vector<T> roots_;
};

/// Each x at which that derivative of the pieces equals y. The search is in the wide type.
template <int Degree, real T, real R>
std::vector<T> find_roots(const piece_list<Degree, T, R, R>& pieces, const R& y, int order, bool exact_ends) {
  using C = wider_t<R, double>;
  struct source {
    const piece_list<Degree, T, R, R>& pieces;
    C y;
    int order;

    root_piece<Degree, C> piece(std::size_t i) const {
      const auto scale = static_cast<C>(pieces.scale(i));
      const T& next = pieces.x[min_of(i + 1, pieces.x.size() - 1)];
      root_piece<Degree, C> made{{}, (static_cast<C>(next) - static_cast<C>(pieces.x[i])) * scale, scale, y};
      for (int k = 0; k <= Degree + 1; ++k) made.c[k] = static_cast<C>(pieces.piece(i)[k]);
      for (int k = 0; k < order && pieces.scales != nullptr; ++k) made.level /= scale;
      return made;
    }
    T position(std::size_t i, const C& t) const {
      return static_cast<T>(static_cast<C>(pieces.x[i]) + t / static_cast<C>(pieces.scale(i)));
    }
  };
  if (!is_finite(y)) return {};
  const source each{pieces, static_cast<C>(y), order};
  return root_finder<Degree, T, C, source>(pieces.x, each, order, static_cast<C>(epsilon<R>()), exact_ends).roots();
}

}  // namespace batten::detail
BATTEN_HD_END
