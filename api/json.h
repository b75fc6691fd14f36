#pragma once

#include <boost/json/value.hpp>
#include <optional>
#include <string>

#include "codec/base/error.h"
#include "codec/metrics/fidelity.h"

// Slow to compile: for source files only.
namespace tessera::api {

namespace json = boost::json;

// One line of ASCII, fit for a header, whatever bytes the strings hold. A number that isn't finite
// becomes null. Boost's own serialiser won't do: it passes on bytes that aren't ASCII or even
// UTF-8, and it writes 38.5 as 3.85E1, which people read in headers and shell scripts compare.
std::string to_text(const json::value& value);

// To so many decimal places; null if absent.
json::value rounded(std::optional<double> number, int places);

json::object fidelity_json(const metrics::Fidelity& fidelity);

json::array warnings_json(const Warnings& warnings);

}  // namespace tessera::api
