#include "codec/formats/metadata/exif_rebuild.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::formats::metadata {
namespace {

// Their values are offsets, which a rebuild makes false.
bool is_pointer(const TiffField& field) {
  constexpr uint16_t kSubDirectories = 0x014A;
  constexpr uint16_t kDirectoryType = 13;
  constexpr std::array kPointers = {
      tag::kExifDirectory,  tag::kGpsDirectory, tag::kInteropDirectory, tag::kThumbnailOffset,
      tag::kThumbnailBytes, tag::kStripOffsets, tag::kStripBytes,       kSubDirectories};
  const bool big_tiff_type = field.type >= 16 && field.type <= 18;
  return field.type == kDirectoryType || big_tiff_type ||
         std::ranges::find(kPointers, field.tag) != kPointers.end();
}

bool is_descriptive(uint16_t tag) {
  // Document name to model, orientation, resolution, software to host computer, rating, copyright.
  constexpr std::array<uint16_t, 15> kTags = {0x010D, 0x010E, 0x010F, 0x0110, 0x0112,
                                              0x011A, 0x011B, 0x0128, 0x0131, 0x0132,
                                              0x013B, 0x013C, 0x4746, 0x4749, 0x8298};
  const bool windows_text = tag >= 0x9C9B && tag <= 0x9C9F;
  const bool exposure_or_date = tag == 0x829A || tag == 0x829D || (tag >= 0x9000 && tag <= 0x920A);
  return windows_text || exposure_or_date || std::ranges::find(kTags, tag) != kTags.end();
}

// Apple's counts offsets from its own start. Most others count from the start of the EXIF.
bool is_apple_note(const TiffField& field) {
  return field.tag == tag::kMakerNote && as_text(field.value).starts_with("Apple iOS");
}

bool must_stay_put(const TiffField& field) {
  return field.tag == tag::kMakerNote && field.value.size() > 4 && !is_apple_note(field);
}

// An upper bound on the bytes that a field adds.
size_t cost_of(const TiffField& field) {
  return 12 + field.value.size() + 1 + (must_stay_put(field) ? field.offset : 0);
}

std::string name_of(const TiffField& field) {
  if (field.tag == tag::kMakerNote) return "the maker note";
  std::array<char, 16> name{};
  std::snprintf(name.data(), name.size(), "tag 0x%04X", field.tag);
  return name.data();
}

std::string limit_in_words(size_t capacity) {
  return capacity == kExif.capacity()
             ? "A JPEG holds 64 KB of EXIF"
             : "EXIF is kept up to " + std::to_string(capacity >> 10) + " KB";
}

// Returns the bytes left over.
size_t drop_largest_until_fit(Exif& exif, size_t capacity, Warnings& warnings) {
  constexpr size_t kStructureBytes = 128;  // the header, and each directory's count and links
  const std::array directories = {&exif.image, &exif.photo, &exif.interop, &exif.gps,
                                  &exif.thumbnail};
  std::vector<TiffField*> fields;
  for (TiffDirectory* directory : directories) {
    std::erase_if(directory->fields, is_pointer);
    for (TiffField& field : directory->fields) fields.push_back(&field);
  }
  std::ranges::stable_sort(fields, {}, [](const TiffField* field) { return cost_of(*field); });
  size_t room = capacity - kStructureBytes;
  std::vector<std::string> dropped;
  for (TiffField* field : fields) {
    if (cost_of(*field) <= room) {
      room -= cost_of(*field);
    } else {
      dropped.push_back(name_of(*field));
      field->value = {};
    }
  }
  for (TiffDirectory* directory : directories) {
    std::erase_if(directory->fields, [](const TiffField& field) { return field.value.empty(); });
  }
  if (!dropped.empty()) {
    warnings.push_back(metadata_dropped(limit_in_words(capacity) + ", which left no room for " +
                                        list_in_words(dropped) + "."));
  }
  return room;
}

std::vector<NewTiffField> copy_fields(const TiffDirectory& directory) {
  std::vector<NewTiffField> fields;
  fields.reserve(directory.fields.size());
  for (const TiffField& field : directory.fields) {
    fields.push_back({field.tag, field.type, field.count, field.value});
  }
  return fields;
}

void add_child(TiffWriter& writer, std::vector<NewTiffField>& parent, uint16_t tag,
               std::vector<NewTiffField> child) {
  if (child.empty()) return;
  parent.push_back({tag, kLongType, 1, {}, writer.add_directory(std::move(child))});
}

uint32_t add_thumbnail(TiffWriter& writer, const TiffDirectory& directory, ByteSpan jpeg) {
  if (jpeg.empty()) return 0;
  auto fields = copy_fields(directory);
  fields.push_back({tag::kThumbnailOffset, kLongType, 1, {}, writer.add_data(jpeg)});
  fields.push_back({tag::kThumbnailBytes, kLongType, 1, {}, static_cast<uint32_t>(jpeg.size())});
  return writer.add_directory(std::move(fields));
}

}  // namespace

