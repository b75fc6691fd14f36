#pragma once

#include "codec/jpeg/core/tables.h"
