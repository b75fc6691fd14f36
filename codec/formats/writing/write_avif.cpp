#include "codec/formats/writing/write_avif.h"

#include <avif/avif.h>

#include <cmath>
#include <cstdio>
#include <cstring>
#include <new>
#include <string>
#include <type_traits>

#include "codec/base/c_handle.h"
#include "codec/formats/writing/hidden_colours.h"
#include "codec/formats/writing/planes.h"

namespace tessera::formats {
namespace {

using AvifImage = CHandle<avifImage, avifImageDestroy>;
using AvifEncoder = CHandle<avifEncoder, avifEncoderDestroy>;

// For the functions that can fail only for want of memory. Before libavif 1.0 most return nothing.
template <typename Function, typename... Arguments>
void allocating(Function function, Arguments... arguments) {
  if constexpr (std::is_void_v<std::invoke_result_t<Function, Arguments...>>) {
    function(arguments...);
  } else if (function(arguments...) != AVIF_RESULT_OK) {
    throw std::bad_alloc();
  }
}

PlaneCoding coding_for(SampleFormat format, const Labels& labels, const AvifSettings& settings) {
  PlaneCoding coding{.bits = format.wide() ? 10 : 8};
  if (format.colours == 1) return coding;
  if (!settings.quantizer) {
    coding.matrix = Matrix::kIdentity;
    return coding;
  }
  if (labels.hdr) coding.matrix = Matrix::kBt2020;
  coding.halves_across = settings.subsampling != Subsampling::k444;
  coding.halves_down = settings.subsampling == Subsampling::k420;
  return coding;
}

AvifImage image_of(const Pixels& pixels, const PlaneCoding& coding, const Executor& executor) {
  const avifPixelFormat layout = pixels.format().colours == 1 ? AVIF_PIXEL_FORMAT_YUV400
                                 : coding.halves_down         ? AVIF_PIXEL_FORMAT_YUV420
                                 : coding.halves_across       ? AVIF_PIXEL_FORMAT_YUV422
                                                              : AVIF_PIXEL_FORMAT_YUV444;
  AvifImage image(avifImageCreate(pixels.size().width, pixels.size().height, coding.bits, layout));
  if (!image) throw std::bad_alloc();
  constexpr std::array<avifMatrixCoefficients, 3> kMatrices = {AVIF_MATRIX_COEFFICIENTS_IDENTITY,
                                                               AVIF_MATRIX_COEFFICIENTS_BT601,
                                                               AVIF_MATRIX_COEFFICIENTS_BT2020_NCL};
  image->matrixCoefficients = kMatrices[static_cast<int>(coding.matrix)];
  image->yuvRange = AVIF_RANGE_FULL;
  allocating(avifImageAllocatePlanes, image.get(),
             pixels.format().alpha ? AVIF_PLANES_ALL : AVIF_PLANES_YUV);
  PlaneSet planes;
  for (int c = 0; c < 3; ++c) planes[c] = {image->yuvPlanes[c], image->yuvRowBytes[c]};
  planes[3] = {image->alphaPlane, image->alphaRowBytes};
  fill_planes(pixels, coding, planes, executor);
  return image;
}

void label(avifImage& image, const Labels& labels) {
  const Cicp space = labels.hdr.value_or(
      labels.icc.empty() ? Cicp{} : Cicp{Cicp::kUnspecified, Cicp::kUnspecified});
  image.colorPrimaries = space.primaries;
  image.transferCharacteristics = space.transfer;
  const auto attach = [&](auto setter, ByteSpan bytes) {
    if (!bytes.empty()) allocating(setter, &image, bytes.data(), bytes.size());
  };
  attach(avifImageSetProfileICC, labels.icc);
  attach(avifImageSetMetadataExif, labels.exif);
  attach(avifImageSetMetadataXMP, as_bytes(labels.xmp));
}

// libaom's quantisers are whole numbers, 4% apart in bytes and far more at the fine end. Steeper
// quantisation matrices, which have lower levels, make the steps between them.
int matrix_level(double quantizer) {
  const int steps = quantizer < 7 ? 4 : 2;
  return 8 - static_cast<int>((quantizer - std::floor(quantizer)) * steps);
}

AvifEncoder encoder_for(const AvifSettings& settings) {
  constexpr std::array kSpeeds = {8, 6, 4};
  AvifEncoder encoder(avifEncoderCreate());
  if (!encoder) throw std::bad_alloc();
  encoder->codecChoice = AVIF_CODEC_CHOICE_AOM;
  encoder->maxThreads = 1;
  encoder->speed = kSpeeds[static_cast<int>(settings.effort)];
  const auto quantizer = static_cast<int>(settings.quantizer.value_or(0));
  encoder->minQuantizer = encoder->maxQuantizer = quantizer;
  // An error in alpha shows at the full contrast between the picture and the page behind it.
  encoder->minQuantizerAlpha = encoder->maxQuantizerAlpha = (quantizer + 7) / 8;

  const auto set = [&](const char* key, const std::string& value) {
    allocating(avifEncoderSetCodecSpecificOption, encoder.get(), key, value.c_str());
  };
  // Copying blocks within the picture more than doubles a screenshot's time, and saves next to
  // nothing. The quickest search chooses palettes where they cost more than they save.
  set("enable-intrabc", "0");
  if (settings.effort == Effort::kFast) set("enable-palette", "0");
  if (!settings.quantizer) return encoder;

  const std::string matrix = std::to_string(matrix_level(*settings.quantizer));
  set("color:tune", avif_is_tuned_for_stills() ? "iq" : "ssim");
  set("color:enable-qm", "1");
  set("color:qm-min", matrix);
  set("color:qm-max", matrix);
  set("color:dist-metric", "qm-psnr");
  return encoder;
}

}  // namespace

bool avif_is_tuned_for_stills() {
  static const bool tuned = [] {
    std::array<char, 256> codecs{};  // such as "dav1d [dec]:1.5.1, aom [enc/dec]:v3.12.1"
    avifCodecVersions(codecs.data());
    const char* aom = std::strstr(codecs.data(), "aom [");
    std::pair version(0, 0);
    return aom != nullptr &&
           std::sscanf(aom, "%*[^0-9]%d.%d", &version.first, &version.second) == 2 &&
           version >= std::pair(3, 12);
  }();
  return tuned;
}

Bytes write_avif(const Pixels& pixels, const Labels& labels, const AvifSettings& settings,
                 const Executor& executor) {
  const PlaneCoding coding = coding_for(pixels.format(), labels, settings);
  const AvifImage image =
      pixels.format().alpha && settings.quantizer
          ? image_of(with_hidden_colours_replaced(pixels, executor), coding, executor)
          : image_of(pixels, coding, executor);
  label(*image, labels);
  const AvifEncoder encoder = encoder_for(settings);
  executor.throw_if_stopped();
  avifRWData file = AVIF_DATA_EMPTY;
  const CHandle<avifRWData, avifRWDataFree> owner(&file);
  const avifResult result = avifEncoderWrite(encoder.get(), image.get(), &file);
  if (result != AVIF_RESULT_OK) {
    throw Error(ErrorKind::kInternal, "internal_error",
                std::string("Writing the AVIF failed: ") + avifResultToString(result) + ". " +
                    encoder->diag.error);
  }
  executor.throw_if_stopped();
  return {file.data, file.data + file.size};
}

}  // namespace tessera::formats
