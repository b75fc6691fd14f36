#pragma once

#include "codec/formats/read_photo.h"
#include "codec/formats/reading/canvas.h"
