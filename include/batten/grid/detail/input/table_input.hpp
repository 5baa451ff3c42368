// The values of a grid as the caller gives them: flat, nested or strided, in either order, owned or borrowed.
#pragma once

#include "array_shape.hpp"
#include "table_strides.hpp"

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <type_traits>
#include <utility>

namespace batten {
namespace detail {

template <class E>
struct borrowed_values {
  std::span<const E> items;
  array_shape shape;
};

/// Source is a reference to a range, or what was passed as a temporary.
template <class Source>
struct by_column {
  Source source;
};

template <class S>
inline constexpr bool is_wrapped = false;
template <class E>
inline constexpr bool is_wrapped<borrowed_values<E>> = true;
template <class Source>
inline constexpr bool is_wrapped<by_column<Source>> = true;
template <class E, bool IsBorrowed>
inline constexpr bool is_wrapped<strided_values<E, IsBorrowed>> = true;

template <class S>
concept table_source =
    sized_range<S> || shaped_table<std::remove_cvref_t<S>> || is_wrapped<std::remove_cvref_t<S>> || is_marked<S>;

/// A range that outlives the expression, and whose items lie side by side.
template <class R>
concept borrowable = array_of<R, item_t<R>> && std::ranges::borrowed_range<R>;

/// The V that a source leads to. An array of numbers counts as one value, and any other range as a level of nesting.
template <class S>
struct table_value {
  using type = typename promoted<S>::type;
};
template <shaped_table S>
struct table_value<S> : table_value<decltype(strides_of(std::declval<const S&>()))> {};
template <class E, bool IsBorrowed>
struct table_value<strided_values<E, IsBorrowed>> : promoted<E> {};
template <sized_range S>
  requires(!shaped_table<S>)
struct table_value<S> : std::conditional_t<has_parts<item_t<S>>, promoted<item_t<S>>, table_value<item_t<S>>> {};
template <class E>
struct table_value<borrowed_values<E>> : promoted<E> {};
template <class Source>
struct table_value<by_column<Source>> : table_value<std::remove_cvref_t<Source>> {};

template <class Source, unsigned Marks, number Period>
struct table_value<marked<Source, Marks, Period>> : table_value<std::remove_cvref_t<Source>> {};

template <table_source S>
using table_value_t = typename table_value<std::remove_cvref_t<S>>::type;

template <class R, class V>
concept nested_range = sized_range<item_t<R>> && !converts<V, item_t<R>>();

/// A parameter that binds to any of those, or to a braced list, with the Marks that are allowed. It reads nothing until
/// its shape has been checked.
template <std::semiregular V, unsigned Marks = 0>
class table_input {
 public:
  template <table_source S>
  table_input(const S& source) {
    bind(source);
  }
  table_input(std::initializer_list<V> flat) : source_(std::data(flat)), count_(flat.size()), take_(&take_list<V>) {}
  template <number Item>
    requires(!std::same_as<Item, V>)
  table_input(std::initializer_list<Item> flat)
      : source_(std::data(flat)), count_(flat.size()), take_(&take_list<Item>) {}
  table_input(std::initializer_list<std::initializer_list<V>> rows)
    requires real<V>
      : source_(std::data(rows)), count_(rows.size()), take_(&take_list<std::initializer_list<V>>) {}

  bool in_logs() const { return in_logs_; }
  bool first_fastest() const { return first_fastest_; }

  /// Null unless the values are borrowed.
  const V* borrowed() const { return borrowed_; }

  /// Whether they are borrowed at strides of their own, and if so where they lie from borrowed().
  bool is_strided() const { return borrowed_ != nullptr && strides_.rank != 0; }
  layout strides(const layout& shape, const char* who) const { return strides_.of(shape, first_fastest_, who); }

  /// Checks the shape and then, unless `out` is null, writes the values there in the order given.
  void take(const layout& shape, V* out, const char* who, spare_blocks* spare = nullptr) const {
    given_shape_.require({shape.length, shape.rank}, first_fastest_, "the values", who);
    take_(*this, {shape, first_fastest_, who, spare}, out);
  }

 private:
  struct reader {
    const layout& shape;
    bool first_fastest;
    const char* who;
    spare_blocks* spare = nullptr;

