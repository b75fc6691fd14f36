#include <cmath>

#include "codec/formats/gain_map/apple.h"
#include "codec/formats/gain_map/hdrgm.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/gain_map_files.h"

namespace tessera::fuzz::gain_map {

using namespace formats::gain_map;

std::vector<Bytes> seeds() {
  const Bytes block = testing::tone_map_item({.flags = 0xC0}, 1, 2).data;
  const Bytes exif = testing::apple_exif_item(0.9, 0.005).data;
  return {{block.begin() + 1, block.end()},
          {exif.begin() + 4, exif.end()},
          testing::xmp_item(R"(HDRGainMap:HDRGainMapHeadroom="4.5")", 1).data,
          testing::xmp_item(R"(hdrgm:GainMapMax="2" hdrgm:BaseRenditionIsHDR="True")", 1,
                            "<hdrgm:Gamma><rdf:Seq><rdf:li>1</rdf:li><rdf:li>2.2</rdf:li>"
                            "</rdf:Seq></hdrgm:Gamma>")
              .data};
}

// Whatever is read can be written in both of a JPEG's forms, and then means the same.
void parse(ByteSpan input) {
  bool any = false;
  for (const auto& found :
       {read_iso(input), read_hdrgm(as_text(input)), read_apple(as_text(input), input)}) {
    if (!found) continue;
    any = true;
    const formats::GainFormula& formula = found->formula;
    if (formula.hdr_headroom - formula.sdr_headroom < 0.002)
      continue;  // it may round to too little
    for (const auto& again : {read_iso(write_iso(formula)), read_hdrgm(write_hdrgm(formula))}) {
      require(again && std::abs(again->formula.hdr_headroom - formula.hdr_headroom) < 1e-5 &&
                  std::abs(again->formula.channels[2].most - formula.channels[2].most) < 1e-5,
              "a formula survives being written");
    }
  }
  if (!any) throw unsupported_format("It describes no gain map.");
}

const FuzzTarget kTarget("gain_map", seeds, parse);

}  // namespace tessera::fuzz::gain_map
