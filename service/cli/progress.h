#pragma once

#include <chrono>
#include <filesystem>
#include <mutex>
#include <string>

#include "codec/base/error.h"

namespace tessera::service {

// Tells how a batch is going: failures, warnings and, on a terminal, a bar. Any thread may call.
class Progress {
 public:
  Progress(size_t files, bool quiet);

  void done(const std::filesystem::path& input, size_t bytes_in, size_t bytes_out,
            const Warnings& warnings);
  void skipped(const std::filesystem::path& input, const std::string& reason);
  void failed(const std::filesystem::path& input, const std::string& reason);

  // Prints the summary. Returns whether nothing failed.
  bool finish();

 private:
  void say(const std::filesystem::path& input, const std::string& text) const;
  void draw_bar() const;
  void erase_bar() const;

  std::mutex mutex_;
  size_t files_;
  bool quiet_;
  bool has_bar_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  size_t done_ = 0;
  size_t skipped_ = 0;
  size_t failed_ = 0;
  size_t bytes_in_ = 0;
  size_t bytes_out_ = 0;
};

}  // namespace tessera::service
