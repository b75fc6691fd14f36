#include "codec/study/transforms/fft.h"

#include <algorithm>
#include <numbers>
#include <span>

#include "codec/base/buffer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/study/transforms/fft.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::study::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, kFftLanes> kReals;
constexpr size_t kLanes = hn::MaxLanes(kReals);
constexpr size_t kLargestRadix = 31;

struct Term {
  hn::Vec<decltype(kReals)> real, imaginary;
};

HWY_INLINE Term load(Signals from, size_t i) {
  return {Load(kReals, from.real + i), Load(kReals, from.imaginary + i)};
}

HWY_INLINE void store(const Term& term, Signals to, size_t i) {
  Store(term.real, kReals, to.real + i);
  Store(term.imaginary, kReals, to.imaginary + i);
}

HWY_INLINE Term plus(const Term& a, const Term& b) {
  return {Add(a.real, b.real), Add(a.imaginary, b.imaginary)};
}

HWY_INLINE Term minus(const Term& a, const Term& b) {
  return {Sub(a.real, b.real), Sub(a.imaginary, b.imaginary)};
}

HWY_INLINE Term times_i(const Term& a) { return {Neg(a.imaginary), a.real}; }

HWY_INLINE Term times(const Term& a, const Fft::Complex& factor) {
  const auto real = Set(kReals, factor.real());
  const auto imaginary = Set(kReals, factor.imag());
  return {NegMulAdd(a.imaginary, imaginary, Mul(a.real, real)),
          MulAdd(a.real, imaginary, Mul(a.imaginary, real))};
}

HWY_INLINE Term plus_scaled(const Term& sum, const Term& a, double scale) {
  return {MulAdd(a.real, Set(kReals, scale), sum.real),
          MulAdd(a.imaginary, Set(kReals, scale), sum.imaginary)};
}

// The DFT of `radix` terms, from in(j) to out(k, term).
template <typename In, typename Out>
HWY_INLINE void butterfly(size_t radix, const Fft::Complex* roots, const In& in, const Out& out) {
  if (radix == 4) {
    const Term even = plus(in(0), in(2)), odd = plus(in(1), in(3));
    const Term across = minus(in(0), in(2)), turned = times_i(minus(in(1), in(3)));
    out(0, plus(even, odd));
    out(1, minus(across, turned));
    out(2, minus(even, odd));
    out(3, plus(across, turned));
    return;
  }
  if (radix == 2) {
    out(0, plus(in(0), in(1)));
    out(1, minus(in(0), in(1)));
    return;
  }
  // Terms j and radix - j meet conjugate roots, which halves the work.
  Term sums[kLargestRadix / 2 + 1], differences[kLargestRadix / 2 + 1];
  Term total = in(0);
  for (size_t j = 1; 2 * j < radix; ++j) {
    sums[j] = plus(in(j), in(radix - j));
    differences[j] = minus(in(j), in(radix - j));
    total = plus(total, sums[j]);
  }
  out(0, total);
  for (size_t k = 1; 2 * k < radix; ++k) {
    Term cosines = in(0);
    Term sines = {Zero(kReals), Zero(kReals)};
    for (size_t j = 1, turn = k; 2 * j < radix; ++j, turn += turn + k < radix ? k : k - radix) {
      cosines = plus_scaled(cosines, sums[j], roots[turn].real());
      sines = plus_scaled(sines, differences[j], roots[turn].imag());
    }
    out(k, plus(cosines, times_i(sines)));
    out(radix - k, minus(cosines, times_i(sines)));
  }
}

