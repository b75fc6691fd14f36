#pragma once

#include "service/cli/conversion.h"

// Makes the format of the results agree with their names.
namespace tessera::service {

// For results written to a folder: sets the conversion's kind and extension.
void choose_for_folder(Conversion& conversion);

// For one named file: its extension picks the format unless a flag has. Throws invalid_option if
// the name promises a format that the result wouldn't have.
void choose_for_file(Conversion& conversion, const std::filesystem::path& output, ByteSpan upload);

}  // namespace tessera::service
