#pragma once

#include "codec/jpeg/encoder/lightness.h"
