#pragma once

#include "codec/formats/convert_colour.h"
#include "codec/formats/decoder.h"
#include "codec/formats/picture/geometry.h"
#include "tessera/report.h"
#include "tessera/settings.h"

namespace tessera {

// How an upload becomes the picture that a writer is given: all that its headers and the settings
// decide. The memory estimate and the run both read it.
struct PicturePlan {
  ByteSpan upload;
  const formats::Decoder* decoder = nullptr;
  formats::PhotoInfo info;
  formats::DecodeSettings decoding;  // may keep more than `conversion`, for another rendition
  formats::Geometry geometry;
  formats::Conversion conversion;
  size_t threads = 1;  // sizes estimates, and never shapes a result
  HdrPolicy hdr = HdrPolicy::kKeep;
  formats::ColourPlan colour = {};
  bool seeks_focus = false;  // the geometry's crop is yet to be slid to what the picture shows

  // Whether the settings turn it otherwise than the upload says.
  bool reoriented() const { return geometry.applied != info.orientation; }

  // Of the finished picture. The format is the most that it can have.
  Size size() const { return geometry.plan.size; }
  SampleFormat format() const;
  size_t picture_bytes() const { return size().pixels() * format().pixel_bytes(); }

  size_t decoded_bytes() const { return formats::estimate_decode(info, decoding).pixel_bytes(); }

  // What reshaping and converting need beside the decoded pixels, their result included.
  size_t shaping_bytes() const;

  // The most that is held at once on the way to the picture, its metadata aside.
  size_t peak_bytes() const;

  // What the upload's metadata and gain map take while the picture is held.
  size_t metadata_bytes() const;

  // Of a job that makes the picture and then needs `working` bytes beside it.
  size_t peak_with(size_t working) const;

  InputReport input_report() const;
};

// An upload whose headers have been read.
struct ProbedUpload {
  ByteSpan file;
  const formats::Decoder* decoder = nullptr;
  formats::PhotoInfo info;
};

// Throws empty_body.
void require_upload(ByteSpan upload);

// Throws for an upload that is empty, too large or not an image.
ProbedUpload probe_upload(ByteSpan upload, const ImageLimits& limits,
                          const formats::Decoder& decoder = formats::upload_decoder());

PicturePlan plan_picture(const ProbedUpload& upload, const Settings& settings,
                         const formats::Conversion& conversion, size_t threads);

// Probes the upload too. The picture is opaque, at 8 bits.
PicturePlan plan_plain_picture(ByteSpan upload, const Settings& settings, size_t threads);

}  // namespace tessera
