#include "tessera/isolation.h"

#include "codec/isolation/confined_decoder.h"
#include "codec/isolation/nursery.h"

namespace tessera {

struct Isolation::State : isolation::ConfinedDecoder {
  using ConfinedDecoder::ConfinedDecoder;
};

Isolation::Isolation(IsolationSettings settings) {
  if (&formats::upload_decoder() != &formats::local_decoder()) {
    throw invalid_option("There is an Isolation already.");
  }
  state_ = std::make_unique<State>(std::move(settings));
  formats::set_upload_decoder(*state_);
}

Isolation::~Isolation() { formats::set_upload_decoder(formats::local_decoder()); }

void serve_decoders_if_asked(int argc, char** argv) {
  isolation::run_nursery_if_asked(argc, argv, formats::local_decoder());
}

}  // namespace tessera
