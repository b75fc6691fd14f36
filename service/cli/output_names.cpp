#include "service/cli/output_names.h"

#include <algorithm>
#include <climits>
#include <unordered_set>

#include "service/cli/file_types.h"
#include "service/cli/files.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kMark = ".kept";

bool is_stream_name(std::string_view name) { return extension_of(name) == kStreamExtension; }

bool is_stream_name_with_any_marks(std::string_view name) {
  while (name.ends_with(kMark)) name.remove_suffix(kMark.size());
  return is_stream_name(name);
}

bool has_extension(const std::string& name, const std::string& extension) {
  const std::string own = extension_of(name);
  return own == extension || (extension == ".jpg" && own == ".jpeg");
}

struct Wish {
  std::string name;
  std::string extension;
  bool exact = false;  // wanted even beside a name that differs only in case
};

// Only a tree that was archived whole is sure to hold its originals' full names.
Wish wish_of_archive(const Entry& entry, const Conversion& conversion) {
  const std::string name = fs::path(entry.name).stem();
  if (conversion.kind == Conversion::Kind::kRestore || named_like_an_image(name)) {
    return {name, ".jpg", true};
  }
  return {name + ".jpg", ".jpg"};
}

Wish wish_of(const Entry& entry, const Conversion& conversion) {
  const std::string& extension = conversion.extension;
  if (conversion.kind == Conversion::Kind::kArchive)
    return {entry.name + extension, extension, true};
  if (conversion.restores_archives && holds_an_archive(entry.path())) {
    return wish_of_archive(entry, conversion);
  }
  if (has_extension(entry.name, extension)) return {entry.name, extension, conversion.copy_others};
  return {fs::path(entry.name).replace_extension(extension), extension};
}

bool is_converted(const Entry& entry, const Conversion& conversion) {
  if (!entry.is_file()) return false;
  if (conversion.kind == Conversion::Kind::kRestore) return is_stream_name(entry.name);
  if (!conversion.copy_others) return true;
  // In a tree that is to be complete, a raw file's preview is no substitute for it.
  if (named_like_a_raw_file(entry.name)) return false;
  const bool fits = wish_of(entry, conversion).name.size() <= NAME_MAX;
  return fits && copy_name(entry.name, conversion) == entry.name;
}

class Namer {
 public:
  Namer(std::span<const Entry> entries, const Conversion& conversion, const VacancyCheck& vacancy)
      : entries_(entries), conversion_(conversion), vacancy_(vacancy), names_(entries.size()) {}

  std::vector<OutputNames> run() && {
    // An archive needs its own name only if it is damaged, so it yields to a restored a.tsr.kept.
    for (const bool streams : {false, true}) {
      for (size_t i = 0; i < entries_.size(); ++i) {
        if (is_stream_name(entries_[i].name) == streams) reserve_own_name(i);
      }
    }
    // A file that can keep its name has the first claim, and one that may be no image the last.
    for (const int turn : {0, 1, 2}) {
      for (size_t i = 0; i < entries_.size(); ++i) {
        if (rank(entries_[i]) == turn && is_converted(entries_[i], conversion_)) name_result(i);
      }
    }
    return std::move(names_);
  }

 private:
  int rank(const Entry& entry) const {
    if (entry.kind != Entry::Kind::kNamed && !named_like_an_image(entry.name)) return 2;
    return has_extension(entry.name, conversion_.extension) ? 0 : 1;
  }

  void reserve_own_name(size_t i) {
    const Entry& entry = entries_[i];
    if (entry.kind != Entry::Kind::kFolder && !conversion_.copy_others) return;
    const std::string name = copy_name(entry.name, conversion_);
    names_[i].shares_name = is_taken(name, /*exact=*/true);
    take(i, name);
  }

  // a.png becomes a.jpg, or else a.png.jpg, or else a.png-2.jpg.
  void name_result(size_t i) {
    const Entry& entry = entries_[i];
    Wish wish = wish_of(entry, conversion_);
    for (int attempt = 1; !claim(i, wish); ++attempt) {
      const std::string number = attempt > 1 ? "-" + std::to_string(attempt) : "";
      wish.name = entry.name + number + wish.extension;
    }
  }

  bool claim(size_t i, const Wish& wish) {
    OutputNames& names = names_[i];
    const bool reserved =
        conversion_.copy_others && wish.name == entries_[i].name && !names.shares_name;
    if (!reserved && is_taken(wish.name, wish.exact)) return false;
    const Vacancy vacancy = vacancy_(entries_[i], wish.name);
    if (vacancy == Vacancy::kAnInput) return false;
    names.result = wish.name;
    names.replaces_itself = vacancy == Vacancy::kItself;
    if (vacancy == Vacancy::kItsResult) mark_as_result(wish.name);
    if (!reserved && !names.replaces_itself) take(i, wish.name);
    return true;
  }

  void mark_as_result(const std::string& name) {
    size_t i = std::ranges::lower_bound(entries_, name, {}, &Entry::name) - entries_.begin();
    for (; i < entries_.size() && entries_[i].name == name; ++i) names_[i].is_result = true;
  }

  // Names that differ only in case collide on the disks that photos get copied to.
  bool is_taken(const std::string& name, bool exact) const {
    return exact ? taken_.contains(fingerprint(name))
                 : taken_in_any_case_.contains(fingerprint(api::lower_case(name)));
  }

  void take(size_t i, const std::string& name) {
    taken_.insert(fingerprint(name));
    if (!taken_in_any_case_.insert(fingerprint(api::lower_case(name))).second) {
      names_[i].has_twin = true;
    }
  }

  std::span<const Entry> entries_;
  const Conversion& conversion_;
  const VacancyCheck& vacancy_;
  std::vector<OutputNames> names_;
  std::unordered_set<Fingerprint> taken_;
  std::unordered_set<Fingerprint> taken_in_any_case_;
};

}  // namespace

std::vector<OutputNames> name_outputs(std::span<const Entry> entries, const Conversion& conversion,
                                      const VacancyCheck& vacancy) {
  return Namer(entries, conversion, vacancy).run();
}

std::string copy_name(const std::string& name, const Conversion& conversion) {
  if (!conversion.copy_others || !is_stream_name_with_any_marks(name)) return name;
  if (conversion.extension == kStreamExtension) return name + std::string(kMark);
  const bool marked = !conversion.compresses() && name.ends_with(kMark);
  return marked ? name.substr(0, name.size() - kMark.size()) : name;
}

}  // namespace tessera::service
