#pragma once

#include <functional>
#include <memory>
#include <set>
#include <span>
#include <vector>

#include "service/cli/fingerprint.h"

namespace tessera::service {

struct InputFolder {
  std::filesystem::path path;
  Fingerprint id;

  explicit InputFolder(const std::filesystem::path& folder)
      : path(folder), id(fingerprint_folder(folder)) {}
};

// A file or a folder among the inputs.
struct Entry {
  enum class Kind {
    kNamed,    // on the command line, and not a folder
    kFile,     // found in a folder; it may be a link to a file
    kFolder,   // that can be listed
    kLink,     // to a folder, which isn't followed since it can loop, or to nothing
    kSpecial,  // a device, a pipe or a socket
    kClosed,   // a folder that can't be listed
  };

  std::shared_ptr<const InputFolder> parent;
  std::string name;
  Kind kind = Kind::kFile;
  size_t bytes = 0;

  std::filesystem::path path() const { return parent->path / name; }
  bool is_file() const { return kind == Kind::kNamed || kind == Kind::kFile; }
};

inline constexpr const char* kCantList = "Can't list the folder. Check its permissions.";

// The inputs of a command, which are listed a folder at a time so that memory doesn't grow with
// their number. Tessera's own temporary files and lists of records are never among them.
class InputTree {
 public:
  // `left_out` are files and folders that are passed over where they lie within an input.
  InputTree(const std::vector<std::filesystem::path>& inputs,
            std::vector<std::filesystem::path> left_out);

  // The inputs themselves.
  const std::vector<Entry>& roots() const { return roots_; }

  // What those folders hold, in order of name.
  std::vector<Entry> list(std::span<const Entry> folders) const;

  // Calls it for everything but the folders.
  void visit(const std::function<void(const Entry&)>& visitor) const;

  // Whether that place is an input or lies in an input folder.
  bool holds(const std::filesystem::path& path) const;

  // Whether a file from that folder was named on the command line.
  bool has_named_file_in(const std::filesystem::path& folder) const;

 private:
  std::vector<std::filesystem::path> left_out_;  // resolved
  std::vector<Entry> roots_;
  std::vector<std::filesystem::path> root_folders_;  // resolved
  std::set<std::filesystem::path> parents_;          // of named files, resolved
  std::set<FileId> named_;
};

// Orders by name, keeping the order of those with the same.
void sort_by_name(std::vector<Entry>& entries);

}  // namespace tessera::service
