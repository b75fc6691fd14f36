#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/buffer.h"
#include "codec/base/executor.h"

namespace tessera::study {

// Borrowed entries, which any strides may lay out.
struct MatrixView {
  const double* data = nullptr;
  size_t rows = 0;
  size_t columns = 0;
  size_t row_stride = 0;
  size_t column_stride = 1;

  const double& at(size_t row, size_t column) const {
    return data[row * row_stride + column * column_stride];
  }
  MatrixView transposed() const { return {data, columns, rows, column_stride, row_stride}; }
  MatrixView some_rows(size_t first, size_t count) const {
    return {data + first * row_stride, count, columns, row_stride, column_stride};
  }
};

// Row by row. A new matrix is uninitialised.
class Matrix {
 public:
  Matrix() = default;
  Matrix(size_t rows, size_t columns) : rows_(rows), columns_(columns), entries_(rows * columns) {}

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  std::span<double> entries() { return entries_.span(); }
  std::span<const double> entries() const { return entries_.span(); }
  std::span<double> row(size_t index) { return {&entries_[index * columns_], columns_}; }
  std::span<const double> row(size_t index) const {
    return {&entries_[index * columns_], columns_};
  }

  MatrixView view() const { return {entries_.data(), rows_, columns_, columns_}; }
  operator MatrixView() const { return view(); }

 private:
  size_t rows_ = 0;
  size_t columns_ = 0;
  Buffer<double> entries_;
};

// Eigen's own product is bound to the instruction set that the build assumes, and can't use the
// pool or be stopped. The result doesn't depend on the number of threads.
Matrix product(MatrixView left, MatrixView right, const Executor& executor);

struct Eigensystem {
  std::vector<double> values;  // falling
  Matrix vectors;              // one a row
};

Eigensystem symmetric_eigensystem(const Matrix& matrix);

// Rounds and clips.
inline uint8_t to_sample(double value) {
  return static_cast<uint8_t>(std::min(255.0, std::max(0.0, value + 0.5)));
}

}  // namespace tessera::study
