#include "codec/formats/metadata/exif_rebuild.h"

#include <algorithm>
#include <array>

#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::formats::metadata {
namespace {

constexpr size_t kStructureBytes = 128;  // the header, and each directory's count and links

// Their values are offsets, which a rebuild makes false, or of a type that only BigTIFF has.
bool is_pointer(const TiffField& field) {
  constexpr std::array kPointers = {tag::kThumbnailOffset, tag::kThumbnailBytes, tag::kStripOffsets,
                                    tag::kStripBytes};
  return leads_to_directories(field) || field.type == 16 || field.type == 17 ||
         std::ranges::find(kPointers, field.tag) != kPointers.end();
}

std::array<TiffDirectory*, 5> directories_of(Exif& exif) {
  return {&exif.image, &exif.photo, &exif.interop, &exif.gps, &exif.thumbnail};
}

// Beyond the five that a rebuild writes.
bool has_further_directories(Exif& exif) {
  const auto directories = directories_of(exif);
  const auto is_further = [&](const TiffDirectory& found) {
    return !found.fields.empty() &&
           std::ranges::count(directories, found.offset, &TiffDirectory::offset) == 0;
  };
  const auto leads_further = [&](const TiffField& field) {
    return leads_to_directories(field) && field.tag != tag::kGpsDirectory &&
           is_further(exif.tiff.directory_at(exif.tiff.integer(&field)));
  };
  return is_further(exif.tiff.after(exif.thumbnail)) ||
         std::ranges::any_of(directories, [&](const TiffDirectory* directory) {
           return std::ranges::any_of(directory->fields, leads_further);
         });
}

bool is_descriptive(uint16_t tag) {
  // Document name to model, orientation, resolution, software to host computer, rating, copyright,
  // and DNG's camera model and serial number.
  constexpr std::array<uint16_t, 17> kTags = {0x010D, 0x010E, 0x010F, 0x0110, 0x0112, 0x011A,
                                              0x011B, 0x0128, 0x0131, 0x0132, 0x013B, 0x013C,
                                              0x4746, 0x4749, 0x8298, 0xC614, 0xC62F};
  const bool exposure_or_date = tag == 0x829A || tag == 0x829D || (tag >= 0x9000 && tag <= 0x920A);
  return is_windows_text(tag) || exposure_or_date || std::ranges::find(kTags, tag) != kTags.end();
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
  return "tag " + in_hex(field.tag);
}

std::string limit_in_words(size_t capacity) {
  return capacity == kExif.capacity()
             ? "A JPEG holds 64 KB of EXIF"
             : "EXIF is kept up to " + std::to_string(capacity >> 10) + " KB";
}

// Returns the bytes left over.
size_t drop_largest_until_fit(Exif& exif, size_t capacity, std::vector<std::string>& dropped) {
  const auto directories = directories_of(exif);
  std::vector<TiffField*> fields;
  for (TiffDirectory* directory : directories) {
    std::erase_if(directory->fields, is_pointer);
    for (TiffField& field : directory->fields) fields.push_back(&field);
  }
  std::ranges::stable_sort(fields, {}, [](const TiffField* field) { return cost_of(*field); });
  size_t room = capacity - kStructureBytes;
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
  std::vector<std::string> dropped;
  const size_t room = drop_largest_until_fit(exif, capacity, dropped);
  if (!dropped.empty()) {
    warnings.push_back(metadata_dropped(limit_in_words(capacity) + ", which left no room for " +
                                        list_in_words(dropped) + "."));
  }
  if (thumbnail.size() > room) {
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

std::vector<std::string> fit_exif(Exif& exif, size_t capacity) {
  std::vector<std::string> dropped;
  if (has_further_directories(exif)) dropped.emplace_back("further EXIF directories");
  drop_largest_until_fit(exif, capacity, dropped);
  return dropped;
}

}  // namespace tessera::formats::metadata
