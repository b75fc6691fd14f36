#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/base/executor.h"
#include "codec/image/image.h"

namespace tessera::metrics {

// kScored is kBasic and the SSIMULACRA 2 score. kFull has the score too.
enum class Level { kNone, kBasic, kFull, kScored };

struct Changes {
  std::optional<double> snr;  // a plain ratio; absent if the error has no variance
  double changed = 0;
  double mean_change = 0;
  double max_change = 0;
};

struct ChannelFidelity {
  std::string name;  // r, g, b, y, cb or cr; only y for a grey image
  double mse = 0;
  std::optional<double> psnr;
  Changes changes;
};

struct Fidelity {
  double mse = 0;
  std::optional<double> psnr;             // absent for identical images
  std::optional<double> ssim;             // absent if no 11x11 window fits
  std::optional<Changes> changes;         // at Level::kFull
  std::vector<ChannelFidelity> channels;  // at Level::kFull
  std::optional<double> score = {};       // at kFull and kScored, if no side is under 128 pixels
};

// Measures a decoded image band by band, so that it never has to exist whole. The result doesn't
// depend on the number of threads.
class FidelityMeter {
 public:
  // `original` must outlive the meter. `level` isn't kNone.
  FidelityMeter(ImageView original, Level level);
  ~FidelityMeter();

  // The next rows of the decoded image, any number of them.
  void add_rows(ImageView decoded, const Executor& executor);

  // After the last row.
  Fidelity result() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

Fidelity measure_fidelity(ImageView original, ImageView decoded, Level level,
                          const Executor& executor);

// The most that a meter holds: about 500 bytes a column.
size_t fidelity_memory(int width);

// The sum of squared sample differences of two images of one shape, on the calling thread.
uint64_t squared_error(ImageView original, ImageView decoded);

// Absent for an error of zero.
std::optional<double> psnr_from_mse(double mse);

}  // namespace tessera::metrics
