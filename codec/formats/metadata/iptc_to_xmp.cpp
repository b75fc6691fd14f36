#include "codec/formats/metadata/iptc_to_xmp.h"

#include <algorithm>
#include <array>
#include <map>

#include "codec/formats/metadata/iptc_datasets.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats::metadata {
namespace {

using enum XmpForm;
using Texts = std::map<uint8_t, std::vector<std::string>>;  // of record 2, by dataset

// Far more than a photo's keywords. Each becomes an element, many times its size.
constexpr size_t kMostDatasets = 2000;

struct Pairing {
  uint8_t dataset;
  XmpProperty property;
};

constexpr std::array kPairings = {
    Pairing{4, {ns::kIptcCore, "IntellectualGenre"}},
    Pairing{5, {ns::kDublinCore, "title", kAlt}},
    Pairing{10, {ns::kPhotoshopFields, "Urgency"}},
    Pairing{12, {ns::kIptcCore, "SubjectCode", kBag}},
    Pairing{15, {ns::kPhotoshopFields, "Category"}},
    Pairing{20, {ns::kPhotoshopFields, "SupplementalCategories", kBag}},
    Pairing{25, {ns::kDublinCore, "subject", kBag}},
    Pairing{40, {ns::kPhotoshopFields, "Instructions"}},
    Pairing{55, {ns::kPhotoshopFields, "DateCreated"}},
    Pairing{62, {ns::kBasic, "CreateDate"}},
    Pairing{65, {ns::kBasic, "CreatorTool"}},
    Pairing{80, {ns::kDublinCore, "creator", kSeq}},
    Pairing{85, {ns::kPhotoshopFields, "AuthorsPosition"}},
    Pairing{90, {ns::kPhotoshopFields, "City"}},
    Pairing{92, {ns::kIptcCore, "Location"}},
    Pairing{95, {ns::kPhotoshopFields, "State"}},
    Pairing{100, {ns::kIptcCore, "CountryCode"}},
    Pairing{101, {ns::kPhotoshopFields, "Country"}},
    Pairing{103, {ns::kPhotoshopFields, "TransmissionReference"}},
    Pairing{105, {ns::kPhotoshopFields, "Headline"}},
    Pairing{110, {ns::kPhotoshopFields, "Credit"}},
    Pairing{115, {ns::kPhotoshopFields, "Source"}},
    Pairing{116, {ns::kDublinCore, "rights", kAlt}},
    Pairing{120, {ns::kDublinCore, "description", kAlt}},
    Pairing{122, {ns::kPhotoshopFields, "CaptionWriter"}},
};

// IIM has CCYYMMDD in one dataset and HHMMSS+HHMM in another. XMP has both in ISO 8601.
void join_date_and_time(Texts& texts, uint8_t date_dataset, uint8_t time_dataset) {
  const auto has = [&](uint8_t dataset) {
    return texts.contains(dataset) &&
           texts[dataset].front().find_first_not_of("0123456789+-") == std::string::npos;
  };
  if (!has(date_dataset) || texts[date_dataset].front().size() != 8) return;
  std::string& date = texts[date_dataset].front();
  date.insert(6, "-").insert(4, "-");
  while (date.ends_with("-00")) date.resize(date.size() - 3);  // an unknown day or month
  if (date.size() < 10 || !has(time_dataset)) return;
  std::string time = texts[time_dataset].front();
  if (time.size() != 6 && time.size() != 11) return;
  if (time.size() == 11) time.insert(9, ":");
  date += 'T' + time.insert(4, ":").insert(2, ":");
  texts.erase(time_dataset);
}

}  // namespace

std::vector<std::string> move_iptc_into_xmp(ByteSpan iptc, XmlElement& xmp) {
  Texts texts;
  bool has_more = false;
  for (size_t count = 0; count < kMostDatasets; ++count) {
    const auto dataset = take_dataset(iptc);
    if (!dataset) break;
    has_more |= dataset->record > 2;
    // Record 1 is about transmission, and dataset 0 is a version.
    if (dataset->record != 2 || dataset->number == 0) continue;
    std::string text = clean_text(as_text(dataset->value));
    if (!text.empty()) texts[dataset->number].push_back(std::move(text));
  }
  join_date_and_time(texts, 55, 60);
  join_date_and_time(texts, 62, 63);
  std::vector<std::string> left;
  for (const auto& [number, values] : texts) {
    const auto* pairing = std::ranges::find(kPairings, number, &Pairing::dataset);
    if (pairing == kPairings.end()) {
      left.push_back("IPTC dataset 2:" + std::to_string(number));
    } else {
      supply_property(xmp, pairing->property, values);
    }
  }
  has_more |= std::ranges::any_of(iptc, [](uint8_t byte) { return byte != 0; });
  if (has_more) left.emplace_back("further IPTC data");
  return left;
}

}  // namespace tessera::formats::metadata
