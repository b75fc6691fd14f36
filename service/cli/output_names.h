#pragma once

#include <functional>

#include "service/cli/conversion.h"
#include "service/cli/input_tree.h"

namespace tessera::service {

// What a file is called in the new tree. Whether it is converted or copied shows only later.
struct OutputNames {
  std::string result;            // empty if it is never converted
  bool has_twin = false;         // another name in the folder differs from this only in case
  bool shares_name = false;      // with an earlier input, so that it can't be copied
  bool replaces_itself = false;  // its result would take its own place
  bool is_result = false;        // of another input, from an earlier run into the same folder
};

// What the disk says about a name for an entry's result.
enum class Vacancy {
  kOpen,       // though what has the name may still have to be spared
  kItself,     // the entry has it
  kItsResult,  // the entry's earlier result has it, among the inputs
  kAnInput,    // so another name must be found
};

using VacancyCheck = std::function<Vacancy(const Entry& entry, const std::string& name)>;

// Names for the entries that go to one folder, which are in order of name. No two results get the
// same, and none gets that of a folder or a copy.
std::vector<OutputNames> name_outputs(std::span<const Entry> entries, const Conversion& conversion,
                                      const VacancyCheck& vacancy);

// The name for a folder or a copy. It is the input's, except that a tree of .tsr files marks the
// names that ended in .tsr already, and restoring that tree takes the mark off.
std::string copy_name(const std::string& name, const Conversion& conversion);

}  // namespace tessera::service
