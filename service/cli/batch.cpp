#include "service/cli/batch.h"

#include "service/cli/transfer.h"
#include "service/cli/workers.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

void start(const std::shared_ptr<Transfer>& transfer, Workers& workers, Account& account) {
  const Entry& entry = transfer->entry();
  if (auto outcome = transfer->begin([&] { return account.is_sampled(entry); })) {
    return account.add(entry, std::move(*outcome));
  }
  workers.start(transfer->memory_bytes(), [transfer, &account](const Executor& executor) {
    try {
      if (!account.has_stopped()) account.add(transfer->entry(), transfer->finish(executor));
    } catch (const std::exception& failure) {
      account.stop(failure);
    }
  });
}

}  // namespace

bool run_batch(const std::vector<fs::path>& inputs, const fs::path& output,
               const Conversion& conversion, AccountSettings settings) {
  settings.copies_others = conversion.copy_others;
  settings.removes_metadata = conversion.removes_metadata;
  settings.dry_run = conversion.dry_run;
  std::vector<fs::path> left_out = {output};
  if (settings.reports_to_a_file()) {
    left_out.push_back(settings.report);
    settings.report_may_be_precious = InputTree(inputs, {}).holds(settings.report) ||
                                      lies_within(resolved(settings.report), resolved(output));
  }
  const InputTree tree(inputs, left_out);
  if (conversion.copy_others && (tree.holds(output) || tree.has_named_file_in(output))) {
    throw invalid_option("--copy-others makes a new tree, so the output can't hold the inputs.");
  }
  Account account(std::move(settings));
  const TaskList tasks(tree, output, conversion,
                       [&](const Entry& entry) { account.expect(entry); });
  try {
    Workers workers(conversion.threads);
    tasks.hand_out([&](FileTask task) {
      start(std::make_shared<Transfer>(std::move(task), tasks, conversion), workers, account);
      return !account.has_stopped();
    });
  } catch (const std::exception& failure) {
    account.stop(failure);
  }
  return account.close();
}

}  // namespace tessera::service
