#include "harness.hpp"

#include <batten/detail/simd/level.hpp>

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <regex>
#include <utility>

namespace bench {
namespace {

std::vector<contest>& contests() {
  static std::vector<contest> all;
  return all;
}

using figure = std::pair<std::string, std::function<std::string()>>;

std::vector<figure>& figures() {
  static std::vector<figure> all;
  return all;
}

std::string full_name(const contest& work, const entrant& who) { return work.name + "/" + who.library; }

std::vector<double> result_of(const entry& ready) {
  ready.run();
  return ready.result();
}

/// Ends the program unless a peer computes what batten does.
void check_agreement(const contest& work, const entrant& peer, const entry& ready) {
  const std::vector<double> ours = result_of(work.entrants.front().prepare());
  const std::vector<double> theirs = result_of(ready);
  double largest = 0;
  for (const double value : ours) largest = std::max(largest, std::abs(value));
  const auto close = [&](double a, double b) { return std::abs(a - b) <= peer.tolerance * largest; };
  if (!ours.empty() && std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), close)) return;
  std::fprintf(stderr, "%s disagrees with batten\n", full_name(work, peer).c_str());
  std::exit(1);
}

/// Set-up is kept from one repetition to the next, and dropped when the next benchmark starts.
const entry& prepared(const contest& work, const entrant& who) {
  static const entrant* owner = nullptr;
  static entry ready;
  if (owner == &who) return ready;
  ready = {};
  batten::simd::limit(batten::simd::level::avx512);
  ready = who.prepare();
  owner = &who;
  if (&who != &work.entrants.front() && who.tolerance != HUGE_VAL) check_agreement(work, who, ready);
  return ready;
}

/// Keeps each benchmark's best repetition, in nanoseconds a run: noise only ever adds time.
class best_times : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      double& best = times.try_emplace(run.run_name.function_name, run.GetAdjustedRealTime()).first->second;
      best = std::min(best, run.GetAdjustedRealTime());
    }
  }

  std::map<std::string, double> times;
};

void print_ratios(const std::map<std::string, double>& times) {
  std::printf("\n| work | batten, ns | peers, ns | ratio | target |\n|---|---|---|---|---|\n");
  for (const contest& work : contests()) {
    const auto ours = times.find(full_name(work, work.entrants.front()));
    std::string peers;
    double fastest = HUGE_VAL;
    for (std::size_t i = 1; i < work.entrants.size(); ++i) {
      const auto theirs = times.find(full_name(work, work.entrants[i]));
      if (theirs == times.end()) continue;
      fastest = std::min(fastest, theirs->second);
      peers += (peers.empty() ? "" : ", ") + work.entrants[i].library + formatted(" %.3g", theirs->second / work.items);
    }
    if (ours == times.end() || peers.empty()) continue;
    const double ratio = fastest / ours->second;
    const std::string target = work.target > 0 ? formatted("%g×", work.target) : "";
    std::printf("| %s | %.3g | %s | %.3g× | %s%s |\n", work.name.c_str(), ours->second / work.items, peers.c_str(),
                ratio, target.c_str(), ratio < work.target ? ", missed" : "");
  }
}

void print_costs(const std::map<std::string, double>& times) {
  std::printf("\n| work without a peer | ns an item |\n|---|---|\n");
  for (const contest& work : contests()) {
    const auto ours = times.find(full_name(work, work.entrants.front()));
    if (work.entrants.size() > 1 || ours == times.end()) continue;
    std::printf("| %s | %.3g |\n", work.name.c_str(), ours->second / work.items);
  }
}

void print_figures(const std::string& pattern) {
  std::printf("\n| figure | value |\n|---|---|\n");
  for (const auto& [name, measure] : figures()) {
    if (std::regex_search(name, std::regex(pattern))) std::printf("| %s | %s |\n", name.c_str(), measure().c_str());
  }
}

}  // namespace

void add(contest work) { contests().push_back(std::move(work)); }

void add_figure(std::string name, std::function<std::string()> measure) {
  figures().emplace_back(std::move(name), std::move(measure));
}

std::size_t bytes_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

std::string formatted(const char* format, double value) {
  char text[64];
  std::snprintf(text, sizeof text, format, value);
  return text;
}

}  // namespace bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  for (const bench::contest& work : bench::contests()) {
    for (const bench::entrant& who : work.entrants) {
      const auto time = [&work, &who](benchmark::State& state) {
        const bench::entry& ready = bench::prepared(work, who);
        while (state.KeepRunning()) ready.run();
      };
      // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): Google Benchmark owns what it registers
      benchmark::RegisterBenchmark(bench::full_name(work, who).c_str(), time)
          ->MinTime(0.04)
          ->Repetitions(5)
          ->UseRealTime();
    }
  }
  std::printf("Vector level: %s\n", batten::simd::name(batten::simd::active()));
  bench::best_times reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  bench::print_ratios(reporter.times);
  bench::print_costs(reporter.times);
  bench::print_figures(benchmark::GetBenchmarkFilter());
}
