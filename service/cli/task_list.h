#pragma once

#include "service/cli/output_folder.h"
#include "service/cli/output_names.h"

namespace tessera::service {

// One input, and where it goes.
struct FileTask {
  Entry entry;
  std::shared_ptr<OutputFolder> folder;
  OutputNames names;
  bool among_inputs = false;  // the folder holds inputs, so --overwrite doesn't apply
  std::string problem = {};   // why it can't be done
};

// Mirrors a tree of inputs in an output folder.
class TaskList {
 public:
  // Calls `survey` for each input first, without writing anything.
  TaskList(const InputTree& inputs, std::filesystem::path output, const Conversion& conversion,
           const std::function<void(const Entry&)>& survey);

  // Hands out a task for each input, a folder at a time, for as long as `start` returns true.
  void hand_out(const std::function<bool(FileTask)>& start) const;

  // Whether the file is an input that was named, or that a link among the inputs leads to.
  bool is_reached_by_an_input(const FileStatus& status) const {
    return reached_.contains(FileId(status));
  }

 private:
  struct Level;

  bool hand_out(const Level& level, const std::function<bool(FileTask)>& start) const;
  Level enter(std::shared_ptr<OutputFolder> parent, const std::filesystem::path& path,
              std::span<const Entry> folders) const;
  Vacancy vacancy(const Level& level, const Entry& entry, const std::string& name) const;

  const InputTree& inputs_;
  std::filesystem::path output_;
  const Conversion& conversion_;
  std::set<FileId> reached_;
};

}  // namespace tessera::service
