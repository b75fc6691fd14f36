// TESSERA_FUZZ_TARGET=NAME tessera_fuzz FOLDER [libFuzzer's flags] writes the target's seeds into
// FOLDER and fuzzes from there. Given a file instead, it runs that one input. With no target it
// lists them.

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tests/fuzz/fuzz_target.h"

namespace {

const tessera::fuzz::FuzzTarget* chosen = nullptr;

void write_seeds(const std::filesystem::path& folder) {
  int number = 0;
  for (const tessera::Bytes& seed : chosen->seeds()) {
    std::ofstream(folder / ("seed-" + std::to_string(number++)), std::ios::binary)
        << tessera::as_text(seed);
  }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  const char* name = std::getenv("TESSERA_FUZZ_TARGET");
  for (const auto* target : tessera::fuzz::all_targets()) {
    if (name == nullptr) std::cout << target->name << '\n';
    if (name != nullptr && target->name == name) chosen = target;
  }
  if (name == nullptr) std::exit(0);
  if (chosen == nullptr) {
    std::cerr << "There is no fuzz target named " << name << ".\n";
    std::exit(2);
  }
  if (*argc > 1 && std::filesystem::is_directory((*argv)[1])) write_seeds((*argv)[1]);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->accepts({data, size});
  return 0;
}