Bytes rebuild_exif(Exif exif, ByteSpan thumbnail, Warnings& warnings) {
  return rebuild_exif(std::move(exif), thumbnail, kExif.capacity(), warnings);
}

Bytes rebuild_exif(Exif exif, ByteSpan thumbnail, size_t capacity, Warnings& warnings) {
  if (thumbnail.size() > drop_largest_until_fit(exif, capacity, warnings)) {
    warnings.push_back(thumbnail_dropped(capacity == kExif.capacity()
                                             ? "a JPEG holds only 64 KB of EXIF"
                                             : "the EXIF is too large"));
    thumbnail = {};
  }
  TiffWriter writer(exif.tiff.endian());
  auto image = copy_fields(exif.image);
  auto photo = copy_fields(exif.photo);
  for (size_t i = 0; i < photo.size(); ++i) {
    const TiffField& field = exif.photo.fields[i];
    if (!must_stay_put(field)) continue;
    photo[i] = {field.tag,
                kUndefinedType,
                field.value.size(),
                {},
                writer.add_data(field.value, field.offset)};
  }
  add_child(writer, photo, tag::kInteropDirectory, copy_fields(exif.interop));
  add_child(writer, image, tag::kExifDirectory, std::move(photo));
  add_child(writer, image, tag::kGpsDirectory, copy_fields(exif.gps));
  if (image.empty()) return {};
  const uint32_t next = add_thumbnail(writer, exif.thumbnail, thumbnail);
  return writer.finish(writer.add_directory(std::move(image), next));
}

void keep_descriptive_tags(Exif& exif) {
  std::erase_if(exif.image.fields,
                [](const TiffField& field) { return !is_descriptive(field.tag); });
  exif.thumbnail = {};
}

void remove_location(Exif& exif, Warnings& warnings) {
  // XMP, IPTC, Photoshop resources, GeoTIFF's tie points and keys, DNG's private data, padding.
  static constexpr std::array<uint16_t, 10> kHidingPlaces = {
      0x02BC, 0x83BB, 0x8649, 0x8482, 0x85D8, 0x87AF, 0x87B0, 0x87B1, 0xC634, 0xEA1C};
  exif.gps = {};
  bool lost_note = false;
  for (TiffDirectory* directory : {&exif.image, &exif.photo, &exif.interop, &exif.thumbnail}) {
    std::erase_if(directory->fields, [&](const TiffField& field) {
      // Several makers' notes name the place. Apple's doesn't, and holds the HDR headroom.
      const bool opaque_note = field.tag == tag::kMakerNote && !is_apple_note(field);
      lost_note |= opaque_note;
      // A damaged file can have a link that leads to the GPS directory from elsewhere.
      const bool gps_tag = field.tag < 0x20 && (directory != &exif.interop || field.unit() == 8);
      return opaque_note || gps_tag ||
             std::ranges::find(kHidingPlaces, field.tag) != kHidingPlaces.end();
    });
  }
  if (lost_note) warnings.push_back(may_hold_location("The camera's maker note"));
}

}  // namespace tessera::formats::metadata
