#pragma once

#include <optional>

#include "codec/isolation/descriptor.h"

namespace tessera::isolation {

// One side's ends of what joins a child to its parent.
struct Ends {
  Descriptor link;
  Descriptor lanes;
  Descriptor window;
};

// What a program and its nursery tell each other.
struct Note {
  enum class Kind {
    kStart,    // a child; answered by kStarted or kFailed
    kEnd,      // the child `number`
    kExamine,  // the same, answered by kEnded
    kStarted,  // the child `number`, with the parent's ends
    kFailed,   // `number` is an errno
    kEnded,    // `number` is a wait status
  };

  Kind kind = Kind::kStart;
  int number = 0;
  Ends ends = {};
};

// Both throw std::system_error. There is no note once the other end has closed.
void send_note(int socket, const Note& note);
std::optional<Note> receive_note(int socket);

}  // namespace tessera::isolation
