#pragma once

#include "codec/formats/picture/metadata.h"
