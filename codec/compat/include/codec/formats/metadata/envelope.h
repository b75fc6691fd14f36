#pragma once

#include "codec/formats/envelope/envelope.h"
#include "codec/formats/geometry.h"
