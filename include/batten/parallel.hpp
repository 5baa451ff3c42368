// Batches on several threads. Link with -pthread, or CMake's Threads::Threads, where the platform needs it.
//
//   std::vector<double> out(xs.size());
//   batten::parallel_evaluate(f, xs, out);
//
// It serves every interpolant that has `evaluate`.
#pragma once

#include "detail/callable.hpp"
#include "detail/config.hpp"

#if BATTEN_HAS_CXX20
#include "core/detail/blocks.hpp"
#include "grid/detail/input/array_shape.hpp"

#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>
#include <span>
#include <thread>
#include <vector>

namespace batten {
namespace detail {

/// Runs `work(0)` to `work(chunks - 1)`, handing them out in order. If any throws, so does this: the first one's error.
template <callable<std::size_t> Work>
void run_chunks(std::size_t chunks, std::size_t threads, const Work& work) {
  struct chunk_error {
    std::size_t chunk = 0;
    std::exception_ptr error;
  };
  std::vector<chunk_error> chunk_errors(threads);
  std::atomic<std::size_t> next{0};
  const auto take_chunks = [&](chunk_error& own) {
    BATTEN_TRY {
      for (std::size_t chunk = next++; chunk < chunks; chunk = next++) work(own.chunk = chunk);
    }
    BATTEN_CATCH_ALL {
      own.error = std::current_exception();
      next = chunks;
    }
  };

  std::vector<std::thread> workers;
  workers.reserve(threads - 1);
  BATTEN_TRY {
    for (std::size_t k = 1; k < threads; ++k) workers.emplace_back([&, k] { take_chunks(chunk_errors[k]); });
  }
  BATTEN_CATCH_ALL {}  // the threads that did start do all the work
  take_chunks(chunk_errors[0]);
  for (std::thread& worker : workers) worker.join();

  const chunk_error* first = nullptr;
  for (const chunk_error& one : chunk_errors) {
    if (one.error && (first == nullptr || one.chunk < first->chunk)) first = &one;
  }
  if (first != nullptr) std::rethrow_exception(first->error);
}

}  // namespace detail

/// `f.evaluate(queries, out)` on up to that many threads, or on all cores for 0. The results, and any error, are those
/// of one thread. A batch too small to repay a thread, or one in a range without random access, stays on the caller's.
template <class F, detail::sized_range In, detail::sized_range Out, std::integral Count = int>
  requires requires(const F& f, In& queries, Out& out) { f.evaluate(queries, out); }
void parallel_evaluate(const F& f, In&& queries, Out&& out, Count threads = 0) {
  if (std::cmp_less(threads, 0)) {
    detail::refuse("parallel_evaluate", "the number of threads can't be negative, but is ", threads);
  }
  if constexpr (std::random_access_iterator<detail::iterator_t<In>> &&
                std::random_access_iterator<detail::iterator_t<Out>>) {
    using detail::has_costly_queries;
    const std::size_t chunk = has_costly_queries(f) ? 1024 : 65536;
    const std::size_t total = detail::size_of(out);
    std::size_t items = 1;  // for each query
    if constexpr (std::is_base_of_v<detail::flat_queries, F> && detail::number<detail::item_t<In>>) items = f.rank();
    const std::size_t wanted = threads == 0 ? std::thread::hardware_concurrency() : static_cast<std::size_t>(threads);
    const std::size_t used = detail::min_of(wanted, total / chunk);
    if (used > 1 && detail::size_of(queries) == items * total &&
        detail::array_shape::of(queries).holds_points_of(items)) {
      if constexpr (requires { borrowed_by(f); }) {
        if (detail::may_overwrite(out, borrowed_by(f))) {  // one chunk would read what another has written
          using V = typename F::value_type;
          return detail::through_buffer<typename F::coordinate_type, V>(
              out, [&](std::span<V> results) { parallel_evaluate(f, queries, results, threads); });
        }
      }
      return detail::run_chunks((total + chunk - 1) / chunk, used, [&](std::size_t k) {
        const std::size_t first = k * chunk;
        const std::size_t count = detail::min_of(chunk, total - first);
        const auto from = detail::slice_of(queries, items * first, items * count);
        auto to = detail::slice_of(out, first, count);
        f.evaluate(from, to);
      });
    }
  }
  f.evaluate(queries, out);
}

}  // namespace batten
#endif
