// Images and volumes of `float`, beside vspline.
#include "fields.hpp"
#include "vspline/peer.hpp"

#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>

namespace bench::of_volumes {
namespace {

constexpr double margin = 24;  // within which the two libraries' quintics differ, by their ends

template <std::size_t N>
struct volume {
  batten::grid_axes<N, float> x;
  std::vector<float> z;
  std::vector<std::array<float, N>> q;
};

/// The knots are 0, 1, 2 …, which is all that vspline takes.
template <std::size_t N>
volume<N> noise(std::size_t side) {
  const std::size_t nodes = N == 2 ? side * side : side * side * side;
  const numbers z = uniform(-1, 1, nodes, 3);
  volume<N> made{{}, {z.begin(), z.end()}, std::vector<std::array<float, N>>(query_count)};
  for (unsigned a = 0; a < N; ++a) {
    made.x[a] = batten::linspace(0.0F, static_cast<float>(side - 1), side);
    const numbers along = uniform(margin, static_cast<double>(side - 1) - margin, query_count, 20 + a);
    for (std::size_t k = 0; k < query_count; ++k) made.q[k][a] = static_cast<float>(along[k]);
  }
  return made;
}

template <std::size_t N>
std::array<float, N> reversed(std::array<float, N> p) {
  std::reverse(p.begin(), p.end());
  return p;
}

entrant to_float_rounding(entrant peer) {
  peer.tolerance = 1e-4;
  return peer;
}

template <std::size_t N>
void add_build(const std::string& size, std::size_t side) {
  const auto make = [side] { return noise<N>(side); };
  const auto own = [](const volume<N>& v) { return batten::grid(v.x, v.z, batten::method::cubic_spline()); };
  const auto peer = [](const volume<N>& v) {
    return [f = build_vspline(N, v.x[0].size(), 3, v.z.data())](const std::array<float, N>& p) {
      float value = 0;
      f(reversed(p).data(), 1, &value);
      return value;
    };
  };
  add({"cubic build, float, " + size,
       std::pow(side, N),
       1.2,
       {point_builds("batten", make, own), to_float_rounding(point_builds("vspline", make, peer))}});
}

/// `prepare(volume)` gives the function that writes the values at its queries.
template <std::invocable<volume<2>> Prepare>
entrant float_batch(const std::string& library, Prepare prepare) {
  return {library, [=] {
            const auto out = std::make_shared<std::vector<float>>(query_count);
            return entry{[out, write = prepare(noise<2>(512))] { write(*out); },
                         [out] { return numbers(out->begin(), out->end()); }};
          }};
}

const suite volumes([] {
  add_build<2>("512²", 512);
  add_build<3>("96³", 96);
  const auto own = []<class Method>(Method method) {
    return float_batch("batten", [method](const volume<2>& v) {
      return [g = batten::grid(v.x, v.z, method), q = v.q](std::vector<float>& out) { g.evaluate(q, out); };
    });
  };
  const entrant peer = float_batch("vspline", [](const volume<2>& v) {
    auto q = v.q;
    std::transform(q.begin(), q.end(), q.begin(), reversed<2>);
    return [f = build_vspline(2, 512, 5, v.z.data()), q](std::vector<float>& out) {
      f(q[0].data(), q.size(), out.data());
    };
  });
  const entrant quintic = own(batten::method::b_spline<5>());
  add({"b_spline<5>, float, 512², batch", query_count, 0, {quintic, to_float_rounding(peer)}});
  add({"b_spline<5>, float, 512², batch, beside a cubic",
       query_count,
       0.45,
       {quintic, yardstick("cubic", own(batten::method::cubic_spline()))}});
});

}  // namespace
}  // namespace bench::of_volumes
