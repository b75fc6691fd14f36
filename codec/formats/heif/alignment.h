#pragma once

#include "codec/formats/heif/scene.h"

namespace tessera::formats::heif {

// Sets how a companion is turned and cropped to match `shown`. It belongs to `owner`, from which
// `shown` may be derived by further transforms. Writers differ in whether they repeat an image's
// transforms on its companion, so the shapes decide where the boxes leave doubt.
void align(Companion& companion, const Layout& owner, const Layout& shown);

}  // namespace tessera::formats::heif
