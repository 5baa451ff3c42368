#include "support/testing.hpp"

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <Eigen/SparseCore>
#include <unsupported/Eigen/AutoDiff>

TEST_CASE("fixed-size Eigen vectors are values") {
  const std::vector<Eigen::Vector3d> y{{0, 1, 0}, {1, 1, 2}, {9, 1, 6}};
  cubic_spline f({0, 1, 3}, y, ends::clamped(Eigen::Vector3d(0, 0, 2), Eigen::Vector3d(6, 0, 2)), outside::fill(0));
  CHECK(f(2).isApprox(Eigen::Vector3d(4, 1, 4)));
  CHECK(f.evaluate({2, 5})[1].isZero());
  CHECK(f.derivative(2).isApprox(Eigen::Vector3d(4, 0, 2)));
  CHECK(f.integral(0, 3).isApprox(Eigen::Vector3d(9, 3, 9)));
  CHECK(REFUSAL(f.update(std::vector(3, Eigen::Vector3d(0, inf, 0)))) == "y[0] has a part inf");
  CHECK(linear({0, 1}, std::vector<Eigen::Vector2f>{{0, 1}, {2, 3}})(0.5) == Eigen::Vector2f(1, 2));
}

TEST_CASE("Eigen vectors are ranges of samples and of queries") {
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(4, 0, 3);
  Eigen::VectorXd out(4);
  linear(x, Eigen::VectorXd(2 * x)).evaluate(Eigen::VectorXd(x / 2), out);
  CHECK(out == x);
}

TEST_CASE("Eigen's automatic differentiation passes through a spline") {
  const Eigen::AutoDiffScalar<Eigen::Vector2d> q(2, Eigen::Vector2d(1, 3));
  const auto found = cubic_spline({0, 1, 3}, {0, 1, 9}, ends::not_a_knot)(q);
  CHECK(found.value() == about(4));
  CHECK(found.derivatives().isApprox(Eigen::Vector2d(4, 12)));
}

TEST_CASE("Eigen's automatic-differentiation numbers, its halves and its vectors of any size are values") {
  using dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  const std::vector<dual> y{dual(3, 2, 0), dual(7, 2, 1)};
  CHECK(linear({0, 4}, y)(1).derivatives() == Eigen::Vector2d(0.75, 0.25));
  CHECK(linear({0, 4}, std::vector{Eigen::half(3), Eigen::half(7)})(1) == Eigen::half(4));
  const std::vector<Eigen::VectorXd> rows{Eigen::Vector3d(0, 4, 8), Eigen::Vector3d(4, 4, 0)};
  CHECK(linear({0, 4}, rows)(1) == Eigen::Vector3d(1, 4, 6));
}

template <class X>
concept can_be_borrowed = requires(X&& table) { borrow(std::forward<X>(table)); };

TEST_CASE("an Eigen matrix is a table with a shape") {
  Eigen::MatrixXd z(3, 3);
  z << 0, 1, 9, 2, 3, 9, 4, 7, 9;
  const grid live(axes({0, 1, 2}, {0, 1}), borrow(z.leftCols(2)));
  CHECK(live(1.5, 0.5) == 4);
  CHECK(grid(axes({0, 1, 2}, {0, 1, 2}), z.transpose())(0.5, 1.5) == 4);
  z(2, 1) = 11;
  CHECK(live(1.5, 0.5) == 5);
  CHECK(REFUSAL(grid(axes({0, 1}, {0, 1, 2}), z)) == "the shape of the values is 3 by 3, but the axes need 2 by 3");
  STATIC_REQUIRE((can_be_borrowed<const Eigen::MatrixXd&> && !can_be_borrowed<Eigen::MatrixXd>));
  std::vector<Eigen::Vector2d> slopes(1);
  live.value_and_gradient({{1.5, 0.5}}, numbers(1), slopes);
  CHECK(slopes[0] == Eigen::Vector2d(5, 4));
}

TEST_CASE("slerp agrees with Eigen's, and a vector of four is no rotation") {
  dice roll(294);
  for (const double size : {1e-7, 0.1, 9.0}) {
    const Eigen::Quaterniond a(Eigen::Vector4d(roll.values(4).data()).normalized());
    const Eigen::Quaterniond b((Eigen::Vector4d(roll.values(4).data()) * size - a.coeffs()).normalized());
    const slerp f({0, 1}, std::array{a, b});
    time_buffer<double, Eigen::Quaternionf> stream(2);
    stream.push(1, b.cast<float>());
    stream.push(0, a.cast<float>());
    for (const double t : roll.values(9, 0, 1)) {
      CHECK((f(t).coeffs() - a.slerp(t, b).coeffs()).norm() < 1e-14);
      CHECK((stream(t).coeffs().cast<double>() - a.slerp(t, b).coeffs()).norm() < 3e-7);
    }
  }
  time_buffer<double, Eigen::Vector4d> vectors(2);
  vectors.push(0, {0, 0, 0, 0});
  vectors.push(1, {2, 4, 6, 8});
  CHECK(vectors(0.5) == Eigen::Vector4d(1, 2, 3, 4));
}

TEST_CASE("sparse() is a matrix for Eigen's sparse map") {
  const factors H({0, 1, 3}, {0.25, 2, 3}, method::linear());
  const sparse_rows h = H.sparse();
  const Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor, std::ptrdiff_t>> map(
      3, 3, h.offsets.back(), h.offsets.data(), h.columns.data(), h.weights.data());
  CHECK(Eigen::Vector3d(map * Eigen::Vector3d(4, 8, 2)) == Eigen::Vector3d(5, 5, 2));
  CHECK(map.coeff(1, 2) == 0.5);
}
