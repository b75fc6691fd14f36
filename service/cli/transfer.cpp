#include "service/cli/transfer.h"

#include <algorithm>

#include "service/cli/file_types.h"
#include "service/cli/files.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;
using Status = Outcome::Status;

constexpr const char* kReplacesInput = "The result would replace it. Choose another output folder.";
// No command has it, so that the next run tries the file again.
constexpr Fingerprint kNoRecipe = 0;

template <typename Step>
auto failing_alone(const Step& step) -> decltype(step()) {
  try {
    return step();
  } catch (const std::exception& failure) {
    if (is_disk_full(failure)) throw;
    return failed(failure.what());
  }
}

}  // namespace

std::optional<Outcome> Transfer::begin(const std::function<bool()>& is_sampled) {
  return failing_alone([&] {
    std::optional<Outcome> settled = settle_without_reading();
    if (!settled) settled = find_finished();
    return settled ? settled : read(is_sampled);
  });
}

Outcome Transfer::finish(const Executor& executor) {
  return failing_alone([&] {
    if (!job_) return unconverted_ ? leave_unconverted(executor) : foresee(executor);
    api::Reply reply;
    try {
      reply = job_->run(executor, 0);
    } catch (const Error& error) {
      give_up(error);
      return leave_unconverted(executor);
    }
    return convert(reply, executor);
  });
}

std::optional<Outcome> Transfer::settle_without_reading() const {
  if (!task_.problem.empty()) return failed(task_.problem);
  if (task_.names.is_result) return skipped("the result of another input");
  switch (entry().kind) {
    case Entry::Kind::kClosed:
      return failed(kCantList);
    case Entry::Kind::kSpecial:
      return skipped("a device, a pipe or a socket");
    case Entry::Kind::kLink:
      if (conversion_.copy_others) return copy_link();
      if (status_of(entry().path())) return skipped("a link to a folder");
      return named_like_an_image(entry().name) ? failed("It is a link to nothing.")
                                               : skipped("a link to nothing");
    default:
      return std::nullopt;
  }
}

std::optional<Outcome> Transfer::find_finished() {
  const auto kept = [&](Destination& destination, Fingerprint recipe) {
    destination.keep(recipe);
    return outcome(Status::kUnchanged, destination, destination.size());
  };
  if (!task_.names.result.empty() && !task_.names.replaces_itself) {
    Destination result = result_destination();
    if (result.is_finished(conversion_.recipe)) {
      remove_earlier_copy();
      return kept(result, conversion_.recipe);
    }
  }
  if (!conversion_.copy_others || task_.names.shares_name) return std::nullopt;
  Destination copy = copy_destination();
  return copy.is_finished(copy_recipe()) ? std::optional(kept(copy, copy_recipe())) : std::nullopt;
}

std::optional<Outcome> Transfer::read(const std::function<bool()>& is_sampled) {
  const bool archiving = conversion_.kind == Conversion::Kind::kArchive;
  const bool doubtful = archiving || conversion_.dry_run || !named_like_an_image(entry().name);
  if (task_.names.result.empty()) {
    unconverted_ = skipped("");
  } else if (doubtful && may_be_passed_over() && !starts_as_an_image()) {
    unconverted_ = skipped(archiving ? "not a JPEG" : "not an image that Tessera reads");
  } else if (task_.names.replaces_itself) {
    return failed(kReplacesInput);
  } else if (!conversion_.dry_run || is_sampled()) {
    try {
      upload_ = read_image_file(source().path());
      source().know_contents(fingerprint(upload_));
      job_ = conversion_.prepare(upload_);
    } catch (const Error& error) {
      give_up(error);
    }
  }
  return conversion_.copy_others ? std::nullopt : unconverted_;
}

// Whether it is no failure if the operation doesn't take this kind of file.
bool Transfer::may_be_passed_over() const {
  const bool named = entry().kind == Entry::Kind::kNamed;
  if (std::error_code error; named && !fs::is_regular_file(entry().path(), error)) return false;
  if (named && !conversion_.copy_others) return false;
  return !named_like_an_image(entry().name) || conversion_.copies_larger ||
         conversion_.kind == Conversion::Kind::kArchive;
}

