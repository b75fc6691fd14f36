// Written by tools/fit_model; docs/size.md says how.
#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {
namespace {

constexpr ChannelModel kLuma = {
    .steps = {2.950F, 3.065F, 3.200F, 3.406F, 3.695F, 3.926F, 4.292F},
    .growth = {0.715F, 0.850F, 0.999F},
    .diagonal = 0.262F,
    .vertical = -0.005F,
    .busy_tilt = -0.031F,
    .busy_shift = 0.000F,
    .following = 0.000F,
    .dc_pull = 0.443F,
    .worth = {2.996F, 3.283F, 3.312F},
    .worth_growth = -0.016F,
    .keep_bonus = 0.151F,
    .low_masking = {-0.276F, -0.046F, -0.132F, -0.111F, 0.256F, -0.186F, -0.084F, 0.186F, 0.099F},
    .high_masking = {-0.388F, -0.247F, -0.087F, -0.134F, 0.177F, 0.106F, -0.084F, 0.186F, 0.099F},
    .centring = 0.624F,
    .snap_offset = 0.494F,
};

constexpr ChannelModel kCb = {
    .steps = {3.489F, 3.948F, 4.065F, 4.365F, 4.882F, 5.182F, 5.582F},
    .growth = {1.015F, 0.761F, 0.761F},
    .diagonal = 0.254F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = -0.083F,
    .following = 0.029F,
    .dc_pull = 0.753F,
    .worth = {2.969F, 2.869F, 2.769F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.037F, 0.000F, 0.110F, 0.000F, 0.116F, -0.088F, 0.000F, 0.732F, 0.471F},
    .high_masking = {-0.037F, 0.000F, 0.110F, 0.000F, 0.116F, -0.088F, 0.000F, 0.732F, 0.471F},
    .centring = 0.389F,
    .snap_offset = 0.308F,
};

constexpr ChannelModel kCr = {
    .steps = {2.896F, 3.709F, 3.726F, 4.026F, 4.543F, 4.843F, 5.243F},
    .growth = {1.015F, 0.761F, 0.761F},
    .diagonal = 0.254F,
    .vertical = 0.000F,
    .busy_tilt = 0.000F,
    .busy_shift = -0.083F,
    .following = 0.029F,
    .dc_pull = 0.753F,
    .worth = {2.969F, 2.869F, 2.769F},
    .worth_growth = 0.000F,
    .keep_bonus = 0.000F,
    .low_masking = {-0.037F, 0.000F, 0.110F, 0.000F, 0.116F, -0.088F, 0.000F, 0.590F, 0.960F},
    .high_masking = {-0.037F, 0.000F, 0.110F, 0.000F, 0.116F, -0.088F, 0.000F, 0.590F, 0.960F},
    .centring = 0.389F,
    .snap_offset = 0.308F,
};

}  // namespace

const PerceptualModel kFittedModel = {
    .channels = {kLuma, kCb, kCr},
    .lightness = {0.269F, 0.096F, 13.691F},
    .sharpening = 0.757F,
    .source_sharpening = 0.536F,
    .full_chroma_step = 0.000F,
    .full_chroma_threshold = 2.229F,
    .calibration = {-0.168F, 0.846F, 0.025F, 0.161F},
};

}  // namespace tessera::jpeg
