#pragma once

#include <any>
#include <functional>

#include "codec/search/position.h"
#include "codec/search/target.h"

// The one search, for every target and every writer.
namespace tessera::search {

struct Encoding {
  Bytes stream;
  std::any choices = {};  // whatever the writer wants to know of the winner
};

// Encodings of one image, from the coarsest at position 0 to the finest at 1.
struct Ladder {
  std::function<Encoding(double position)> encode;
  double narrowest = SearchStart().narrowest;  // positions closer than this give the same encoding
  // Tells apart ladders that differ in more than quality, such as in their subsampling.
  int form = 0;
  // Optional, for rungs so far apart that the goal can fall between two. Given the choices of an
  // encoding that was too fine, it makes `encode` move in small steps from there.
  std::function<void(const std::any& choices)> refine_from = {};
};

using RowSink = std::function<void(ImageView rows)>;

// A writer, as the search sees it.
struct Encoder {
  // The ladder that suits results near this position. Only one is in use at a time.
  std::function<Ladder(double position)> ladder_near;
  // Gives the stream's pixels to `sink`, from the top, in bands of any height.
  std::function<void(ByteSpan stream, const RowSink& sink)> decode;
  // Optional. Encodes a sample of the image's rows, on which the search then rehearses.
  std::function<Bytes(ImageView sample, double position)> encode_sample = {};
  // Optional, for a picture that isn't plain rows, as a transparent one isn't. It takes the place
  // of `decode` for the whole image, and gives a score for each of the target's floors.
  std::function<std::vector<double>(ByteSpan stream, const Target& target)> scores = {};
  bool adds_metadata = false;  // a ladder's streams already hold the target's added_bytes
};

struct Found {
  Encoding encoding;               // the nearest to the target
  std::optional<Error> shortfall;  // if even that misses it
};

// Decoded pixels are scored against `original`.
Found find_encoding(ImageView original, const Encoder& encoder, const Target& target,
                    const Executor& executor);

}  // namespace tessera::search
