#pragma once

#include "codec/isolation/channel.h"
#include "codec/isolation/early_rows.h"

// A reader that works from the top down sends its rows while it decodes the next. The child then
// never holds the picture, whose fresh pages would cost more time than all the copying does.
namespace tessera::isolation {

// In the child.
formats::RowOutlet outlet_through(Channel& channel);

// In the parent, for each Signal::kHasRows.
class RowReceiver {
 public:
  // `rows` is null for a call that returns no pixels.
  RowReceiver(const Channel& channel, EarlyRows* rows) : channel_(channel), rows_(rows) {}

  void receive(Errand errand);

 private:
  const Channel& channel_;
  EarlyRows* rows_;
  size_t received_ = 0;
};

}  // namespace tessera::isolation
