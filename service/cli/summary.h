#pragma once

#include <map>

#include "service/cli/outcome.h"
#include "service/cli/sample.h"

namespace tessera::service {

// Adds up the outcomes of a run, and puts them into words.
class Summary {
 public:
  void add(const Outcome& outcome);
  size_t count(Outcome::Status status) const;

  std::string of_run(double seconds) const;
  std::string of_dry_run(const Sample& sample) const;
  std::string of_verifying(double seconds) const;

 private:
  std::string copies_and_unchanged(const char* copied) const;

  std::map<Outcome::Status, size_t> counts_;
  size_t larger_ = 0;  // photos copied because their results would be
  size_t photo_bytes_ = 0;
  size_t result_bytes_ = 0;
};

}  // namespace tessera::service
