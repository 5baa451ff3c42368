// Entrants for interpolants of one variable: batten's, and its peers', each called in its own best way.
#pragma once

#include "data.hpp"
#include "gsl_curve.hpp"
#include "harness.hpp"

#include <batten/batten.hpp>

#include <benchmark/benchmark.h>
#include <libalglib/interpolation.h>

#include <concepts>
#include <functional>
#include <memory>
#include <string>

namespace bench {

/// Problems are made when a benchmark runs, so that one that is filtered out costs nothing.
using source = std::function<problem()>;

/// Builds something from samples that can be called on a query.
template <class B>
concept builder = requires(const B build, const numbers v) {
  { build(v, v)(0.0) } -> std::convertible_to<double>;
};

/// One call for each query.
template <builder B>
entrant calls(const std::string& library, const source& make, B build) {
  return {library, [=] {
            const auto p = std::make_shared<problem>(make());
            const auto out = std::make_shared<numbers>(p->q.size());
            return entry{[p, out, f = build(p->x, p->y)] {
                           double* to = out->data();
                           for (const double q : p->q) *to++ = f(q);
                         },
                         [out] { return *out; }};
          }};
}

/// One call for all the queries, in type T and at a level no higher than `level`.
template <std::floating_point T = double, builder B>
entrant batch(const source& make, B build, batten::simd::level level = batten::simd::level::avx512) {
  return {"batten", [=] {
            batten::simd::limit(level);
            const problem p = make();
            const auto narrow = [](const numbers& v) { return std::vector<T>(v.begin(), v.end()); };
            const auto out = std::make_shared<std::vector<T>>(p.q.size());
            return entry{[out, q = narrow(p.q), f = build(narrow(p.x), narrow(p.y))] { f.evaluate(q, *out); },
                         [out] { return numbers(out->begin(), out->end()); }};
          }};
}

/// Builds, and frees what was built. A few values show that it is the same function.
template <builder B>
entrant builds(const std::string& library, const source& make, B build) {
  return {library, [=] {
            const auto p = std::make_shared<problem>(make());
            return entry{[=] {
                           auto f = build(p->x, p->y);
                           benchmark::DoNotOptimize(f);
                         },
                         [=] {
                           const auto f = build(p->x, p->y);
                           return numbers{f(p->q[0]), f(p->q[1]), f(p->q[2])};
                         }};
          }};
}

/// Gives an interpolant that was built on other values those of the problem.
template <builder B>
entrant updates(const source& make, B build) {
  return {"batten", [=] {
            const auto p = std::make_shared<problem>(make());
            const auto f = std::make_shared<decltype(build(p->x, p->x))>(build(p->x, p->x));
            return entry{[=] { f->update(p->y); },
                         [=] { return numbers{(*f)(p->q[0]), (*f)(p->q[1]), (*f)(p->q[2])}; }};
          }};
}

/// A peer that has only a like method: it is checked against its own samples instead of batten's results.
template <builder B>
entrant like_method(entrant peer, const source& make, B build) {
  peer.prepare = [=, prepare = peer.prepare] {
    const problem p = make();
    const auto f = build(p.x, p.y);
    for (std::size_t i = 0; i < p.x.size(); ++i) {
      if (!(std::abs(f(p.x[i]) - p.y[i]) < 1e-9)) throw std::runtime_error("a peer misses its own samples");
    }
    return prepare();
  };
  peer.tolerance = HUGE_VAL;
  return peer;
}

/// ALGLIB's array over the caller's memory, without a copy.
struct alglib_view : alglib::real_1d_array {
  explicit alglib_view(const numbers& v) {
    attach_to_ptr(static_cast<alglib::ae_int_t>(v.size()), const_cast<double*>(v.data()));
  }
};

}  // namespace bench
