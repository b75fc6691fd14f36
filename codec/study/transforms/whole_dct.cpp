#include "codec/study/transforms/whole_dct.h"

#include <array>
#include <numbers>

#include "codec/base/lane_loop.h"
#include "codec/study/coding/segments.h"
#include "codec/study/transforms/fft.h"

namespace tessera::study {
namespace {

// A complex signal carries two real lines, one as its real part and one as its imaginary part.
constexpr size_t kBatchLines = 2 * kFftLanes;
constexpr size_t kTaskLines = 8 * kBatchLines;

// One term of each line in a batch.
using Across = std::array<double, kBatchLines>;

// Equally spaced lines of equally spaced terms: the rows or the columns of something.
template <typename T>
struct Lines {
  T* data;
  size_t line_stride;
  size_t term_stride;
  size_t terms;  // the rest are zero when read, and aren't written

  Across read(size_t first, size_t count, size_t term) const {
    Across values{};
    if (term >= terms) return values;
    const T* from = data + first * line_stride + term * term_stride;
    for (size_t line = 0; line < count; ++line) values[line] = from[line * line_stride];
    return values;
  }

  void write(size_t first, size_t count, size_t term, const Across& values) const {
    T* to = data + first * line_stride + term * term_stride;
    for (size_t line = 0; line < count; ++line) {
      if constexpr (std::is_same_v<T, uint8_t>) {
        to[line * line_stride] = to_sample(values[line]);
      } else {
        to[line * line_stride] = values[line];
      }
    }
  }
};

Across get(Signals signals, size_t term) {
  Across values;
  std::copy_n(signals.real + term * kFftLanes, kFftLanes, values.begin());
  std::copy_n(signals.imaginary + term * kFftLanes, kFftLanes, values.begin() + kFftLanes);
  return values;
}

void put(Signals signals, size_t term, const Across& values) {
  std::copy_n(values.begin(), kFftLanes, signals.real + term * kFftLanes);
  std::copy_n(values.begin() + kFftLanes, kFftLanes, signals.imaginary + term * kFftLanes);
}

class LineDct {
 public:
  explicit LineDct(size_t length) : length_(length), fft_(length) {
    const auto n = static_cast<double>(length);
    for (size_t k = 0; k < length; ++k) {
      turns_.push_back(std::polar(std::sqrt((k == 0 ? 1 : 0.5) / n),
                                  std::numbers::pi * static_cast<double>(k) / (2 * n)));
    }
  }

  template <typename T>
  void forward(Lines<T> in, Lines<double> out, size_t lines, const Executor& executor) const {
    for_each_batch(lines, executor, [&](size_t first, size_t count, Signals work, Signals spare) {
      for (size_t i = 0; i < length_; ++i) put(work, reordered(i), in.read(first, count, i));
      fft_.forward(work, spare);
      out.write(first, count, 0, scaled(get(work, 0), turns_[0].real()));
      for (size_t k = 1; k < out.terms; ++k) {
        out.write(first, count, k, separate(get(work, k), get(work, length_ - k), turns_[k]));
      }
    });
  }

  template <typename T>
  void inverse(Lines<double> in, Lines<T> out, size_t lines, const Executor& executor) const {
    for_each_batch(lines, executor, [&](size_t first, size_t count, Signals work, Signals spare) {
      for (size_t k = 0; k < length_; ++k) {
        put(work.swapped(), k,
            combine(in.read(first, count, k), in.read(first, count, length_ - k), turns_[k]));
      }
      fft_.forward(work, spare);
      for (size_t i = 0; i < length_; ++i) {
        out.write(first, count, i, get(work.swapped(), reordered(i)));
      }
    });
  }

 private:
  // Even samples forwards, and then odd samples backwards.
  size_t reordered(size_t i) const { return i % 2 == 0 ? i / 2 : length_ - 1 - i / 2; }

  static Across scaled(Across values, double scale) {
    for (double& value : values) value *= scale;
    return values;
  }