    template <sized_range R>
    void whole(R& range, V* out) const {
      if constexpr (!nested_range<R, V>) {
        if (size_of(range) != shape.size) refuse_count(size_of(range));
        if (out != nullptr) input<V>(range).read({out, shape.size}, "values", error_sink(who));
      } else if (!nested_range<item_t<R>, V> && shape.has_fields && shape.rank > 2) {
        const layout merged = shape.nodes_by_fields();
        const std::size_t rows = merged.length[first_fastest ? 1 : 0];
        if (size_of(range) != rows) {
          refuse(who, "it needs ", rows, " rows of values, one for each ", first_fastest ? "field" : "node",
                 ", but there are ", size_of(range));
        }
        reader{merged, first_fastest, who}.level(range, 0, out);
      } else {
        level(range, 0, out);
      }
    }

    template <sized_range R>
    void level(R& range, std::size_t depth, V*& out) const {
      if (nested_range<R, V> == (depth + 1 == shape.rank)) {
        refuse(who, "nested values must be as deep as there are axes", shape.has_fields ? ", and one more" : "", ": ",
               shape.rank);
      }
      const std::size_t a = first_fastest ? shape.rank - 1 - depth : depth;
      if (size_of(range) != shape.length[a]) {
        if (is_field(a))
          refuse(who, "it has ", shape.length[a], " fields, but the nested values have ", size_of(range));
        refuse(axis_name(who, a).text(), "it has ", shape.length[a], " knots, but the nested values have ",
               size_of(range), " items along it");
      }
      if constexpr (nested_range<R, V>) {
        for (const auto& inner : range) level(inner, depth + 1, out);
      } else if (out != nullptr) {
        input<V>(range).read({out, shape.length[a]}, "a row of values", error_sink(who));
        out += shape.length[a];
      }
    }

    bool is_field(std::size_t a) const { return shape.has_fields && a + 1 == shape.rank; }

    [[noreturn]] void refuse_count(std::size_t count) const {
      message lengths(who, {"there are ", count, " values, but the axes need ", shape.size, ":"});
      for (std::size_t a = 0; a < shape.rank; ++a) {
        is_field(a) ? lengths.append({", and there are ", shape.length[a], " fields"})
                    : lengths.append({a == 0 ? " axis " : ", axis ", a, " has ", shape.length[a]});
      }
      stop(failure::invalid_data, lengths);
    }
  };

  template <class R>
    requires sized_range<R> || shaped_table<R>
  void bind(const R& table) {
    if constexpr (shaped_table<R>) {
      const auto values = strides_of(table);
      if (!sized_range<R> || !(values.strides.is_flat() || first_fastest_)) return bind(values);
    }
    if constexpr (sized_range<R>) bind_range(table);
  }

  template <class E, bool IsBorrowed>
  void bind(const strided_values<E, IsBorrowed>& values) {
    source_ = values.first;
    strides_ = values.strides;
    take_ = [](const table_input& self, const reader& read, V* out) {
      const table_strides& given = self.strides_;
      if (given.is_flat() && given.extent[0] != read.shape.size) read.refuse_count(given.extent[0]);
      const layout from = self.strides(read.shape, read.who);
      if (self.source_ == nullptr) refuse(read.who, "the pointer to the values is null");
      if (out == nullptr) return;
      const layout to(from.rank, [&](std::size_t a) { return from.length[a]; }, read.first_fastest);
      const reused_buffer<E> dense(std::same_as<E, V> ? 0 : to.size, read.spare);
      if constexpr (std::same_as<E, V>) return copy_nodes(static_cast<const E*>(self.source_), from, out, to);
      copy_nodes(static_cast<const E*>(self.source_), from, dense.data(), to);
      input<V>(dense.view()).read({out, to.size}, "values", error_sink(read.who));
    };
    if constexpr (IsBorrowed) take_address(values.first);
  }

  template <class E>
  void take_address([[maybe_unused]] const E* first) {
    static_assert(std::same_as<E, V>,
                  "batten: borrowed values are read where they lie, so they must be of the grid's value type, which is "
                  "never an integer; leave borrow() out, and the grid converts a copy");
    if constexpr (std::same_as<E, V>) borrowed_ = first;
  }

  template <sized_range R>
  void bind_range(const R& range) {
    source_ = std::addressof(range);
    if constexpr (!nested_range<R, V>) given_shape_ = array_shape::of(range);
    take_ = [](const table_input& self, const reader& read, V* out) {
      read.whole(*static_cast<const R*>(self.source_), out);
    };
  }

  template <class E>
  void bind(const borrowed_values<E>& values) {
    bind(values.items);
    given_shape_ = values.shape;
    take_address(values.items.data());
  }

