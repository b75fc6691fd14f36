#pragma once

#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>

#include "codec/base/bytes.h"
#include "codec/base/c_handle.h"

namespace tessera::formats {

// lcms2's default context reports errors only by returning null, and threads may share it.
using LcmsProfile = CHandle<void, cmsCloseProfile>;
using LcmsTransform = CHandle<void, cmsDeleteTransform>;

// Null if the bytes aren't a profile.
LcmsProfile open_profile(ByteSpan icc);

// Null if `source` can't be used. Threads may share the result.
LcmsTransform transform_to_srgb(cmsHPROFILE source, cmsUInt32Number source_layout);

}  // namespace tessera::formats
