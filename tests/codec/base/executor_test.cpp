#include "codec/base/executor.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>

#include "codec/base/error.h"
#include "codec/base/thread_pool.h"

namespace tessera {
namespace {

TEST(Executor, NestedLoopsRunEveryTaskOnce) {
  ThreadPool pool(3);
  const Executor executor(&pool);
  std::vector<std::atomic<int>> runs(40 * 25);
  executor.parallel_for(
      40, [&](size_t i) { executor.parallel_for(25, [&](size_t j) { ++runs[i * 25 + j]; }); });
  for (const auto& count : runs) EXPECT_EQ(count, 1);
}

TEST(Executor, IdleWorkersJoinALoop) {
  ThreadPool pool(3);
  std::latch all_running(3);
  Executor(&pool).parallel_for(3, [&](size_t) { all_running.arrive_and_wait(); });
  EXPECT_TRUE(all_running.try_wait());
}

TEST(Executor, ALoopFinishesWhileEveryWorkerIsBusy) {
  std::latch release(1);
  ThreadPool pool(2);
  for (int i = 0; i < 2; ++i) pool.post([&] { release.wait(); });
  std::atomic<int> runs = 0;
  Executor(&pool).parallel_for(10, [&](size_t) { ++runs; });
  release.count_down();
  EXPECT_EQ(runs, 10);
}

TEST(Executor, RethrowsATasksException) {
  ThreadPool pool(2);
  const auto task = [](size_t index) {
    if (index == 7) throw damaged_image("seven");
  };
  EXPECT_THROW(Executor(&pool).parallel_for(100, task), Error);
}

TEST(Executor, StopsBetweenTasks) {
  int runs = 0;
  const Executor executor(nullptr, [&] { return runs == 3; });
  try {
    executor.parallel_for(100, [&](size_t) { ++runs; });
    FAIL() << "the loop ran to its end";
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kCancelled);
  }
  EXPECT_EQ(runs, 3);
}

TEST(ThreadPool, FinishesPostedJobsBeforeItCloses) {
  std::atomic<int> runs = 0;
  {
    ThreadPool pool(2);
    for (int i = 0; i < 50; ++i) pool.post([&] { ++runs; });
  }
  EXPECT_EQ(runs, 50);
}

}  // namespace
}  // namespace tessera
