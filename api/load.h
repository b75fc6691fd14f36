#pragma once

#include "api/operation.h"
#include "api/report.h"
#include "codec/formats/read_photo.h"
#include "codec/formats/reshape.h"

// The first steps of every operation on a photo: read, orient and resize.
namespace tessera::api {

bool is_colour(std::string_view text);

inline constexpr int kLongestSide = 65'500;

inline constexpr auto kWidth = ranged_option(
    "width", 1, kLongestSide, "", "The most pixels across, as displayed. Never enlarges.");
inline constexpr auto kHeight = ranged_option(
    "height", 1, kLongestSide, "", "The most pixels down, as displayed. Never enlarges.");
inline constexpr auto kFit =
    choice_option<Fit>("fit", "inside|cover", "inside",
                       "Whether to fit inside the bounds, or to fill them and crop the rest.");
inline constexpr auto kBackground =
    text_option("background", "a colour as six hex digits", is_colour, "ffffff",
                "The colour behind transparent pixels.");
inline constexpr auto kSalvage =
    boolean_option("salvage", "false", "Accept a cut-off file, with a warning.");

inline OptionList load_options() { return {&kWidth, &kHeight, &kFit, &kBackground, &kSalvage}; }

// All that the options and the upload's headers settle.
struct LoadPlan {
  ByteSpan upload;
  formats::PhotoInfo info;
  formats::ReadOptions read;
  formats::Geometry geometry;
  size_t threads = 1;

  // Of the loaded image.
  Size size() const { return geometry.plan.size; }
  int channels() const { return info.channels; }
  size_t image_bytes() const { return size().pixels() * channels(); }

  // What read_photo returns.
  size_t decoded_bytes() const;

  // The most that load holds at once, the image included.
  size_t peak_bytes() const;

  InputReport input_report() const;
};

// Throws empty_body.
void require_upload(ByteSpan upload);

// Quick. Throws for an upload that is empty, too large or not an image.
LoadPlan plan_load(const Request& request, const Options& options);

// The photo's `pixels` are upright and resized.
formats::Photo load(const LoadPlan& plan, const Executor& executor);

}  // namespace tessera::api
