#include "codec/compat/released_wording.h"

namespace tessera::compat {

std::string released_wording(const std::string& message) {
  std::string text;
  bool in_setting = false;
  for (const char letter : message) {
    if (letter == '`') {
      in_setting = !in_setting;
    } else if (letter != ' ' || !in_setting) {
      text += letter;
    }
  }
  return text;
}

}  // namespace tessera::compat
