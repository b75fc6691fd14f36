#pragma once

#include "codec/jpeg/perceptual/recipe.h"
