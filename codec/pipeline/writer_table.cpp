#include "codec/pipeline/writer_table.h"

#include "codec/writers/study_writer.h"

// Declares and calls the function that ends a writer's file, so that a writer needs no header.
#define TESSERA_WRITER(describe) \
  [] {                           \
    extern Writer describe();    \
    return (describe)();         \
  }()

namespace tessera::writers {

const std::vector<Writer>& all_writers() {
  static const std::vector<Writer> all = [] {
    // clang-format off
    std::vector<Writer> rows = {
        TESSERA_WRITER(jpeg_writer),
        TESSERA_WRITER(webp_writer),
        TESSERA_WRITER(avif_writer),
        TESSERA_WRITER(png_writer),
        TESSERA_WRITER(archive_writer),
    };
    // clang-format on
    for (Writer& row : study_writers()) rows.push_back(std::move(row));
    return rows;
  }();
  return all;
}

}  // namespace tessera::writers

namespace tessera {

const writers::Writer& writer_named(std::string_view name) {
  for (const writers::Writer& writer : writers::all_writers()) {
    if (writer.format.name == name) return writer;
  }
  throw invalid_option("`codec` must be the name of one of output_formats().");
}

std::span<const OutputFormat> output_formats() {
  static const std::vector<OutputFormat> all = [] {
    std::vector<OutputFormat> formats;
    for (const writers::Writer& writer : writers::all_writers()) formats.push_back(writer.format);
    return formats;
  }();
  return all;
}

}  // namespace tessera
