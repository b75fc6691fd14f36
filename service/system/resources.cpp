#include "service/system/resources.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

// The folders of this process's group and of each ancestor, for a v1 controller or, given "", for
// v2. A container sees its own group mounted at the top, which is always among them.
std::vector<fs::path> group_folders(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders = {root / "sys/fs/cgroup" / controller};
  std::ifstream groups(root / "proc/self/cgroup");
  std::string id, controllers, group;
  while (std::getline(groups, id, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    if (("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
    for (const fs::path& part : fs::path(group).relative_path()) {
      folders.push_back(folders.back() / part);
    }
    break;
  }
  return folders;
}

// The positive numbers that a file starts with. "max" and -1 mean no limit, and end the list.
std::vector<uint64_t> numbers_in(const fs::path& file) {
  std::vector<uint64_t> numbers;
  std::ifstream stream(file);
  for (int64_t number = 0; stream >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

template <typename T>
void tighten(std::optional<T>& limit, T value) {
  limit = std::min(limit.value_or(value), value);
}

}  // namespace

CgroupLimits read_cgroup_limits(const fs::path& root) {
  CgroupLimits limits;
  const auto read_memory = [&](const fs::path& file) {
    for (const uint64_t bytes : numbers_in(file)) tighten(limits.memory_bytes, bytes);
  };
  for (const fs::path& folder : group_folders(root, "")) {
    read_memory(folder / "memory.max");
    read_memory(folder / "memory.high");
    const std::vector<uint64_t> quota = numbers_in(folder / "cpu.max");
    if (quota.size() == 2) tighten(limits.cpus, static_cast<double>(quota[0]) / quota[1]);
  }
  for (const fs::path& folder : group_folders(root, "memory")) {
    read_memory(folder / "memory.limit_in_bytes");
  }
  for (const fs::path& folder : group_folders(root, "cpu")) {
    const std::vector<uint64_t> quota = numbers_in(folder / "cpu.cfs_quota_us");
    const std::vector<uint64_t> period = numbers_in(folder / "cpu.cfs_period_us");
    if (quota.empty() || period.empty()) continue;
    tighten(limits.cpus, static_cast<double>(quota[0]) / period[0]);
  }
  return limits;
}

size_t available_cpus() {
  cpu_set_t allowed;
  size_t cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                    ? CPU_COUNT(&allowed)
                    : std::thread::hardware_concurrency();
  if (const std::optional<double> quota = read_cgroup_limits().cpus) {
    cpus = std::min(cpus, static_cast<size_t>(std::ceil(*quota)));
  }
  return std::max<size_t>(cpus, 1);
}

uint64_t available_memory() {
  const uint64_t machine = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(machine, read_cgroup_limits().memory_bytes.value_or(machine));
}

void raise_descriptor_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace tessera::service
