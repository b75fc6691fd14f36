#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/read_photo.h"
