// Control loops: columns that are used once, rotations, and a live stream.
#include "harness.hpp"

#include <batten/batten.hpp>

#include <Eigen/Geometry>
#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <random>
#include <span>

namespace bench::of_motion {
namespace {

std::vector<double> uniform(std::size_t n, double lo, double hi, unsigned seed) {
  std::mt19937_64 random(seed);
  std::vector<double> all(n);
  for (double& one : all) one = std::uniform_real_distribution(lo, hi)(random);
  return all;
}

constexpr std::size_t columns = 20'000, levels = 60, new_levels = 37;
using column = std::span<const double>;

template <std::invocable<column, column, column, std::span<double>> Regrid>
entrant over_columns(const std::string& library, Regrid regrid) {
  return {library, [regrid] {
            std::vector<double> x = uniform(columns * levels, 0.5, 1.5, 1);
            for (std::size_t k = 0; k < x.size(); ++k) x[k] = k % levels == 0 ? 0 : x[k] + x[k - 1];
            const auto out = std::make_shared<std::vector<double>>(columns * new_levels);
            const auto run = [=, y = uniform(x.size(), -1, 1, 2), q = batten::linspace(0.5, 48, new_levels)] {
              for (std::size_t c = 0; c < columns; ++c) {
                regrid(column(&x[c * levels], levels), column(&y[c * levels], levels), q,
                       std::span(&(*out)[c * new_levels], new_levels));
              }
            };
            return entry{run, [out] { return *out; }};
          }};
}

void add_columns() {
  const auto ours = [](column x, column y, column q, std::span<double> out) { batten::interpolate(x, y, q, out); };
  const auto merging = [](column x, column y, column q, std::span<double> out) {
    for (std::size_t k = 0, i = 0; k < q.size(); ++k) {
      while (i + 2 < x.size() && x[i + 1] <= q[k]) ++i;
      out[k] = y[i] + (y[i + 1] - y[i]) * (q[k] - x[i]) / (x[i + 1] - x[i]);
    }
  };
  add({"interpolate, linear, 20,000 columns of 60 levels onto 37",
       columns * new_levels,
       0.8,
       {over_columns("batten", ours), over_columns("merging loop", merging)}});
}

constexpr std::size_t samples = 1000, queries = 100'000;
using rotations = std::vector<Eigen::Quaterniond>;

/// `build(t, q)` gives what answers a batch.
template <std::copy_constructible Build>
entrant over_rotations(const std::string& library, Build build) {
  return {library, [build] {
            std::vector<double> t = uniform(samples, 0.5, 1.5, 3);
            const std::vector<double> steps = uniform(4 * samples, -0.2, 0.2, 4);
            rotations q{Eigen::Quaterniond::Identity()};
            for (std::size_t k = 1; k < samples; ++k) {
              t[k] += t[k - 1];
              q.emplace_back((q.back().coeffs() + Eigen::Vector4d(&steps[4 * k])).normalized());
            }
            const auto out = std::make_shared<rotations>(queries);
            return entry{[out, f = build(t, q), at = uniform(queries, t[0], t.back(), 5)] { f(at, *out); },
                         [out] {
                           std::vector<double> all;
                           for (const Eigen::Quaterniond& one : *out)
                             all.insert(all.end(), {one.w(), one.x(), one.y(), one.z()});
                           return all;
                         }};
          }};
}

void add_rotations() {
  const auto ours = [](const std::vector<double>& t, const rotations& q) {
    return [f = batten::slerp(t, q)](column at, rotations& out) { f.evaluate(at, out); };
  };
  const auto eigen = [](const std::vector<double>& t, const rotations& q) {
    return [t, q](column at, rotations& out) {
      for (std::size_t k = 0; k < at.size(); ++k) {
        const auto i = static_cast<std::size_t>(std::upper_bound(t.begin(), t.end() - 1, at[k]) - t.begin() - 1);
        out[k] = q[i].slerp((at[k] - t[i]) / (t[i + 1] - t[i]), q[i + 1]);
      }
    };
  };
  add({"slerp, 1,000 samples, random batch",
       queries,
       5,
       {over_rotations("batten", ours), over_rotations("Eigen", eigen)}});
}

class deque_buffer {
 public:
  explicit deque_buffer(std::size_t capacity) : capacity_(capacity) {}

  void push(std::int64_t t, double value) {
    held_.push_back({t, value});
    if (held_.size() > capacity_) held_.pop_front();
  }

  double operator()(std::int64_t t) const {
    const auto end =
        std::upper_bound(held_.begin(), held_.end() - 1, t, [](std::int64_t q, const sample& s) { return q < s.time; });
    const sample& start = end[-1];
    return start.value + (end->value - start.value) * static_cast<double>(t - start.time) /
                             static_cast<double>(end->time - start.time);
  }

 private:
  struct sample {
    std::int64_t time;
    double value;
  };
  std::size_t capacity_;
  std::deque<sample> held_;
};

/// Samples come about every millisecond, and a query lags by up to five.
template <std::constructible_from<std::size_t> Buffer>
entrant over_stream(const std::string& library) {
  return {library, [] {
            const auto out = std::make_shared<std::vector<double>>(queries);
            const auto run = [out, gaps = uniform(queries, 0.9e6, 1.1e6, 6), lags = uniform(queries, 0, 5e6, 7)] {
              Buffer held(samples);
              std::int64_t now = 1'700'000'000'000'000'000;
              held.push(now - 10'000'000, 0);
              for (std::size_t k = 0; k < queries; ++k) {
                held.push(now += static_cast<std::int64_t>(gaps[k]), lags[k]);
                (*out)[k] = held(now - static_cast<std::int64_t>(lags[k]));
              }
            };
            return entry{run, [out] { return *out; }};
          }};
}

const suite all([] {
  add_columns();
  add_rotations();
  add({"time_buffer, linear, 1,000 samples, a push and a query",
       queries,
       1.5,
       {over_stream<batten::time_buffer<std::int64_t>>("batten"), over_stream<deque_buffer>("std::deque")}});
});

}  // namespace
}  // namespace bench::of_motion