// `stride` is the product of the radices already done.
void stockham_pass(Signals from, Signals to, std::span<const Fft::Complex> roots, size_t radix,
                   size_t stride) {
  const size_t part = roots.size() / radix;
  Fft::Complex own_roots[kLargestRadix];
  for (size_t j = 0; j < radix; ++j) own_roots[j] = roots[j * part];
  for (size_t group = 0; group < part; group += stride) {
    for (size_t i = 0; i < stride * kFftLanes; i += kLanes) {
      butterfly(
          radix, own_roots,
          [&](size_t j) HWY_ATTR { return load(from, (group + j * part) * kFftLanes + i); },
          [&](size_t k, const Term& term) HWY_ATTR {
            store(times(term, roots[group * k]), to, (group * radix + k * stride) * kFftLanes + i);
          });
    }
  }
}

void multiply_terms(Signals signals, std::span<const Fft::Complex> factors) {
  for (size_t i = 0; i < factors.size() * kFftLanes; i += kLanes) {
    store(times(load(signals, i), factors[i / kFftLanes]), signals, i);
  }
}

}  // namespace tessera::study::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::study {

HWY_EXPORT(stockham_pass);
HWY_EXPORT(multiply_terms);

namespace {

// Divides out the factors up to `largest`, and lists them in `radices`. Returns what is left.
size_t factor_out(size_t length, size_t largest, std::vector<size_t>& radices) {
  for (; length % 4 == 0; length /= 4) radices.push_back(4);
  for (size_t radix = 2; radix <= largest; ++radix) {
    for (; length % radix == 0; length /= radix) radices.push_back(radix);
  }
  return length;
}

// exp(-2 pi i numerator / denominator)
Fft::Complex root(size_t numerator, size_t denominator) {
  return std::polar(1.0, -2 * std::numbers::pi * static_cast<double>(numerator % denominator) /
                             static_cast<double>(denominator));
}

}  // namespace

size_t Fft::room_for(size_t length) {
  std::vector<size_t> radices;
  if (factor_out(length, HWY_NAMESPACE::kLargestRadix, radices) == 1) return length;
  size_t padded = 2 * length - 1;
  while (factor_out(padded, 5, radices) != 1) ++padded;
  return padded;
}

Fft::Fft(size_t length) {
  const size_t room = room_for(length);
  factor_out(room, HWY_NAMESPACE::kLargestRadix, radices_);
  for (size_t i = 0; i < room; ++i) roots_.push_back(root(i, room));
  if (room == length) return;

  const size_t each = room * kFftLanes;
  Buffer<double> memory(4 * each);
  std::ranges::fill(memory.span(), 0.0);
  Signals filter = {&memory[0], &memory[each]};
  Signals spare = {&memory[2 * each], &memory[3 * each]};
  for (size_t i = 0; i < length; ++i) {
    chirp_.push_back(root(i * i, 2 * length));
    for (const size_t place : {i, (room - i) % room}) {
      filter.real[place * kFftLanes] = chirp_[i].real();
      filter.imaginary[place * kFftLanes] = -chirp_[i].imag();
    }
  }
  run_passes(filter, spare);
  for (size_t i = 0; i < each; i += kFftLanes) {
    filter_.push_back(Complex(filter.real[i], filter.imaginary[i]) / static_cast<double>(room));
  }
}

void Fft::run_passes(Signals& signals, Signals& spare) const {
  size_t stride = 1;
  for (const size_t radix : radices_) {
    HWY_DYNAMIC_DISPATCH(stockham_pass)(signals, spare, roots_, radix, stride);
    std::swap(signals, spare);
    stride *= radix;
  }
}

void Fft::forward(Signals& signals, Signals& spare) const {
  if (chirp_.empty()) return run_passes(signals, spare);
  const auto multiply = HWY_DYNAMIC_DISPATCH(multiply_terms);
  multiply(signals, chirp_);
  for (double* part : {signals.real, signals.imaginary}) {
    std::fill(part + chirp_.size() * kFftLanes, part + roots_.size() * kFftLanes, 0.0);
  }
  run_passes(signals, spare);
  multiply(signals, filter_);
  signals = signals.swapped();
  run_passes(signals, spare);
  signals = signals.swapped();
  multiply(signals, chirp_);
}

}  // namespace tessera::study
#endif
