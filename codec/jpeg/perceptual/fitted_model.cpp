// Written by tools/fit_model; docs/size.md says how.
#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {
namespace {

constexpr ChannelModel kLuma = {
    .steps = {2.900F, 3.099F, 3.200F, 3.509F, 3.876F, 4.162F, 4.189F},
    .growth = {0.631F, 0.850F, 1.028F},
    .diagonal = 0.313F,
    .vertical = 0.004F,
    .busy_tilt = -0.077F,
    .busy_shift = 0.000F,
    .following = 0.000F,
    .dc_pull = 0.352F,
    .worth = {2.912F, 3.011F, 3.961F},
    .worth_growth = 0.063F,
    .keep_bonus = 0.221F,
    .low_masking = {-0.215F, -0.119F, -0.093F, -0.162F, 0.362F, -0.227F, -0.007F, 0.194F, 0.107F},
    .high_masking = {-0.332F, -0.252F, -0.017F, -0.211F, 0.163F, 0.399F, -0.007F, 0.194F, 0.107F},
    .centring = 0.697F,
    .snap_offset = 0.695F,
};

constexpr ChannelModel kCb = {
    .steps = {3.521F, 4.381F, 4.587F, 4.887F, 5.518F, 5.818F, 6.218F},
    .growth = {0.970F, 0.780F, 0.780F},
    .diagonal = 0.439F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = -0.144F,
    .following = 0.074F,
    .dc_pull = 0.502F,
    .worth = {3.197F, 3.097F, 2.997F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.009F, 0.000F, 0.114F, 0.000F, 0.281F, -0.020F, 0.000F, 0.423F, 0.366F},
    .high_masking = {-0.009F, 0.000F, 0.114F, 0.000F, 0.281F, -0.020F, 0.000F, 0.423F, 0.366F},
    .centring = 0.380F,
    .snap_offset = -0.056F,
};

constexpr ChannelModel kCr = {
    .steps = {2.848F, 3.910F, 4.016F, 4.316F, 4.947F, 5.247F, 5.647F},
    .growth = {0.970F, 0.780F, 0.780F},
    .diagonal = 0.439F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = -0.144F,
    .following = 0.074F,
    .dc_pull = 0.502F,
    .worth = {3.197F, 3.097F, 2.997F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.009F, 0.000F, 0.114F, 0.000F, 0.281F, -0.020F, 0.000F, 0.610F, 1.410F},
    .high_masking = {-0.009F, 0.000F, 0.114F, 0.000F, 0.281F, -0.020F, 0.000F, 0.610F, 1.410F},
    .centring = 0.380F,
    .snap_offset = -0.056F,
};

}  // namespace

const PerceptualModel kFittedModel = {
    .channels = {kLuma, kCb, kCr},
    .lightness = {0.271F, 0.098F, 14.069F},
    .sharpening = 0.592F,
    .source_sharpening = 0.750F,
    .full_chroma_step = 0.500F,
    .full_chroma_threshold = 100.000F,
    .calibration = {-0.196F, 0.928F, -0.010F},
};

}  // namespace tessera::jpeg
