// The stencils of many coordinates along one axis.
#pragma once

#include "builder/axis.hpp"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace batten::detail {

template <real R>
class stencil_list {
 public:
  stencil_list() = default;
  stencil_list(std::size_t count, std::size_t width) : width_(width) {
    rows_.reserve(count);
    first_.reserve(count + max_runs);
    weights_.reserve((count + max_runs) * width);
  }

  template <real T, class V>
  void add(const axis<T, V>& along, const line_query<T>& query, int order) {
    const std::size_t run = first_.size();
    numbers_ = along.count();
    first_.resize(run + max_runs);
    weights_.resize(first_.size() * width_);
    const stencil<R> made = along.write_stencil(query, order, &first_[run], &weights_[run * width_],
                                                order == 0 ? along.unit_at(query) : R(1));
    first_.resize(run + made.runs);
    rows_.push_back({static_cast<std::uint32_t>(run), static_cast<unsigned char>(made.runs), made.mode});
  }

  BATTEN_INLINE stencil<R> operator[](std::size_t i) const {
    const row& r = rows_[i];
    return {first_.data() + r.run, weights_.data() + r.run * width_, r.runs, width_, numbers_, r.mode};
  }

 private:
  struct row {
    std::uint32_t run;
    unsigned char runs;
    summing mode;
  };

  std::vector<row> rows_;
  std::vector<std::uint32_t> first_;
  std::vector<R> weights_;
  std::size_t width_ = 0;
  std::size_t numbers_ = 0;
};

}  // namespace batten::detail
