#pragma once

#include "codec/writers/web/coder.h"

namespace tessera::writers {

// A row for the table of writers. `takes` lists its settings beside those that all three take.
Writer web_writer(OutputFormat format, Carries carries, const Coder& coder,
                  SettingNames takes = {});

}  // namespace tessera::writers
