#define EIGEN_MPL2_ONLY
#include <Eigen/Eigenvalues>

#include "codec/base/error.h"
#include "codec/study/transforms/matrix.h"

// The only file that compiles Eigen.
namespace tessera::study {

Eigensystem symmetric_eigensystem(const Matrix& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.rows());
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(matrix.entries().data(), size, size));
  if (solver.info() != Eigen::Success) {
    throw Error(ErrorKind::kInternal, "internal_error",
                "The eigenvalue solver didn't converge. Please report this.");
  }
  Eigensystem system = {{}, Matrix(size, size)};
  for (Eigen::Index rank = 0; rank < size; ++rank) {
    const Eigen::Index rising = size - 1 - rank;
    system.values.push_back(solver.eigenvalues()[rising]);
    std::copy_n(solver.eigenvectors().data() + rising * size, size,
                system.vectors.row(rank).begin());
  }
  return system;
}

}  // namespace tessera::study
