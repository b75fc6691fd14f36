#pragma once

#include <string>
#include "tessera/report.h"

namespace tessera::api {

// Adds what only the server knows, and puts the warnings in terms of options.
void complete_report(Report& report, const Warnings& of_request, double queue_ms);

// One line of ASCII JSON.
std::string report_text(const Report& report);

// The same, with warnings shortened until it is under 2 KB, or 3.5 KB if it has `bits`.
std::string report_header(const Report& report);

// The header of a reply that has warnings and no report.
std::string warnings_header(const Warnings& warnings);

}  // namespace tessera::api
