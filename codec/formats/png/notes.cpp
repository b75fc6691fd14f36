#include "codec/formats/png/notes.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "codec/formats/metadata/exif.h"

namespace tessera::formats::png {

using namespace metadata;

std::optional<Note> note_for_keyword(std::string_view keyword) {
  using enum XmpForm;
  if (keyword == "Title") return Note{"the PNG's title", {ns::kDublinCore, "title", kAlt}, {}};
  if (keyword == "Author") return Note{"the PNG's author", {ns::kDublinCore, "creator", kSeq}, {}};
  if (keyword == "Description") {
    return Note{"the PNG's description", {ns::kDublinCore, "description", kAlt}, {}};
  }
  if (keyword == "Copyright") {
    return Note{"the PNG's copyright", {ns::kDublinCore, "rights", kAlt}, {}};
  }
  if (keyword == "Software") {
    return Note{"the PNG's software", {ns::kBasic, "CreatorTool"}, {}, tag::kSoftware};
  }
  return std::nullopt;
}

std::optional<Note> note_for_time(ByteSpan data) {
  const auto year = static_cast<int>(read_integer(data, 0, 2));
  if (data.size() != 7 || year > 9999 || data[2] < 1 || data[2] > 12 || data[3] < 1 ||
      data[3] > 31 || data[4] > 23 || data[5] > 59 || data[6] > 60) {
    return std::nullopt;
  }
  const auto written = [&](char in_date, char between) {
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), "%04d%c%02d%c%02d%c%02d:%02d:%02d", year, in_date,
                  data[2], in_date, data[3], between, data[4], data[5], data[6]);
    return std::string(text.data());
  };
  return Note{"the PNG's time of last change",
              {ns::kBasic, "ModifyDate"},
              written('-', 'T') + 'Z',
              tag::kModified,
              written(':', ' ')};
}

bool is_accounted_for(const Chunk& chunk) {
  // The standard's, and then Apple's and ImageMagick's notes on layout.
  constexpr std::array<std::string_view, 25> kTypes = {
      "acTL", "bKGD", "cHRM", "cICP", "cLLI", "cLLi", "eXIf", "gAMA", "hIST",
      "iCCP", "iTXt", "mDCV", "mDCv", "oFFs", "pHYs", "sBIT", "sPLT", "sRGB",
      "tEXt", "tIME", "zTXt", "iDOT", "caNv", "orNT", "vpAg"};
  return std::ranges::find(kTypes, chunk.type()) != kTypes.end();
}

}  // namespace tessera::formats::png
