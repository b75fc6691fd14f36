#pragma once

#include "api/option.h"
#include "tessera/settings.h"

namespace tessera::api {

struct Rendition {
  std::string name;  // safe in a header, a file's name and JSON
  Settings settings;
};

struct RenditionRequest {
  std::vector<Rendition> renditions;
  bool as_form = false;
};

// Each but `sizes` and `response` may also have a rendition's name and a dot in front.
OptionList rendition_options();

// Throws invalid_option.
RenditionRequest rendition_request(const Parameters& parameters, const ImageLimits& limits = {});

}  // namespace tessera::api
