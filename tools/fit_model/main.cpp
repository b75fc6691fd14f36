#include <iostream>
#include <map>

#include "tools/fit_model/stages.h"

int main(int argc, char** argv) try {
  using namespace tessera::fit;
  const std::map<std::string, decltype(&search)> stages = {
      {"search", search}, {"calibrate", calibrate}, {"chroma", choose_chroma}};
  if (argc < 5 || !stages.contains(argv[1])) {
    std::cerr << "usage: ./run fit search|calibrate|chroma COUNT OUT.cpp IMAGE...\n";
    return 2;
  }
  Pictures pictures;
  for (int i = 4; i < argc; ++i) add_pictures(argv[i], pictures);
  stages.at(argv[1])(pictures, std::stoi(argv[2]), argv[3]);
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
