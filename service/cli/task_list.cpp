#include "service/cli/task_list.h"

#include <algorithm>

#include "service/cli/new_file.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

bool is_folder(const Entry& entry) { return entry.kind == Entry::Kind::kFolder; }

}  // namespace

// The entries that go to one folder.
struct TaskList::Level {
  std::shared_ptr<OutputFolder> folder;
  std::vector<Entry> entries;
  bool among_inputs = false;
  std::string problem = {};
};

TaskList::TaskList(const InputTree& inputs, fs::path output, const Conversion& conversion,
                   const std::function<void(const Entry&)>& survey)
    : inputs_(inputs), output_(std::move(output)), conversion_(conversion) {
  inputs.visit([&](const Entry& entry) {
    survey(entry);
    const fs::path path = entry.path();
    std::error_code error;
    if (entry.kind != Entry::Kind::kNamed && !fs::is_symlink(path, error)) return;
    if (const auto status = status_of(path)) reached_.emplace(*status);
  });
}

void TaskList::hand_out(const std::function<bool(FileTask)>& start) const {
  const std::vector<Entry>& roots = inputs_.roots();
  const bool one_folder = roots.size() == 1 && is_folder(roots[0]);
  Level top = enter(nullptr, output_, std::span(roots).first(one_folder ? 1 : 0));
  if (!one_folder) {
    top.entries = roots;
    sort_by_name(top.entries);
  }
  hand_out(top, start);
}

bool TaskList::hand_out(const Level& level, const std::function<bool(FileTask)>& start) const {
  std::vector<Entry> folders;
  std::vector<OutputNames> names = name_outputs(
      level.entries, conversion_,
      [&](const Entry& entry, const std::string& name) { return vacancy(level, entry, name); });
  for (size_t i = 0; i < names.size(); ++i) {
    const Entry& entry = level.entries[i];
    if (is_folder(entry)) {
      folders.push_back(entry);
    } else if (!start({entry, level.folder, names[i], level.among_inputs, level.problem})) {
      return false;
    }
  }
  // Input folders that have the same name share an output folder.
  for (std::span<const Entry> rest = folders; !rest.empty();) {
    const size_t alike =
        std::ranges::upper_bound(rest, rest[0].name, {}, &Entry::name) - rest.begin();
    const fs::path path = level.folder->path() / copy_name(rest[0].name, conversion_);
    if (!hand_out(enter(level.folder, path, rest.first(alike)), start)) return false;
    rest = rest.subspan(alike);
  }
  return true;
}

TaskList::Level TaskList::enter(std::shared_ptr<OutputFolder> parent, const fs::path& path,
                                std::span<const Entry> folders) const {
  const auto model = folders.empty() ? std::nullopt : status_of(folders[0].path());
  Level level = {std::make_shared<OutputFolder>(std::move(parent), path, model),
                 inputs_.list(folders)};
  const bool in_place = std::ranges::any_of(folders, [&](const Entry& folder) {
    std::error_code error;
    return fs::equivalent(folder.path(), path, error);
  });
  level.among_inputs = inputs_.holds(path) || inputs_.has_named_file_in(path);
  if (!in_place && inputs_.holds(path)) {
    // The next run would take the results for inputs.
    level.problem = "Its result would land among other inputs, in " + path.string() +
                    ". Choose another output folder.";
    return level;
  }
  if (conversion_.dry_run) return level;
  remove_abandoned_files(path);
  if (!conversion_.copy_others) return level;
  try {
    level.folder->make();  // even if it stays empty
    level.folder->keep_time();
  } catch (const std::system_error& error) {
    if (is_disk_full(error)) throw;
    level.problem = error.what();
    if (level.entries.empty() && !folders.empty()) {
      level.entries = {{folders[0].parent, folders[0].name, Entry::Kind::kSpecial}};
    }
  }
  return level;
}

Vacancy TaskList::vacancy(const Level& level, const Entry& entry, const std::string& name) const {
  const fs::path path = level.folder->path() / name;
  const auto status = status_of(path);
  if (!status) return Vacancy::kOpen;
  const auto own = status_of(entry.path());
  if (own && FileId(*own) == FileId(*status)) return Vacancy::kItself;
  if (level.among_inputs) {
    // Whatever else is here may be an original.
    const auto record = level.folder->records().find(name);
    const bool its_own = record && record->input_name == fingerprint(entry.name);
    return its_own ? Vacancy::kItsResult : Vacancy::kAnInput;
  }
  std::error_code error;
  const bool leads_back = fs::is_symlink(path, error) && inputs_.holds(path);
  return leads_back || is_reached_by_an_input(*status) ? Vacancy::kAnInput : Vacancy::kOpen;
}

}  // namespace tessera::service
