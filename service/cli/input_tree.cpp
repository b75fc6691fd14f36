#include "service/cli/input_tree.h"

#include <unistd.h>

#include <algorithm>
#include <map>

#include "service/cli/new_file.h"
#include "service/cli/record.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

Entry::Kind folder_kind(const fs::path& path) {
  return ::access(path.c_str(), R_OK | X_OK) == 0 ? Entry::Kind::kFolder : Entry::Kind::kClosed;
}

Entry::Kind kind_of(const fs::directory_entry& entry, const std::optional<FileStatus>& status) {
  if (status && S_ISREG(status->st_mode)) return Entry::Kind::kFile;
  if (std::error_code error; entry.is_symlink(error)) return Entry::Kind::kLink;
  if (!status) return Entry::Kind::kFile;  // reading it says what is wrong
  return S_ISDIR(status->st_mode) ? folder_kind(entry.path()) : Entry::Kind::kSpecial;
}

size_t size_of(const std::optional<FileStatus>& status) {
  return status && S_ISREG(status->st_mode) ? static_cast<size_t>(status->st_size) : 0;
}

bool is_ours(std::string_view name) {
  return name == Records::kListName || is_temporary_name(name);
}

// A folder's results go under its real name, which . and a link don't show.
fs::path with_real_name(const fs::path& folder) {
  const fs::path typed = folder.has_filename() ? folder : folder.parent_path();
  const fs::path real = resolved(folder);
  return typed.filename() == real.filename() ? typed : real;
}

}  // namespace

InputTree::InputTree(const std::vector<fs::path>& inputs, std::vector<fs::path> left_out)
    : left_out_(std::move(left_out)) {
  for (fs::path& path : left_out_) path = resolved(path);
  std::map<fs::path, std::shared_ptr<const InputFolder>> parents;
  for (const fs::path& input : inputs) {
    const auto status = status_of(input);
    const bool is_folder = status && S_ISDIR(status->st_mode);
    if (status && is_ours(input.filename().native())) continue;
    const fs::path path = is_folder && inputs.size() > 1 ? with_real_name(input) : input;
    auto& parent = parents[path.parent_path()];
    if (!parent) parent = std::make_shared<const InputFolder>(path.parent_path());
    roots_.push_back({parent, path.filename(), is_folder ? folder_kind(path) : Entry::Kind::kNamed,
                      size_of(status)});
    if (is_folder) {
      root_folders_.push_back(resolved(input));
    } else if (status) {
      parents_.insert(resolved(parent->path / "."));
      named_.emplace(*status);
    }
  }
}

std::vector<Entry> InputTree::list(std::span<const Entry> folders) const {
  std::set<FileId> left_out;
  for (const fs::path& path : left_out_) {
    if (const auto status = status_of(path)) left_out.emplace(*status);
  }
  std::vector<Entry> entries;
  for (const Entry& folder : folders) {
    const auto parent = std::make_shared<const InputFolder>(folder.path());
    std::error_code error;
    for (fs::directory_iterator found(parent->path, error), end; !error && found != end;
         found.increment(error)) {
      std::string name = found->path().filename();
      const auto status = status_of(found->path());
      if (is_ours(name) || (status && left_out.contains(FileId(*status)))) continue;
      entries.push_back({parent, std::move(name), kind_of(*found, status), size_of(status)});
    }
    if (error) entries.push_back({folder.parent, folder.name, Entry::Kind::kClosed});
  }
  sort_by_name(entries);
  return entries;
}

void InputTree::visit(const std::function<void(const Entry&)>& visitor) const {
  const std::function<void(const Entry&)> descend = [&](const Entry& entry) {
    if (entry.kind != Entry::Kind::kFolder) return visitor(entry);
    std::ranges::for_each(list({&entry, 1}), descend);
  };
  std::ranges::for_each(roots_, descend);
}

bool InputTree::holds(const fs::path& path) const {
  if (const auto status = status_of(path); status && named_.contains(FileId(*status))) return true;
  const fs::path place = resolved(path);
  return std::ranges::any_of(root_folders_, [&](const fs::path& root) {
    return lies_within(place, root) && std::ranges::none_of(left_out_, [&](const fs::path& gap) {
             return lies_within(place, gap) && !lies_within(root, gap);
           });
  });
}

bool InputTree::has_named_file_in(const fs::path& folder) const {
  return !parents_.empty() && parents_.contains(resolved(folder));
}

void sort_by_name(std::vector<Entry>& entries) {
  std::ranges::stable_sort(entries, {}, &Entry::name);
}

}  // namespace tessera::service
