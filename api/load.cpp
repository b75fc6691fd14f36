#include "api/load.h"

#include <algorithm>

namespace tessera::api {
namespace {

std::array<uint8_t, 3> colour_from(const std::string& text) {
  const auto rgb = std::stoul(text.substr(text.size() - 6), nullptr, 16);
  return {static_cast<uint8_t>(rgb >> 16), static_cast<uint8_t>(rgb >> 8),
          static_cast<uint8_t>(rgb)};
}

}  // namespace

bool is_colour(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  return text.size() == 6 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

size_t LoadPlan::decoded_bytes() const {
  return formats::decoded_size(info, read.wanted_scale).pixels() * channels();
}

size_t LoadPlan::peak_bytes() const {
  constexpr size_t kKeptByTheHeap = 2 << 20;  // of the decoder's small blocks, once they are freed
  const Size decoded = formats::decoded_size(info, read.wanted_scale);
  const size_t second_image = geometry.resized() || geometry.turned() ? image_bytes() : 0;
  const size_t filters = geometry.resized() ? resize_memory(decoded, threads) : 0;
  return decoded_bytes() + std::max(info.decoder_bytes, kKeptByTheHeap + second_image + filters);
}

InputReport LoadPlan::input_report() const {
  return {std::string(formats::format_name(info.format)),
          oriented_size(info.size, info.orientation), upload.size()};
}

void require_upload(ByteSpan upload) {
  if (!upload.empty()) return;
  throw Error(ErrorKind::kInvalidArgument, "empty_body",
              "The upload is empty. Send the file's bytes, as curl --data-binary @photo.jpg does.");
}

LoadPlan plan_load(const Request& request, const Options& options) {
  require_upload(request.upload);
  const formats::PhotoInfo info = formats::probe_photo(request.upload, request.limits);
  const Size bounds = {options.find(kWidth).value_or(0), options.find(kHeight).value_or(0)};
  const auto geometry = formats::Geometry::upright(info, bounds, options.get(kFit));
  const formats::ReadOptions read = {request.limits, colour_from(options.get(kBackground)),
                                     options.get(kSalvage), geometry.scale()};
  return {request.upload, info, read, geometry, request.threads};
}

formats::Photo load(const LoadPlan& plan, const Executor& executor) {
  formats::Photo photo = formats::read_photo(plan.upload, plan.read, executor);
  photo.pixels = formats::take_reshaped(photo, plan.geometry, executor);
  return photo;
}

}  // namespace tessera::api
