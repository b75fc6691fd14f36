// Prints every operation's declared options for spec_test.py, one a line, with tabs between fields.

#include <array>
#include <iomanip>
#include <iostream>

#include "api/operation.h"

int main() {
  constexpr std::array kTypes = {"boolean", "integer", "number", "choice", "text"};
  std::cout << std::setprecision(17);
  for (const tessera::api::Operation& operation : tessera::api::operations()) {
    for (const tessera::api::Option* option : operation.options()) {
      std::cout << operation.name << '\t' << option->name << '\t'
                << kTypes.at(static_cast<size_t>(option->type)) << '\t' << option->default_value
                << '\t' << option->minimum << '\t' << option->maximum << '\t' << option->form
                << '\t' << option->help << '\n';
    }
  }
}
