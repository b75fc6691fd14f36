#pragma once

#include "codec/formats/decoder.h"

// What later steps take for granted of a Decoder's answers. Each throws FalseReply.
namespace tessera::isolation {

// `format` is what the upload's own first bytes say.
void check_info(const formats::PhotoInfo& info, formats::Format format, const ImageLimits& limits);

// Holds the picture to the settings, and to what their probe promised.
void check_metadata(const formats::Metadata& found);
void check_picture(const formats::Picture& picture, const formats::DecodeSettings& settings);

}  // namespace tessera::isolation
