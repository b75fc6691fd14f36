#pragma once

#include "codec/jpeg/core/frame.h"
