#pragma once

#include "codec/formats/reading/embedded.h"
