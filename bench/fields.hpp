// Entrants for functions of several variables.
#pragma once

#include "data.hpp"
#include "harness.hpp"

#include <benchmark/benchmark.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace bench {

template <std::size_t N>
using point_list = std::vector<std::array<double, N>>;

/// Makes a problem, which has its queries in `q`.
template <class M>
concept problem_maker = requires(const M make) { make().q.size(); };

/// `answer(f, queries, out)` is timed, with f built from the problem beforehand.
template <problem_maker M, std::copy_constructible Build, std::copy_constructible Answer>
entrant answers(const std::string& library, const M& make, Build build, const Answer& answer) {
  return {library, [=] {
            const auto p = std::make_shared<decltype(make())>(make());
            const auto out = std::make_shared<numbers>(p->q.size());
            const std::shared_ptr<decltype(build(*p))> f(new auto(build(*p)));
            return entry{[=] { answer(*f, p->q, *out); }, [out] { return *out; }};
          }};
}

template <problem_maker M, std::copy_constructible Build>
entrant point_batch(M make, Build build, const std::string& library = "batten") {
  return answers(library, make, build, [](const auto& f, const auto& q, numbers& out) { f.evaluate(q, out); });
}

template <problem_maker M, std::copy_constructible Build>
entrant point_calls(const std::string& library, M make, Build build) {
  return answers(library, make, build, [](const auto& f, const auto& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k) out[k] = f(q[k]);
  });
}

/// Builds, and frees what was built. A few values show that it is the same function.
template <problem_maker M, std::copy_constructible Build>
entrant point_builds(const std::string& library, M make, Build build) {
  return {library, [=] {
            const auto p = std::make_shared<decltype(make())>(make());
            return entry{[=] {
                           auto f = build(*p);
                           benchmark::DoNotOptimize(&f);
                         },
                         [=] {
                           const auto f = build(*p);
                           return numbers{f(p->q[0]), f(p->q[1]), f(p->q[2])};
                         }};
          }};
}

/// The bytes that what `build` makes holds on to, for each of `items`.
template <std::invocable Build>
std::string bytes_each(double items, const Build& build) {
  const std::size_t before = bytes_in_use();
  auto f = build();
  benchmark::DoNotOptimize(&f);
  return formatted("%.1f", static_cast<double>(bytes_in_use() - before) / items);
}

}  // namespace bench