  template <class Source>
  void bind(const by_column<Source>& values) {
    first_fastest_ = true;
    bind(values.source);
  }

  template <class Source, unsigned Given, number Period>
  void bind(const marked<Source, Given, Period>& values) {
    check_marks<marked<Source, Given, Period>, Marks>();
    bind(values.source);
    in_logs_ = true;
  }

  template <class Item>
  static void take_list(const table_input& self, const reader& read, V* out) {
    const std::span<const Item> list(static_cast<const Item*>(self.source_), self.count_);
    read.whole(list, out);
  }

  const void* source_ = nullptr;
  std::size_t count_ = 0;
  void (*take_)(const table_input&, const reader&, V*) = nullptr;
  const V* borrowed_ = nullptr;
  array_shape given_shape_;
  table_strides strides_;
  bool first_fastest_ = false;
  bool in_logs_ = false;
};

}  // namespace detail

/// Makes a grid read the values where they lie, so that it sees every later change. They must outlive it, and lie side
/// by side in memory.
template <detail::sized_range R>
  requires detail::borrowable<R> && (!detail::shaped_table<std::remove_cvref_t<R>>)
[[nodiscard]] detail::borrowed_values<detail::item_t<R>> borrow(R&& values) {
  return {{std::to_address(std::ranges::begin(values)), detail::size_of(values)}, detail::array_shape::of(values)};
}

/// The same for strided(), or for a table with a shape.
template <class E>
[[nodiscard]] detail::strided_values<E, true> borrow(const detail::strided_values<E>& values) {
  return {values.first, values.strides};
}

template <class X, detail::shaped_table Table = std::remove_cvref_t<X>>
  requires std::is_lvalue_reference_v<X> || (!detail::owns_values<Table>)
[[nodiscard]] auto borrow(X&& table) {
  if constexpr (!std::is_lvalue_reference_v<X> && requires { table.use_count(); }) {
    if (table.use_count() == 1)
      detail::refuse("borrow", "this temporary is the only owner of its values; give it a name");
  }
  return borrow(detail::strides_of(table));
}

/// A temporary would be gone before the grid is used.
template <class R>
  requires(!std::is_reference_v<R> && detail::shaped_table<R> && detail::owns_values<std::remove_const_t<R>>) ||
              (detail::sized_range<R> && !detail::shaped_table<std::remove_cvref_t<R>> &&
               !std::ranges::borrowed_range<R>)
void borrow(R&& temporary) = delete;

/// Says that the first index is the fastest, as in Fortran and R.
template <detail::table_source S = detail::mixed_list>
[[nodiscard]] detail::by_column<S> column_major(S&& values) {
  return {std::forward<S>(values)};
}

template <detail::borrowable R>
[[nodiscard]] detail::by_column<detail::borrowed_values<detail::item_t<R>>> borrow(const detail::by_column<R>& values) {
  return {{{std::to_address(std::ranges::begin(values.source)), detail::size_of(values.source)},
           detail::array_shape::of(values.source)}};
}

}  // namespace batten

/// Deduces `Class<N, T, V>` from the axes and the values, which may be a braced list, flat or of rows. The first two
/// guides only lead mistakes to the constructors that explain them.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define BATTEN_DEDUCE_FROM_AXES(Class)                                                                                \
  template <detail::bare_axis X = detail::mixed_list, class Y = detail::ignored, class Z = detail::ignored,           \
            class... More>                                                                                            \
  Class(const X&, const Y&, const Z& = {}, const More&...) -> Class<dynamic>;                                         \
  template <class... More>                                                                                            \
  Class(detail::ignored, detail::ignored, detail::uncalled_method, const More&...) -> Class<dynamic>;                 \
  template <detail::axis_list Axes, detail::table_source S = detail::mixed_list, class... More>                       \
  Class(const Axes&, const S&, const More&...)                                                                        \
      -> Class<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::table_value_t<S>>;          \
  template <detail::axis_list Axes, class E, class... More>                                                           \
  Class(const Axes&, std::initializer_list<E>&&, const More&...)                                                      \
      -> Class<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::table_value_t<E[1]>>;       \
  template <detail::axis_list Axes, class E, class... More>                                                           \
  Class(const Axes&, std::initializer_list<std::initializer_list<E>>, const More&...)                                 \
      -> Class<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, typename detail::promoted<E>::type>
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
