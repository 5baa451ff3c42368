// GSL's interpolation of one variable, with its accelerator.
#pragma once

#include "data.hpp"

#include <gsl/gsl_spline.h>

#include <memory>

namespace bench {

class gsl_curve {
 public:
  gsl_curve(const gsl_interp_type* type, const numbers& x, const numbers& y)
      : spline_(gsl_spline_alloc(type, x.size()), gsl_spline_free) {
    gsl_spline_init(spline_.get(), x.data(), y.data(), x.size());
  }
  double operator()(double q) const { return gsl_spline_eval(spline_.get(), q, &accelerator_); }

 private:
  std::shared_ptr<gsl_spline> spline_;
  mutable gsl_interp_accel accelerator_{};
};

inline auto gsl(const gsl_interp_type* type) {
  return [type](const numbers& x, const numbers& y) { return gsl_curve(type, x, y); };
}

}  // namespace bench
