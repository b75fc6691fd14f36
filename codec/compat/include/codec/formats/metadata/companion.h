#pragma once

#include "codec/formats/envelope/companion.h"
#include "codec/formats/geometry.h"
