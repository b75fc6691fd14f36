#pragma once

#include "codec/formats/parsing/boxes.h"
