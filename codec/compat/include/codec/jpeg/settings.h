#pragma once

#include "codec/jpeg/core/settings.h"