// Without reading the whole of a video.
bool Transfer::starts_as_an_image() const {
  const Bytes start = read_file(entry().path(), 65'536);
  try {
    conversion_.prepare(start);
    return true;
  } catch (const Error& error) {
    return !start.empty() && !is_unsuitable(error);
  }
}

// A file can start as a TIFF does, and show only later that it is something else.
void Transfer::give_up(const Error& error) {
  const bool passed_over = is_unsuitable(error) && may_be_passed_over();
  unconverted_ = passed_over ? skipped(error.what()) : failed(error.what());
}

Outcome Transfer::convert(const api::Reply& reply, const Executor& executor) {
  const bool mended = std::ranges::count(reply.warnings, "salvaged", &Warning::code) > 0;
  if (conversion_.copies_larger && reply.body.size() > upload_.size() && !mended) {
    Outcome copied = copy(copy_recipe(), executor);
    copied.is_photo = true;
    if (copied.status == Status::kCopied) copied.reason = "Its result would be larger.";
    return copied;
  }
  Destination destination = result_destination();
  if (destination.holds(reply.body)) {
    destination.keep(conversion_.recipe);
    remove_earlier_copy();
    return outcome(Status::kUnchanged, destination, reply.body.size());
  }
  const std::string objection = destination.objection(upload_, executor);
  if (!objection.empty() && !destination.starts(reply.body)) return failed(objection);
  destination.write(reply.body, conversion_.recipe);
  remove_earlier_copy();
  Outcome written = outcome(Status::kWritten, destination, reply.body.size());
  written.warnings = reply.warnings;
  written.report = reply.report;
  return written;
}

Outcome Transfer::foresee(const Executor& executor) {
  Destination destination = result_destination();
  if (destination.exists() && !conversion_.overwrite) upload_ = read_file(source().path());
  const std::string objection = destination.objection(upload_, executor);
  return objection.empty() ? outcome(Status::kWritten, destination, {}) : failed(objection);
}

Outcome Transfer::leave_unconverted(const Executor& executor) {
  Outcome why = unconverted_.value_or(failed(""));
  if (!conversion_.copy_others) return why;
  if (why.status == Status::kSkipped) {
    Outcome copied = copy(copy_recipe(), executor);
    if (copied.status == Status::kCopied) copied.reason = why.reason;
    return copied;
  }
  if (conversion_.removes_metadata) {
    return failed(why.reason + " It wasn't copied, since its metadata would go with it.");
  }
  // An earlier result may be all that is left of a photo that has been damaged since.
  if (Destination earlier = copy_destination(); earlier.exists() && !earlier.holds_a_copy()) {
    return why;
  }
  Outcome copied = copy(kNoRecipe, executor);
  if (copied.status == Status::kFailed) return why;
  copied.status = Status::kFailed;
  copied.reason = why.reason + " It was copied as it is.";
  return copied;
}

Outcome Transfer::copy(Fingerprint recipe, const Executor& executor) {
  if (task_.names.shares_name) return failed("It can't be copied: another input has its name.");
  Destination destination = copy_destination();
  const auto& there = destination.status();
  if (there && FileId(*there) == FileId(source().status())) return failed(kReplacesInput);
  if (destination.holds_a_copy()) {
    destination.keep(recipe);
    return outcome(Status::kUnchanged, destination, source().size());
  }
  if (there && list_.is_reached_by_an_input(*there)) {
    return failed("The copy would replace another input, " + destination.path().string() + ".");
  }
  const std::string objection = destination.objection(upload_, executor);
  if (!objection.empty()) return failed(objection);
  destination.copy(recipe);
  return outcome(Status::kCopied, destination, source().size());
}

// A copy that stood in for the result would show the photo twice, with all of its metadata.
void Transfer::remove_earlier_copy() {
  if (!conversion_.copy_others || copy_name(entry().name, conversion_) == task_.names.result)
    return;
  Destination copy = copy_destination();
  const auto& there = copy.status();
  if (there && !list_.is_reached_by_an_input(*there)) copy.remove_if_a_recorded_copy();
}

Outcome Transfer::copy_link() const {
  const fs::path target = fs::read_symlink(entry().path());
  const fs::path path = task_.folder->path() / copy_name(entry().name, conversion_);
  std::error_code error;
  if (fs::read_symlink(path, error) == target) return {Status::kUnchanged, "", path};
  const bool replaces = conversion_.overwrite && fs::is_symlink(path, error);
  if (!replaces && fs::exists(fs::symlink_status(path, error))) {
    return failed(path.string() + " exists, and isn't the same link.");
  }
  if (conversion_.dry_run) return {Status::kCopied, "", path};
  if (replaces) fs::remove(path, error);
  fs::create_symlink(target, path, error);
  if (error) throw std::system_error(error, cant_write(path));
  return {Status::kCopied, "", path};
}

Source& Transfer::source() { return source_ ? *source_ : source_.emplace(entry()); }

Destination Transfer::result_destination() {
  return {task_, task_.names.result, source(), conversion_};
}

Destination Transfer::copy_destination() {
  return {task_, copy_name(entry().name, conversion_), source(), conversion_};
}

Outcome Transfer::outcome(Status status, const Destination& destination,
                          std::optional<size_t> output_bytes) {
  return {.status = status,
          .output = destination.path(),
          .output_bytes = output_bytes,
          .input_bytes = upload_.empty() ? source().size() : upload_.size(),
          .is_photo = status == Status::kWritten};
}

}  // namespace tessera::service
