#pragma once

#include <array>
#include <cstdint>

#include "codec/base/bytes.h"

// The model's shape and its fitted numbers. docs/archive-model.md defines what each one does.
namespace tessera::archive {

inline constexpr int kInputs = 32;
inline constexpr int kHidden = 16;
inline constexpr int kGuesses = 16;
inline constexpr int kNodes = 16;                   // kinds of binary decision
inline constexpr int kOutputs = kGuesses + kNodes;  // a gate for each guess, then nodes' log-odds
inline constexpr int kScaleOutput = kOutputs - 1;   // no decision has the last node
inline constexpr int kScales = 32;
inline constexpr int kFractions = 16;
inline constexpr int kDebts = 10;  // see Setting

// A place is one of a block's 64 coefficients, or its extent: the last diagonal that isn't zero.
inline constexpr int kExtentPlace = 64;
inline constexpr int kPlaces = 65;

// Places that behave alike share the weights of a zone.
inline constexpr int kZones = 10;
inline constexpr std::array<uint8_t, kPlaces> kZoneOfPlace = {0, 1, 1, 2, 2, 2, 2, 2,  //
                                                              3, 5, 5, 6, 6, 7, 7, 7,  //
                                                              3, 5, 6, 6, 7, 7, 7, 8,  //
                                                              4, 6, 6, 7, 7, 7, 8, 8,  //
                                                              4, 6, 7, 7, 7, 8, 8, 8,  //
                                                              4, 7, 7, 7, 8, 8, 8, 8,  //
                                                              4, 7, 7, 8, 8, 8, 8, 8,  //
                                                              4, 7, 8, 8, 8, 8, 8, 8,  //
                                                              9};

// The last eight inputs describe earlier components, so the first component lacks them.
constexpr int input_count(bool chroma) { return chroma ? kInputs : kInputs - 8; }

// The first component, the second, and any later one.
inline constexpr int kRoles = 3;

// Luma's AC, chroma's AC, and any DC.
inline constexpr int kFamilies = 3;
constexpr int family_of(bool chroma, int place) { return place == 0 ? 2 : chroma; }

template <typename T, size_t kRows, size_t kColumns>
using Table = std::array<std::array<T, kColumns>, kRows>;

template <typename T>
struct ZoneWeights {
  Table<T, kInputs, kHidden> hidden;
  Table<T, kHidden, kOutputs> outputs;
};

template <typename T>
struct PlaceOffsets {
  std::array<T, kHidden> hidden;
  std::array<T, kOutputs> outputs;
};

// Terms that are added to a decision's log-odds, and follow the picture.
template <typename T>
struct Biases {
  std::array<Table<T, kPlaces, kNodes>, kRoles> by_place;
  std::array<Table<T, kScales * kFractions, kNodes>, kFamilies> by_shape;
};

template <typename T>
struct Parameters {
  Table<ZoneWeights<T>, 2, kZones> zones;  // for the first component, and for the others
  Table<PlaceOffsets<T>, kRoles, kPlaces> places;
  Biases<T> biases;
  std::array<Table<T, kDebts, kNodes>, kFamilies> by_debt;
};

struct alignas(64) Priors : Parameters<int16_t> {};

// A priors file is every number above in order, as two bytes with the high one first.
inline constexpr size_t kPriorCount = sizeof(Parameters<int16_t>) / sizeof(int16_t);
void read_priors(ByteSpan file, Priors& priors);
Bytes write_priors(const Priors& priors);

// The ones that format version 2 fixes for good.
const Priors& released_priors();

}  // namespace tessera::archive
