#pragma once

#include "codec/formats/envelope/exif_edit.h"
