#pragma once

#include "codec/jpeg/core/huffman.h"