  // A real line's spectrum is conjugate-symmetric, which tells a signal's two lines apart.
  static Across separate(const Across& term, const Across& mirror, Fft::Complex turn) {
    Across out;
    for (size_t a = 0, b = kFftLanes; a < kFftLanes; ++a, ++b) {
      out[a] = (term[a] + mirror[a]) * turn.real() + (term[b] - mirror[b]) * turn.imag();
      out[b] = (term[b] + mirror[b]) * turn.real() + (mirror[a] - term[a]) * turn.imag();
    }
    return out;
  }

  static Across combine(const Across& term, const Across& mirror, Fft::Complex turn) {
    Across out;
    for (size_t a = 0, b = kFftLanes; a < kFftLanes; ++a, ++b) {
      const double real = term[a] + mirror[b];
      const double imaginary = term[b] - mirror[a];
      out[a] = real * turn.real() - imaginary * turn.imag();
      out[b] = real * turn.imag() + imaginary * turn.real();
    }
    return out;
  }

  template <typename Batch>
  void for_each_batch(size_t lines, const Executor& executor, const Batch& batch) const {
    const Segments tasks = {lines, kTaskLines};
    const size_t each = Fft::room_for(length_) * kFftLanes;
    const size_t workers = std::min(executor.concurrency(), tasks.count());
    // Not one for each task, since glibc doesn't always reuse an aligned block that was freed.
    Buffer<double> scratch(workers * 4 * each);
    for_each_in_lanes(tasks.count(), workers, executor, [&](size_t task, size_t worker) {
      double* memory = &scratch[worker * 4 * each];
      const Segments batches = {tasks.size(task), kBatchLines};
      for (size_t index = 0; index < batches.count(); ++index) {
        batch(tasks.first(task) + batches.first(index), batches.size(index),
              Signals{&memory[0], &memory[each]}, Signals{&memory[2 * each], &memory[3 * each]});
      }
    });
  }

  size_t length_;
  Fft fft_;
  std::vector<Fft::Complex> turns_;  // each term's rotation and scale
};

template <typename T>
Lines<T> rows_of_channel(T* samples, Size size, size_t channels) {
  return {samples, size.width * channels, channels, static_cast<size_t>(size.width)};
}

Lines<double> rows_of(Matrix& matrix) {
  return {matrix.entries().data(), matrix.columns(), 1, matrix.columns()};
}

Lines<double> columns_of(Matrix& matrix, size_t terms) {
  return {matrix.entries().data(), 1, matrix.columns(), terms};
}

}  // namespace

Matrix whole_dct(ImageView image, int channel, Size kept, const Executor& executor) {
  Matrix terms(image.height, kept.width);
  LineDct(image.width)
      .forward(rows_of_channel(image.data + channel, image.size(), image.channels), rows_of(terms),
               image.height, executor);
  LineDct(image.height)
      .forward(columns_of(terms, image.height), columns_of(terms, kept.height), kept.width,
               executor);
  return terms;
}

void inverse_whole_dct(Matrix terms, Size kept, Image& image, int channel,
                       const Executor& executor) {
  LineDct(image.height())
      .inverse(columns_of(terms, kept.height), columns_of(terms, image.height()), kept.width,
               executor);
  LineDct(image.width())
      .inverse(rows_of(terms),
               rows_of_channel(image.row(0) + channel, image.size(), image.channels()),
               image.height(), executor);
}

size_t whole_dct_memory(Size size, Size kept, size_t threads) {
  const auto pass = [&](size_t length, size_t lines) {
    const size_t workers = std::min(threads, Segments{lines, kTaskLines}.count());
    return Fft::room_for(length) *
           (workers * 4 * kFftLanes * sizeof(double) + 6 * sizeof(Fft::Complex));
  };
  return Size{kept.width, size.height}.pixels() * sizeof(double) +
         std::max(pass(size.width, size.height), pass(size.height, kept.width));
}

}  // namespace tessera::study
