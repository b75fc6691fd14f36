#include "codec/archive/archive.h"
#include "codec/container/frame.h"
#include "codec/formats/identify.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/writers/writer.h"

namespace tessera::writers {
namespace {

void require_jpeg(formats::Format format) {
  if (format == formats::Format::kJpeg) return;
  throw unsupported_format("`codec = archive` takes only JPEG files, and this upload is " +
                           std::string(formats::format_name(format)) +
                           ". Keep it as it is, or choose another codec.");
}

// Never fails a JPEG. One that has lost its frame header has no size.
formats::PhotoInfo probe_any_jpeg(ByteSpan upload) {
  if (!as_text(upload).starts_with("\xFF\xD8")) require_jpeg(formats::identify(upload));
  const archive::StatedFrame frame = archive::stated_frame(upload);
  return {.size = {frame.width, frame.height},
          .orientation = formats::read_jpeg_orientation(upload),
          .channels = frame.components};
}

Warnings warnings_for(archive::Coverage coverage) {
  if (coverage == archive::Coverage::kAll) return {};
  const std::string what =
      coverage == archive::Coverage::kPart
          ? "Part of the picture is damaged, cut off or oddly coded, so that part"
          : "The picture is tiny, damaged, over the size limits or coded in a "
            "rare way, so it";
  return {{"archive_stored", what + " is stored, with little or no saving. The archive still "
                                    "restores every byte."}};
}

class ArchiveWriting : public Writing {
 public:
  ArchiveWriting(const PicturePlan& picture, const Settings& settings)
      : upload_(picture.upload),
        size_(picture.input_report().size),
        limits_(settings.limits),
        threads_(picture.threads) {
    require_jpeg(picture.info.format);
  }

  bool needs_picture() const override { return false; }

  WriteMemory memory() const override {
    return {upload_.size() + archive::kMostOverhead,
            archive::pack_memory(upload_, limits_, threads_)};
  }

  Draft write(const formats::Picture& /*picture*/, const Executor& executor) const override {
    archive::Packed packed = archive::pack(upload_, limits_, executor);
    return {
        .file = std::move(packed.archive),
        .size = size_,
        .channels = archive::stated_frame(upload_).components,
        .details = {{"lossless", true},
                    {"modelled_images", static_cast<int64_t>(packed.images)},
                    {"modelled_bytes", static_cast<int64_t>(packed.modelled_bytes)},
                    {"stored_bytes", static_cast<int64_t>(upload_.size() - packed.modelled_bytes)}},
        .warnings = warnings_for(packed.coverage),
        .bypasses_picture = true};
  }

  // The archive may become the only copy, so no setting turns this off.
  Findings check(const Draft& draft, formats::Picture& /*picture*/,
                 const Executor& executor) const override {
    CrossCheck check = {"roundtrip", false, 0, "it restored other bytes"};
    try {
      check.ok = std::ranges::equal(archive::restore(draft.file, limits_, executor), upload_);
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kCancelled) throw;
      check.problem = error.what();
    }
    if (check.ok) check.problem.clear();
    return {.cross_check = check};
  }

 private:
  ByteSpan upload_;
  Size size_;
  ImageLimits limits_;
  size_t threads_;
};

// It lists what is harmless, so that a setting added later is refused too.
void refuse_changes(const Settings& settings) {
  Settings harmless;
  harmless.codec = settings.codec;
  harmless.lossless = settings.lossless;
  if (settings.metadata == MetadataPolicy::kKeep) harmless.metadata = settings.metadata;
  harmless.verify = settings.verify;
  harmless.metrics = settings.metrics;
  harmless.salvage = settings.salvage;
  harmless.preferred_codecs = settings.preferred_codecs;
  harmless.limits = settings.limits;
  if (settings == harmless) return;
  const std::string context = "`codec = archive`, which keeps every byte of the upload";
  refuse_settings(settings,
                  {"width", "height", "fit", "background", "hdr", "colour", "crop", "rotate",
                   "flip", "orientation", "placeholder"},
                  context);
  if (settings.metadata != harmless.metadata) refuse_settings(settings, {"metadata"}, context);
  throw invalid_option("Nothing that changes the photo can be used with " + context + ".");
}

}  // namespace

Writer archive_writer() {
  return {.format = {"archive", container::kMediaType, ".tsr"},
          .carries = {},
          .takes = {"lossless"},
          .plan = plan_as<ArchiveWriting>,
          .check_settings = refuse_changes,
          .probe = probe_any_jpeg};
}

}  // namespace tessera::writers
