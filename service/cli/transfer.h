#pragma once

#include "service/cli/destination.h"
#include "service/cli/outcome.h"

namespace tessera::service {

// Takes one input to the new tree, as a result or as a copy. Its steps throw only if the disk is
// full.
class Transfer {
 public:
  Transfer(FileTask task, const TaskList& list, const Conversion& conversion)
      : task_(std::move(task)), list_(list), conversion_(conversion) {}

  const Entry& entry() const { return task_.entry; }

  // Reads the input if there is work to do on it, and otherwise gives the outcome. In a dry run,
  // `is_sampled` says of each photo whether to convert it or only to count it.
  std::optional<Outcome> begin(const std::function<bool()>& is_sampled);

  // What `finish` needs.
  size_t memory_bytes() const { return upload_.size() + (job_ ? job_->memory_bytes : 0); }

  Outcome finish(const Executor& executor);

 private:
  std::optional<Outcome> settle_without_reading() const;
  std::optional<Outcome> find_finished();
  std::optional<Outcome> read(const std::function<bool()>& is_sampled);
  bool may_be_passed_over() const;
  bool starts_as_an_image() const;
  void give_up(const Error& error);

  Outcome convert(const api::Reply& reply, const Executor& executor);
  Outcome foresee(const Executor& executor);
  Outcome leave_unconverted(const Executor& executor);
  Outcome copy(Fingerprint recipe, const Executor& executor);
  void remove_earlier_copy();
  Outcome copy_link() const;

  Source& source();
  Destination result_destination();
  Destination copy_destination();
  Fingerprint copy_recipe() const { return conversion_.recipe + 1; }
  Outcome outcome(Outcome::Status status, const Destination& destination,
                  std::optional<size_t> output_bytes);

  FileTask task_;
  const TaskList& list_;
  const Conversion& conversion_;
  std::optional<Source> source_;
  Bytes upload_;
  std::optional<api::Job> job_;
  std::optional<Outcome> unconverted_;  // says why it is skipped or failed, unless it is copied
};

}  // namespace tessera::service
