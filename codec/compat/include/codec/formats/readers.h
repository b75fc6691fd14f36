#pragma once

#include "codec/formats/damage.h"
#include "codec/formats/read_photo.h"
#include "codec/formats/reading/readers.h"
