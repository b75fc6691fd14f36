#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace tessera::study {

// Signals are transformed this many at a time, one in each SIMD lane.
inline constexpr size_t kFftLanes = 8;

// Term i of signal s is at [i * kFftLanes + s]. Both arrays are 64-byte aligned.
struct Signals {
  double* real = nullptr;
  double* imaginary = nullptr;

  // The forward transform of swapped parts is the inverse transform, unscaled.
  Signals swapped() const { return {imaginary, real}; }
};

// The discrete Fourier transform in O(n log n) for every n: Stockham passes where n has only small
// factors, and otherwise Bluestein's convolution at a longer length that has.
class Fft {
 public:
  using Complex = std::complex<double>;

  explicit Fft(size_t length);

  // How many terms each array of Signals must have room for.
  static size_t room_for(size_t length);

  // The result is in `signals`, which may have traded places with `spare`.
  void forward(Signals& signals, Signals& spare) const;

 private:
  void run_passes(Signals& signals, Signals& spare) const;

  std::vector<size_t> radices_;
  std::vector<Complex> roots_;   // of unity, at the length of the passes
  std::vector<Complex> chirp_;   // empty unless there is a convolution
  std::vector<Complex> filter_;  // the spectrum of the conjugate chirp
};

}  // namespace tessera::study
