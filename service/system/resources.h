#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace tessera::service {

// The tightest limits on this process's control group and its ancestors, in cgroup v1 or v2.
struct CgroupLimits {
  std::optional<uint64_t> memory_bytes;
  std::optional<double> cpus;
};

// `root` holds proc/ and sys/.
CgroupLimits read_cgroup_limits(const std::filesystem::path& root = "/");

// The cores that this process may run on, or its CPU quota rounded up if that is less.
size_t available_cpus();

// The cgroup's memory limit, or the machine's memory if that is less.
uint64_t available_memory();

// Raises the soft limit on open descriptors as far as the hard limit.
void raise_descriptor_limit();

}  // namespace tessera::service
