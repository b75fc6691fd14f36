#include "service/cli/batch.h"

#include <condition_variable>
#include <memory>
#include <mutex>

#include "codec/base/thread_pool.h"
#include "service/cli/files.h"
#include "service/cli/progress.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

// Holds back the reading of files while the workers have enough to do, or memory is short.
class Gate {
 public:
  Gate(size_t most_jobs, size_t most_bytes) : most_jobs_(most_jobs), most_bytes_(most_bytes) {}

  void enter(size_t bytes) {
    std::unique_lock lock(mutex_);
    left_.wait(lock,
               [&] { return jobs_ == 0 || (jobs_ < most_jobs_ && bytes_ + bytes <= most_bytes_); });
    ++jobs_;
    bytes_ += bytes;
  }

  void leave(size_t bytes) {
    const std::lock_guard lock(mutex_);
    --jobs_;
    bytes_ -= bytes;
    left_.notify_one();
  }

 private:
  std::mutex mutex_;
  std::condition_variable left_;
  size_t most_jobs_;
  size_t most_bytes_;
  size_t jobs_ = 0;
  size_t bytes_ = 0;
};

class Batch {
 public:
  Batch(const BatchSettings& settings, Progress& progress)
      : settings_(settings),
        progress_(progress),
        gate_(settings.threads + 1, settings.memory_bytes),
        pool_(settings.threads) {}

  void start(const FileTask& task) {
    try {
      if (task.folder_link) return progress_.skipped(task.input, "a link to a folder");
      if (task.optional && !starts_as_an_image(task.input)) {
        return progress_.skipped(task.input, "not an image that Tessera reads");
      }
      if (!task.problem.empty()) return progress_.failed(task.input, task.problem);
      const auto upload = std::make_shared<const Bytes>(read_image_file(task.input));
      const api::Job job = prepare(*upload);
      const size_t bytes = upload->size() + job.memory_bytes;
      gate_.enter(bytes);
      pool_.post([this, &task, upload, job, bytes] {
        finish(task, job, upload->size());
        gate_.leave(bytes);
      });
    } catch (const std::exception& error) {
      give_up(task, error);
    }
  }

 private:
  api::Job prepare(ByteSpan upload) const {
    return settings_.operation.prepare({settings_.parameters, upload, {}, settings_.threads});
  }

  // Without reading the whole of a video.
  bool starts_as_an_image(const fs::path& path) const {
    const Bytes start = read_file(path, 65'536);
    try {
      prepare(start);
      return true;
    } catch (const Error& error) {
      return !start.empty() && error.kind() != ErrorKind::kUnsupported;
    }
  }

  void finish(const FileTask& task, const api::Job& job, size_t upload_bytes) {
    try {
      const api::Reply reply = job.run(Executor(&pool_), 0);
      write_atomically(task.output, reply.body, task.input);
      // Galleries date a picture by this when it has no EXIF.
      std::error_code ignored;
      fs::last_write_time(task.output, fs::last_write_time(task.input, ignored), ignored);
      progress_.done(task.input, upload_bytes, reply.body.size(), reply.warnings);
    } catch (const std::exception& error) {
      give_up(task, error);
    }
  }

  // A camera's raw file starts as a TIFF does, and shows what it is only later.
  void give_up(const FileTask& task, const std::exception& failure) {
    const auto* error = dynamic_cast<const Error*>(&failure);
    if (task.optional && error != nullptr && error->kind() == ErrorKind::kUnsupported) {
      return progress_.skipped(task.input, failure.what());
    }
    progress_.failed(task.input, failure.what());
  }

  const BatchSettings& settings_;
  Progress& progress_;
  Gate gate_;
  ThreadPool pool_;  // last, so that it finishes its jobs while the rest exists
};

}  // namespace

bool run_batch(const std::vector<FileTask>& tasks, const BatchSettings& settings) {
  Progress progress(tasks.size(), settings.quiet);
  {
    Batch batch(settings, progress);
    for (const FileTask& task : tasks) batch.start(task);
  }
  return progress.finish();
}

}  // namespace tessera::service
