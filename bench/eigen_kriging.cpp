#include "eigen_kriging.hpp"

#include <Eigen/Cholesky>

#include <memory>

namespace bench {
namespace {

class ordinary_kriging {
 public:
  ordinary_kriging(const plane_points& sites, const std::vector<double>& z, double length)
      : n_(static_cast<Eigen::Index>(sites.size())), x_(n_), y_(n_), scale_(5 / (length * length)), matrix_(n_, n_) {
    Eigen::Index i = 0;
    for (const auto& [x, y] : sites) {
      x_[i] = x;
      y_[i++] = y;
    }
    Eigen::ArrayXd room(n_);
    for (i = 0; i < n_; ++i) covariances({x_[i], y_[i]}, room, matrix_.col(i).tail(n_ - i));
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(matrix_);
    const Eigen::Map<const Eigen::VectorXd> values(z.data(), n_);
    whitened_ones_ = factor.matrixL().solve(Eigen::VectorXd::Ones(n_));
    const Eigen::VectorXd whitened = factor.matrixL().solve(values);
    mean_ = whitened_ones_.dot(whitened) / whitened_ones_.squaredNorm();
    alpha_ = factor.matrixU().solve(whitened - mean_ * whitened_ones_);
  }

  void means(const plane_points& q, std::vector<double>& out) const {
    Eigen::ArrayXd room(n_);
    Eigen::VectorXd c(n_);
    for (std::size_t k = 0; k < q.size(); ++k) {
      covariances(q[k], room, c);
      out[k] = mean_ + c.dot(alpha_);
    }
  }

  void variances(const plane_points& q, std::vector<double>& out) const {
    Eigen::ArrayXd room(n_);
    Eigen::MatrixXd c(n_, static_cast<Eigen::Index>(q.size()));
    for (Eigen::Index k = 0; k < c.cols(); ++k) covariances(q[static_cast<std::size_t>(k)], room, c.col(k));
    matrix_.triangularView<Eigen::Lower>().solveInPlace(c);
    for (Eigen::Index k = 0; k < c.cols(); ++k) {
      const double shortfall = 1 - whitened_ones_.dot(c.col(k));
      out[static_cast<std::size_t>(k)] =
          1 - c.col(k).squaredNorm() + shortfall * shortfall / whitened_ones_.squaredNorm();
    }
  }

 private:
  /// With the last `out.size()` sites.
  void covariances(const std::array<double, 2>& q, Eigen::ArrayXd& room, Eigen::Ref<Eigen::VectorXd> out) const {
    auto s = room.tail(out.size());
    s = (scale_ * ((x_.tail(out.size()) - q[0]).square() + (y_.tail(out.size()) - q[1]).square())).sqrt();
    out = (1 + s * (1 + s * (1.0 / 3))) * (-s).exp();
  }

  Eigen::Index n_;
  Eigen::ArrayXd x_, y_;
  double scale_;
  double mean_ = 0;
  Eigen::MatrixXd matrix_;
  Eigen::VectorXd whitened_ones_, alpha_;
};

}  // namespace

eigen_model EIGEN_KRIGING(const plane_points& sites, const std::vector<double>& z, double length) {
  return [model = std::make_shared<ordinary_kriging>(sites, z, length)](const plane_points& q, std::vector<double>& out,
                                                                        bool variances) {
    variances ? model->variances(q, out) : model->means(q, out);
  };
}

}  // namespace bench
