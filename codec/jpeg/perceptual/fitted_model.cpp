// Written by tools/fit_model; docs/size.md says how.
#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {
namespace {

constexpr ChannelModel kLuma = {
    .steps = {2.999F, 3.099F, 3.200F, 3.428F, 3.714F, 4.064F, 4.284F},
    .growth = {0.628F, 0.850F, 0.939F},
    .diagonal = 0.298F,
    .vertical = -0.009F,
    .busy_tilt = -0.048F,
    .busy_shift = 0.000F,
    .following = 0.000F,
    .dc_pull = 0.329F,
    .worth = {3.101F, 3.119F, 3.546F},
    .worth_growth = -0.028F,
    .keep_bonus = 0.299F,
    .low_masking = {-0.272F, -0.069F, -0.140F, -0.123F, 0.306F, -0.244F, -0.071F, 0.172F, 0.215F},
    .high_masking = {-0.378F, -0.183F, -0.108F, -0.134F, 0.188F, 0.184F, -0.071F, 0.172F, 0.215F},
    .centring = 0.618F,
    .snap_offset = 0.539F,
};

constexpr ChannelModel kCb = {
    .steps = {3.544F, 3.912F, 4.245F, 4.545F, 4.925F, 5.225F, 5.625F},
    .growth = {0.893F, 0.790F, 0.790F},
    .diagonal = 0.196F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = -0.079F,
    .following = 0.041F,
    .dc_pull = 0.411F,
    .worth = {3.168F, 3.068F, 2.968F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.009F, 0.000F, 0.119F, 0.000F, 0.058F, -0.129F, 0.000F, 0.360F, 0.535F},
    .high_masking = {-0.009F, 0.000F, 0.119F, 0.000F, 0.058F, -0.129F, 0.000F, 0.360F, 0.535F},
    .centring = 0.296F,
    .snap_offset = 0.160F,
};

constexpr ChannelModel kCr = {
    .steps = {2.892F, 3.651F, 3.884F, 4.184F, 4.564F, 4.864F, 5.264F},
    .growth = {0.893F, 0.790F, 0.790F},
    .diagonal = 0.196F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = -0.079F,
    .following = 0.041F,
    .dc_pull = 0.411F,
    .worth = {3.168F, 3.068F, 2.968F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.009F, 0.000F, 0.119F, 0.000F, 0.058F, -0.129F, 0.000F, 0.236F, 0.930F},
    .high_masking = {-0.009F, 0.000F, 0.119F, 0.000F, 0.058F, -0.129F, 0.000F, 0.236F, 0.930F},
    .centring = 0.296F,
    .snap_offset = 0.160F,
};

}  // namespace

const PerceptualModel kFittedModel = {
    .channels = {kLuma, kCb, kCr},
    .lightness = {0.271F, 0.094F, 14.938F},
    .sharpening = 0.588F,
    .source_sharpening = 0.772F,
    .full_chroma_step = 0.500F,
    .full_chroma_threshold = 100.000F,
    .calibration = {-0.108F, 0.960F, -0.006F},
};

}  // namespace tessera::jpeg
