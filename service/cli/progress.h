#pragma once

#include <chrono>

#include "service/cli/input_tree.h"
#include "service/cli/outcome.h"

namespace tessera::service {

// Tells standard error how a run is going: failures, warnings and, on a terminal, a bar with the
// time left.
class Progress {
 public:
  Progress(bool quiet, bool copies_others);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase_bar(); }

  // Tells it of each input beforehand.
  void expect(const Entry& entry);
  void add(const Entry& entry, const Outcome& outcome);

  void draw_bar();
  void erase_bar();
  double seconds() const;

 private:
  using Clock = std::chrono::steady_clock;

  double work_for(const Entry& entry) const;
  std::string time_left() const;
  void say(const Entry& entry, const std::string& text);

  bool quiet_;
  bool copies_others_;
  bool has_bar_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point work_began_ = start_;  // after what an earlier run had finished
  Clock::time_point drawn_at_;
  std::optional<size_t> drawn_cells_;
  size_t files_ = 0;
  size_t finished_ = 0;
  double work_left_ = 0;
  double work_done_ = 0;
};

}  // namespace tessera::service
