// Written by tools/fit_model; docs/size.md says how.
#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {
namespace {

constexpr ChannelModel kLuma = {
    .steps = {3.120F, 3.098F, 3.200F, 3.329F, 3.516F, 3.944F, 4.400F},
    .growth = {0.625F, 0.850F, 0.830F},
    .diagonal = 0.279F,
    .vertical = -0.026F,
    .busy_tilt = -0.013F,
    .busy_shift = 0,
    .following = 0,
    .dc_pull = 0.3F,
    .worth = {3.331F, 3.251F, 3.039F},
    .worth_growth = -0.139F,
    .keep_bonus = 0.394F,
    .low_masking = {-0.342F, -0.008F, -0.197F, -0.076F, 0.237F, -0.264F, -0.150F, 0.146F, 0.348F},
    .high_masking = {-0.435F, -0.098F, -0.219F, -0.039F, 0.219F, -0.078F, -0.150F, 0.146F, 0.348F},
    .centring = 0.522F,
    .snap_offset = 0.349F,
};

constexpr ChannelModel kCb = {
    .steps = {3.573F, 3.339F, 3.828F, 4.128F, 4.201F, 4.501F, 4.901F},
    .growth = {0.800F, 0.802F, 0.802F},
    .diagonal = -0.100F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = 0,
    .following = 0,
    .dc_pull = 0.3F,
    .worth = {3.132F, 3.032F, 2.932F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.009F, 0.000F, 0.126F, 0.000F, -0.214F, -0.263F, 0.000F, 0.284F, 0.742F},
    .high_masking = {-0.009F, 0.000F, 0.126F, 0.000F, -0.214F, -0.263F, 0.000F, 0.284F, 0.742F},
    .centring = 0.193F,
    .snap_offset = 0.425F,
};

constexpr ChannelModel kCr = {
    .steps = {2.945F, 3.334F, 3.723F, 4.023F, 4.096F, 4.396F, 4.796F},
    .growth = {0.800F, 0.802F, 0.802F},
    .diagonal = -0.100F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = 0,
    .following = 0,
    .dc_pull = 0.3F,
    .worth = {3.132F, 3.032F, 2.932F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.009F, 0.000F, 0.126F, 0.000F, -0.214F, -0.263F, 0.000F, -0.222F, 0.343F},
    .high_masking = {-0.009F, 0.000F, 0.126F, 0.000F, -0.214F, -0.263F, 0.000F, -0.222F, 0.343F},
    .centring = 0.193F,
    .snap_offset = 0.425F,
};

}  // namespace

const PerceptualModel kFittedModel = {
    .channels = {kLuma, kCb, kCr},
    .lightness = {0.27F, 0.09F, 16},
    .sharpening = 0.584F,
    .source_sharpening = 0.8F,
    .full_chroma_step = 0.500F,
    .full_chroma_threshold = 100.000F,
    .calibration = {0.000F, 1.000F, 0.000F},
};

}  // namespace tessera::jpeg
