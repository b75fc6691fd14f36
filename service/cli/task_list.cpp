#include "service/cli/task_list.h"

#include <algorithm>
#include <array>
#include <set>

#include "api/option.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

bool named_like_an_image(const fs::path& path) {
  constexpr std::array<std::string_view, 19> kExtensions = {
      ".jpg",  ".jpeg", ".jpe", ".jfif", ".png", ".heic", ".heif", ".hif", ".avif", ".webp",
      ".tiff", ".tif",  ".gif", ".bmp",  ".pnm", ".ppm",  ".pgm",  ".pbm", ".tsr"};
  // macOS keeps a file's attributes in ._NAME on other systems' disks.
  return !path.filename().string().starts_with("._") &&
         std::ranges::find(kExtensions, extension_of(path)) != kExtensions.end();
}

// With links followed as far as the path exists.
fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) return path;
  return result.has_filename() ? result : result.parent_path();
}

// Each output is for now the input's name in its place under the output folder. Links to folders
// aren't followed, since they can loop.
void add_tree(const fs::path& from, const fs::path& to, const fs::path& excluded,
              std::vector<FileTask>& tasks) {
  std::error_code error;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator entry(from, error), end; !error && entry != end;
       entry.increment(error)) {
    entries.push_back(*entry);
  }
  if (error) tasks.push_back({from, {}, false, "Can't list the folder: " + error.message()});
  std::sort(entries.begin(), entries.end());
  for (const fs::directory_entry& entry : entries) {
    const fs::path& path = entry.path();
    if (entry.is_directory(error)) {
      if (fs::equivalent(path, excluded, error)) continue;
      if (entry.is_symlink(error)) {
        tasks.push_back({.input = path, .folder_link = true});
      } else {
        add_tree(path, to / path.filename(), excluded, tasks);
      }
    } else if (entry.is_regular_file(error) ||
               (!entry.exists(error) && named_like_an_image(path))) {
      tasks.push_back({path, to / path.filename(), !named_like_an_image(path)});
    }
  }
}

bool has_extension(const fs::path& path, const std::string& extension) {
  const std::string own = extension_of(path);
  return own == extension || (extension == ".jpg" && own == ".jpeg");
}

// Names that differ only in case collide, as they do on the disks that photos get copied to.
class OutputNames {
 public:
  OutputNames(const std::vector<FileTask>& tasks, std::string extension)
      : extension_(std::move(extension)) {
    for (const FileTask& task : tasks) {
      inputs_.insert(key(task.input));
      input_folders_.insert(key(fs::absolute(task.input).parent_path()));
      taken_.insert(key(task.output.parent_path()));
    }
  }

  // a.png becomes a.jpg, or else a.png.jpg, or else a.png-2.jpg.
  void assign(FileTask& task) {
    const fs::path original = task.output;
    if (!has_extension(original, extension_)) task.output.replace_extension(extension_);
    if (std::error_code error; fs::equivalent(task.output, task.input, error)) {
      task.problem = "The result would replace it. Choose another output folder.";
      return;
    }
    for (int attempt = 1; !claim(task.output); ++attempt) {
      task.output = original;
      if (attempt > 1) task.output += "-" + std::to_string(attempt);
      task.output += extension_;
    }
  }

 private:
  static std::string key(const fs::path& path) { return api::lower_case(resolved(path).string()); }

  bool claim(const fs::path& path) {
    // A file beside the inputs may be another original, and not an earlier result.
    std::error_code error;
    if (input_folders_.contains(key(path.parent_path())) && fs::exists(path, error)) return false;
    std::string name = key(path);
    return !inputs_.contains(name) && taken_.insert(std::move(name)).second;
  }

  std::string extension_;
  std::set<std::string> inputs_;
  std::set<std::string> input_folders_;
  std::set<std::string> taken_;
};

}  // namespace

std::string extension_of(const fs::path& path) {
  return api::lower_case(path.extension().string());
}

std::vector<FileTask> list_tasks(const std::vector<fs::path>& inputs, const fs::path& folder,
                                 const std::string& extension) {
  std::vector<FileTask> tasks;
  for (const fs::path& input : inputs) {
    if (std::error_code error; fs::is_directory(input, error)) {
      const fs::path to = inputs.size() == 1 ? folder : folder / resolved(input).filename();
      add_tree(input, to, folder, tasks);
    } else {
      tasks.push_back({input, folder / input.filename()});
    }
  }
  // A file that can keep its name has the first claim, and one that may be skipped the last.
  const auto rank = [&](const FileTask& task) {
    return task.optional ? 2 : has_extension(task.input, extension) ? 0 : 1;
  };
  OutputNames names(tasks, extension);
  for (const int turn : {0, 1, 2}) {
    for (FileTask& task : tasks) {
      if (rank(task) == turn && !task.output.empty()) names.assign(task);
    }
  }
  return tasks;
}

}  // namespace tessera::service
