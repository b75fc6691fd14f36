#include "service/cli/summary.h"

#include <array>
#include <cmath>
#include <cstdio>

namespace tessera::service {
namespace {

using Status = Outcome::Status;

template <typename... Values>
std::string formatted(const char* format, Values... values) {
  std::array<char, 160> text{};
  std::snprintf(text.data(), text.size(), format, values...);
  return text.data();
}

std::string size_in_words(size_t bytes) {
  constexpr std::array kUnits = {"kB", "MB", "GB", "TB"};
  if (bytes < 1000) return std::to_string(bytes) + " bytes";
  double size = static_cast<double>(bytes) / 1000;
  size_t unit = 0;
  for (; size >= 1000 && unit + 1 < kUnits.size(); ++unit) size /= 1000;
  return formatted("%.1f %s", size, kUnits[unit]);
}

// `format` takes the two sizes, one of the two verbs, the difference and its percentage.
std::string change_in_words(const char* format, size_t before, size_t after, const char* shrank,
                            const char* grew) {
  const size_t change = after <= before ? before - after : after - before;
  return formatted(format, size_in_words(before).c_str(), size_in_words(after).c_str(),
                   after <= before ? shrank : grew, size_in_words(change).c_str(),
                   100.0 * static_cast<double>(change) / static_cast<double>(before));
}

}  // namespace

void Summary::add(const Outcome& outcome) {
  ++counts_[outcome.status];
  if (!outcome.is_photo || outcome.status == Status::kFailed) return;
  if (outcome.status == Status::kCopied) ++larger_;
  photo_bytes_ += outcome.input_bytes;
  result_bytes_ += outcome.output_bytes.value_or(0);
}

size_t Summary::count(Status status) const {
  const auto found = counts_.find(status);
  return found == counts_.end() ? 0 : found->second;
}

std::string Summary::of_run(double seconds) const {
  std::string text =
      formatted("%zu written, %zu skipped, %zu failed in %.1f s.", count(Status::kWritten),
                count(Status::kSkipped), count(Status::kFailed), seconds);
  if (photo_bytes_ > 0) {
    text += change_in_words(" %s became %s: %s %s (%.1f%%).", photo_bytes_, result_bytes_, "saved",
                            "grew by");
  }
  return text + copies_and_unchanged("copied");
}

std::string Summary::of_dry_run(const Sample& sample) const {
  std::string text =
      formatted("A dry run, so nothing was written: %zu to write, %zu to skip, %zu would fail.",
                count(Status::kWritten), count(Status::kSkipped), count(Status::kFailed));
  text += copies_and_unchanged("to copy");
  if (sample.size() == 0) return text;
  const size_t estimate = std::llround(sample.ratio() * static_cast<double>(photo_bytes_));
  return text + formatted("\nEstimated from a sample of %zu, ", sample.size()) +
         change_in_words("%s would become %s: %s %s (%.1f%%).", photo_bytes_, estimate,
                         "a saving of", "a growth of");
}

std::string Summary::of_verifying(double seconds) const {
  return formatted("%zu verified, %zu skipped, %zu failed in %.1f s.", count(Status::kVerified),
                   count(Status::kSkipped), count(Status::kFailed), seconds);
}

std::string Summary::copies_and_unchanged(const char* copied) const {
  std::string text;
  if (count(Status::kCopied) > 0) {
    text += formatted("\n%zu %s", count(Status::kCopied), copied);
    if (larger_ > 0) text += formatted(", %zu of them because the result would be larger", larger_);
    text += '.';
  }
  if (count(Status::kUnchanged) > 0) {
    text += formatted("\n%zu already done.", count(Status::kUnchanged));
  }
  return text;
}

}  // namespace tessera::service
