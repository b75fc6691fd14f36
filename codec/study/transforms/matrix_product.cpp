#include "codec/study/transforms/matrix.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/study/transforms/matrix_product.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::study::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> kReals;
constexpr size_t kLanes = hn::MaxLanes(kReals);

// A tile of the result stays in twelve registers, and a panel of the right factor in the L1 cache.
constexpr size_t kTileRows = 4;
constexpr size_t kTileVectors = 3;
constexpr size_t kTileColumns = kTileVectors * kLanes;
constexpr size_t kPanelDepth = 128;

// Adds the panel's share to the tile whose first row is `top`. `sums` has kTileColumns a row.
HWY_INLINE void add_tile(MatrixView left, size_t top, size_t start, const double* panel,
                         size_t depth, double* sums) {
  const double* rows[kTileRows];
  for (size_t r = 0; r < kTileRows; ++r)
    rows[r] = &left.at(std::min(top + r, left.rows - 1), start);
  hn::Vec<decltype(kReals)> tile[kTileRows * kTileVectors];
#pragma GCC unroll 12
  for (size_t i = 0; i < kTileRows * kTileVectors; ++i) tile[i] = Load(kReals, sums + i * kLanes);
  for (size_t k = 0; k < depth; ++k, panel += kTileColumns) {
#pragma GCC unroll 12
    for (size_t i = 0; i < kTileRows * kTileVectors; ++i) {
      tile[i] = MulAdd(Set(kReals, rows[i / kTileVectors][k * left.column_stride]),
                       Load(kReals, panel + i % kTileVectors * kLanes), tile[i]);
    }
  }
#pragma GCC unroll 12
  for (size_t i = 0; i < kTileRows * kTileVectors; ++i) Store(tile[i], kReals, sums + i * kLanes);
}

// Columns `first` to `end` of the product.
void product_columns(MatrixView left, MatrixView right, size_t first, size_t end, Matrix& out) {
  const size_t tiles = (end - first + kTileColumns - 1) / kTileColumns;
  const size_t tile_sums = (left.rows + kTileRows - 1) / kTileRows * kTileRows * kTileColumns;
  Buffer<double> sums(tiles * tile_sums);
  std::ranges::fill(sums.span(), 0.0);
  alignas(64) double panel[kPanelDepth * kTileColumns] = {};
  for (size_t start = 0; start < left.columns; start += kPanelDepth) {
    const size_t depth = std::min(kPanelDepth, left.columns - start);
    for (size_t tile = 0; tile < tiles; ++tile) {
      const size_t column = first + tile * kTileColumns;
      const size_t width = std::min(kTileColumns, end - column);
      for (size_t k = 0; k < depth; ++k) {
        const double* from = &right.at(start + k, column);
        for (size_t x = 0; x < width; ++x)
          panel[k * kTileColumns + x] = from[x * right.column_stride];
      }
      for (size_t top = 0; top < left.rows; top += kTileRows) {
        add_tile(left, top, start, panel, depth, &sums[tile * tile_sums + top * kTileColumns]);
      }
    }
  }
  for (size_t tile = 0; tile < tiles; ++tile) {
    const size_t column = first + tile * kTileColumns;
    for (size_t y = 0; y < left.rows; ++y) {
      std::copy_n(&sums[tile * tile_sums + y * kTileColumns], std::min(kTileColumns, end - column),
                  &out.row(y)[column]);
    }
  }
}

}  // namespace tessera::study::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::study {

HWY_EXPORT(product_columns);

Matrix product(MatrixView left, MatrixView right, const Executor& executor) {
  constexpr size_t kTaskColumns = 96;
  Matrix out(left.rows, right.columns);
  executor.parallel_for((right.columns + kTaskColumns - 1) / kTaskColumns, [&](size_t task) {
    const size_t first = task * kTaskColumns;
    const size_t end = std::min(right.columns, first + kTaskColumns);
    HWY_DYNAMIC_DISPATCH(product_columns)(left, right, first, end, out);
  });
  return out;
}

}  // namespace tessera::study
#endif
