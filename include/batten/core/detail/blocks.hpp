// From the ranges that the caller passes for a batch to spans, and from those to blocks.
#pragma once

#include "../../detail/buffer.hpp"
#include "../../detail/callable.hpp"
#include "input.hpp"
#include "search/search_kernel.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

namespace batten::detail {

/// A range that results of type V can be written to.
template <class R, class V>
concept output_for =
    sized_range<R> &&
    (std::assignable_from<std::iter_reference_t<iterator_t<R>>, V> || std::indirectly_writable<iterator_t<R>, V>) &&
    !std::integral<item_t<R>>;

constexpr void check_output_size(std::size_t queries, std::size_t places, const char* who) {
  if (places != queries) refuse(who, "there are ", queries, " queries, but the output has room for ", places);
}

/// Tells parallel_evaluate() whether a query takes far longer than a spline's. An interpolant overloads it as a friend.
constexpr bool has_costly_queries(ignored /*interpolant*/) { return false; }

/// A base class that tells parallel_evaluate() that a batch of plain numbers holds `rank()` of them for each query.
struct flat_queries {};

/// A part of a batch that knows its place in the whole, so that an error can give the caller's index.
template <std::random_access_iterator Iterator>
struct slice {
  Iterator first, last;
  std::size_t index_in_batch;

  Iterator begin() const { return first; }
  Iterator end() const { return last; }
};

template <sized_range R>
slice<iterator_t<R>> slice_of(R& range, std::size_t first, std::size_t count) {
  const auto start = std::ranges::begin(range) + static_cast<std::ptrdiff_t>(first);
  return {start, start + static_cast<std::ptrdiff_t>(count), first};
}

template <sized_range R>
constexpr std::size_t first_index([[maybe_unused]] const R& queries) {
  if constexpr (requires { queries.index_in_batch; }) {
    return queries.index_in_batch;
  } else {
    return 0;
  }
}

/// A batch or a part of one, as the out-of-line members of an interpolant take it. A query may be several Qs.
template <class Q, class V>
struct batch {
  std::span<const Q> queries;
  std::span<V> results;
  std::size_t first = 0;  ///< the caller's index of the first query
};

/// Calls `fn(batch<Q, V>)` at least once: for the whole of ranges that are arrays of those types, and else for one
/// converted block after another. A query takes that many `items`, and T is the type of its coordinates.
///
/// This is all that a new type of range compiles.
template <real T, std::semiregular Q, std::semiregular V, sized_range In, output_for<V> Out, callable<batch<Q, V>> Fn>
void as_spans(In& queries, Out& results, const char* who, const Fn& fn, std::size_t items = 1) {
  const std::size_t total = size_of(queries) / items;
  const std::size_t first = first_index(queries) / items;
  check_output_size(total, size_of(results), who);
  constexpr bool direct_in = array_of<In, Q>;
  constexpr bool direct_out = array_of<Out, V>;
  auto from = std::ranges::begin(queries);
  auto to = std::ranges::begin(results);
  if constexpr (direct_in && direct_out) {
    fn(batch<Q, V>{{std::to_address(from), items * total}, {std::to_address(to), total}, first});
  } else {
    const trap_guard<scalar_t<V, T>> guard;
    scratch<Q, direct_in ? 0 : 2048> converted(direct_in ? 0 : items * min_of(total, block_size));
    scratch<V, direct_out ? 0 : 2048> found(direct_out ? 0 : min_of(total, block_size));
    for (std::size_t done = 0; done == 0 || done < total; done += block_size) {
      const std::size_t count = min_of(total - done, block_size);
      const Q* in = converted.data();
      V* out = found.data();
      if constexpr (direct_out) out = std::to_address(to) + done;
      if constexpr (direct_in) {
        in = std::to_address(from) + items * done;
      } else {
        for (std::size_t k = 0; k < items * count; ++k, ++from) {
          converted.data()[k] = convert<typename readable_as<Q, item_t<In>>::type, item_t<In>>(*from);
        }
      }
      fn(batch<Q, V>{{in, items * count}, {out, count}, first + done});
      if constexpr (!direct_out) {
        for (std::size_t k = 0; k < count; ++k, ++to) *to = convert<item_t<Out>>(out[k]);
      }
    }
  }
}

/// Calls `fn(queries, results, count, index of the first)` for each block of a batch, with the results in the working
/// type W. A query takes that many `items`.
template <std::semiregular W, class Q, class V, callable<const Q*, W*, std::size_t, std::size_t> Fn>
void in_blocks(const batch<Q, V>& all, const Fn& fn, std::size_t items = 1) {
  const std::size_t total = all.results.size();
  constexpr bool direct = std::same_as<V, W>;
  scratch<W, direct ? 0 : 2048> worked(direct ? 0 : min_of(total, block_size));
  for (std::size_t done = 0; done < total; done += block_size) {
    const std::size_t count = min_of(total - done, block_size);
    V* const out = all.results.data() + done;
    if constexpr (direct) {
      fn(all.queries.data() + items * done, out, count, all.first + done);
    } else {
      fn(all.queries.data() + items * done, worked.data(), count, all.first + done);
      for (std::size_t k = 0; k < count; ++k) out[k] = convert<V>(worked.data()[k]);
    }
  }
}

/// What `f.evaluate(queries, out)` writes for that many queries, in a new vector.
template <class F, sized_range In>
std::vector<typename F::value_type> evaluated(const F& f, In& queries, std::size_t count) {
  std::vector<typename F::value_type> out(count);
  f.evaluate(queries, out);
  return out;
}

/// Whether two arrays share memory.
template <class A, class B = A>
bool overlap(const A* a, std::size_t a_size, const B* b, std::size_t b_size) {
  const auto address = [](const void* p) { return reinterpret_cast<std::uintptr_t>(p); };
  return address(a) < address(b + b_size) && address(b) < address(a + a_size);
}

/// Whether writing to a range may change those values. One that hides the addresses of its items may.
template <sized_range Out, class V>
bool may_overwrite([[maybe_unused]] Out& out, std::span<const V> values) {
  if (values.empty()) return false;
  if constexpr (std::contiguous_iterator<iterator_t<Out>>) {
    return overlap(std::to_address(std::ranges::begin(out)), size_of(out), values.data(), values.size());
  } else if constexpr (std::forward_iterator<iterator_t<Out>> &&
                       std::is_lvalue_reference_v<std::iter_reference_t<iterator_t<Out>>>) {
    auto at = std::ranges::begin(out);
    for (std::size_t left = size_of(out); left > 0; --left, ++at) {
      if (overlap(std::addressof(*at), 1, values.data(), values.size())) return true;
    }
    return false;
  } else {
    return true;
  }
}

/// Has `write(span)` make all the results, and only then copies them to `out`. T is the type of the coordinates.
template <real T, std::semiregular V, output_for<V> Out, callable<std::span<V>> Write>
void through_buffer(Out& out, const Write& write) {
  buffer<V> results(size_of(out));
  write(results.view());
  const trap_guard<scalar_t<V, T>> guard;
  auto to = std::ranges::begin(out);
  for (const V& result : results.view()) *to++ = convert<item_t<Out>>(result);
}

}  // namespace batten::detail
