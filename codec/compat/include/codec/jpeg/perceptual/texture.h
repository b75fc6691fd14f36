#pragma once

#include "codec/jpeg/encoder/texture.h"
