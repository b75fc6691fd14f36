#include "codec/isolation/messages.h"

#include <algorithm>

#include "codec/formats/identify.h"
#include "codec/isolation/reply_checks.h"
#include "codec/isolation/wire.h"

namespace tessera::isolation {
namespace {

constexpr size_t kLongestError = 4096;

// The codes that readers use. A code becomes a label in metrics, so a child can't make one up.
constexpr std::array<std::pair<ErrorKind, const char*>, 6> kErrors = {{
    {ErrorKind::kUnprocessable, "damaged_image"},
    {ErrorKind::kUnprocessable, "truncated_image"},
    {ErrorKind::kUnsupported, "unsupported_format"},
    {ErrorKind::kTooLarge, "image_too_large"},
    {ErrorKind::kTooLarge, "too_many_scans"},
    {ErrorKind::kInternal, "internal_error"},
}};

void write_value(Sink& sink, ByteSpan file, const auto& value) {
  WireWriter writer(sink, file);
  writer.write(Signal::kValue);
  writer.write(value);
}

}  // namespace

void write_call(Sink& sink, const Call& call) { WireWriter(sink, {}).write(call); }

Call read_call(Source& source) { return WireReader(source, {}, kLongestError).next<Call>(); }

void write_answer(Sink& sink, ByteSpan file, const formats::PhotoInfo& info) {
  write_value(sink, file, info);
}

void write_answer(Sink& sink, ByteSpan file, const formats::Metadata& metadata) {
  write_value(sink, file, metadata);
}

void write_answer(Sink& sink, ByteSpan file, const formats::Picture& picture) {
  write_value(sink, file, picture);
}

void write_error(Sink& sink, const Error& error) {
  WireWriter writer(sink, {});
  writer.write(Signal::kError);
  writer.write(std::string(error.code()));
  writer.write(std::string(error.what()).substr(0, kLongestError / 2));
}

formats::PhotoInfo read_info(Source& source, ByteSpan file, const Call& call) {
  const auto info = WireReader(source, file, 0).next<formats::PhotoInfo>();
  check_info(info, formats::identify(file), call.settings.limits);
  return info;
}

formats::Metadata read_metadata(Source& source, ByteSpan file, const Call& call) {
  auto metadata = WireReader(source, file, call.memory_bytes).next<formats::Metadata>();
  require(metadata.decoded_gain_map == nullptr, "pixels among the metadata");
  check_metadata(metadata);
  return metadata;
}

formats::Picture read_picture(Source& source, ByteSpan file, const Call& call, EarlyRows& rows) {
  const size_t allowance = call.memory_bytes - std::min(rows.bytes_held(), call.memory_bytes);
  auto picture = WireReader(source, file, allowance).next<formats::Picture>();
  if (picture.pixels.empty()) picture.pixels = rows.take(picture.pixels.format());
  check_picture(picture, call.settings);
  return picture;
}

Error read_error(Source& source) {
  WireReader reader(source, {}, kLongestError);
  const auto code = reader.next<std::string>();
  const auto known =
      std::ranges::find_if(kErrors, [&](const auto& row) { return code == row.second; });
  require(known != kErrors.end(), "an error that no reader gives");
  return {known->first, known->second, reader.next<std::string>()};
}

}  // namespace tessera::isolation
