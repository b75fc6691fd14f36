#include "service/cli/verify_command.h"

#include "api/decompress.h"
#include "service/cli/file_types.h"
#include "service/cli/files.h"
#include "service/cli/option_flags.h"
#include "service/cli/path_arguments.h"
#include "service/cli/record.h"
#include "service/cli/workers.h"
#include "tessera/archive.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;
using Status = Outcome::Status;

constexpr const char* kNoArchive = "It isn't an archive, or its start is damaged.";

class Verifier {
 public:
  Verifier(Account& account, size_t threads)
      : account_(account), threads_(threads), workers_(threads) {}

  void start(const Entry& entry) {
    if (account_.has_stopped()) return;
    try {
      dispatch(entry);
    } catch (const std::exception& failure) {
      account_.add(entry, failed(failure.what()));
    }
  }

 private:
  void dispatch(const Entry& entry) {
    if (entry.kind == Entry::Kind::kClosed) throw std::runtime_error(kCantList);
    if (!entry.is_file()) return account_.add(entry, skipped(""));
    const bool must_be_checked =
        entry.kind == Entry::Kind::kNamed || extension_of(entry.name) == kStreamExtension;
    // What isn't a plain file can be read only once.
    std::error_code error;
    if (must_be_checked &&
        (!fs::is_regular_file(entry.path(), error) || holds_an_archive(entry.path()))) {
      return restore(entry);
    }
    if (const auto record = records_beside(entry).find(entry.name)) return compare(entry, *record);
    account_.add(entry, must_be_checked ? failed(kNoArchive) : skipped(""));
  }

  void restore(const Entry& entry) {
    const auto archive = std::make_shared<const Bytes>(read_image_file(entry.path()));
    if (!is_archive(*archive)) throw std::runtime_error(kNoArchive);
    const api::Job job = api::decompress_operation().prepare({{}, *archive, {}, threads_});
    check(entry, archive->size() + job.memory_bytes,
          [archive, job](const Executor& executor) { job.run(executor, 0); });
  }

  void compare(const Entry& entry, const Record& record) {
    check(entry, 0, [path = entry.path(), record](const Executor&) {
      if (fingerprint_file(path) == record.output_bytes) return;
      throw std::runtime_error("It has changed since Tessera wrote it.");
    });
  }

  // `work` throws what is wrong with the file.
  void check(const Entry& entry, size_t memory_bytes, std::function<void(const Executor&)> work) {
    workers_.start(memory_bytes, [this, entry, work = std::move(work)](const Executor& executor) {
      try {
        work(executor);
        account_.add(entry, {Status::kVerified});
      } catch (const std::exception& failure) {
        account_.add(entry, failed(failure.what()));
      }
    });
  }

  const Records& records_beside(const Entry& entry) {
    if (!records_ || folder_ != entry.parent) records_.emplace(entry.parent->path);
    folder_ = entry.parent;
    return *records_;
  }

  Account& account_;
  size_t threads_;
  std::shared_ptr<const InputFolder> folder_;
  std::optional<Records> records_;  // of that folder
  Workers workers_;
};

int run_verify(const Arguments& arguments) {
  const size_t threads = threads_from(arguments);
  const std::vector<fs::path> inputs = inputs_from(arguments);
  AccountSettings settings = account_settings_from(arguments);
  settings.copies_others = true;  // they are read, which takes as long
  std::vector<fs::path> left_out;
  if (settings.reports_to_a_file()) {
    left_out.push_back(settings.report);
    settings.report_may_be_precious = InputTree(inputs, {}).holds(settings.report);
  }
  const InputTree tree(inputs, left_out);
  Account account(std::move(settings));
  tree.visit([&](const Entry& entry) { account.expect(entry); });
  {
    Verifier verifier(account, threads);
    tree.visit([&](const Entry& entry) { verifier.start(entry); });
  }
  if (!account.close(/*verifying=*/true)) return 1;
  // As when the disk that holds the archives isn't mounted.
  if (account.summary().count(Status::kVerified) == 0) {
    throw std::runtime_error("There is no archive here, and nothing else that can be checked.");
  }
  return 0;
}

}  // namespace

Command verify_command() {
  std::vector<Argument> arguments = run_flags();
  arguments.insert(arguments.begin(),
                   inputs_argument("Archives or folders, or - for standard input."));
  return {"verify", "Check that archives restore, and that other results are intact", arguments,
          run_verify};
}

}  // namespace tessera::service
