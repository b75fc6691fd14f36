#pragma once

#include <string>

#include "codec/image/image.h"

// Other people's encoders and decoders, which `./run test` installs, as independent witnesses.
namespace tessera::testing {

// Runs a shell command in a fresh folder that holds `input` as the file `in`, and returns what it
// prints. Throws if it fails.
Bytes run_tool(const std::string& command, ByteSpan input);

// ImageMagick's `convert in ARGUMENTS`, where the last argument is such as "gif:-".
Bytes convert_image(ImageView image, const std::string& arguments);

// The first frame as ImageMagick shows it on white, with one channel or three.
Image magick_decode(ByteSpan file, int channels, const std::string& arguments = "");

}  // namespace tessera::testing
