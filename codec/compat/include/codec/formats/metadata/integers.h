#pragma once

#include "codec/formats/parsing/integers.h"
