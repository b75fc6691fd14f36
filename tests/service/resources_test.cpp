#include "service/system/resources.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace tessera::service {
namespace {

class CgroupTest : public ::testing::Test {
 protected:
  ~CgroupTest() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text;
  }

  const std::filesystem::path root_ =
      ::testing::TempDir() + "tessera-cgroup-" + std::to_string(getpid());
};

TEST_F(CgroupTest, Version2TakesTheTightestAncestor) {
  write("proc/self/cgroup", "0::/pod/container\n");
  write("sys/fs/cgroup/pod/memory.max", "1000\n");
  write("sys/fs/cgroup/pod/cpu.max", "max 100000\n");
  write("sys/fs/cgroup/pod/container/memory.max", "2000\n");
  write("sys/fs/cgroup/pod/container/cpu.max", "150000 100000\n");
  EXPECT_EQ(read_cgroup_limits(root_).memory_bytes, 1000U);
  EXPECT_EQ(read_cgroup_limits(root_).cpus, 1.5);
}

TEST_F(CgroupTest, Version1IsReadAtTheTopInAContainer) {
  write("proc/self/cgroup", "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(read_cgroup_limits(root_).memory_bytes, 5000U);
  EXPECT_EQ(read_cgroup_limits(root_).cpus, 0.5);
}

TEST_F(CgroupTest, MaxAndMinusOneMeanNoLimit) {
  write("sys/fs/cgroup/memory.max", "max\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(read_cgroup_limits(root_).memory_bytes, std::nullopt);
  EXPECT_EQ(read_cgroup_limits(root_).cpus, std::nullopt);
}

}  // namespace
}  // namespace tessera::service
