#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

#include "tools/fit_model/model_source.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

constexpr const char* kUsage =
    "usage: ./run fit STAGE:TRIALS[,STAGE:TRIALS...] OUT.cpp FOLDER...\n"
    "       ./run fit kept-out FOLDER...\n"
    "The stages are masking, tables, source, exposure, calibrate and chroma.\n";

struct Stage {
  void (*improve)(Run run, PerceptualModel& model);
  int count;
};

std::vector<Stage> parse_stages(const std::string& text) {
  const std::map<std::string, decltype(Stage::improve)> known = {
      {"masking", train_masking},    {"tables", search_tables}, {"source", search_source},
      {"exposure", search_exposure}, {"calibrate", calibrate},  {"chroma", choose_chroma}};
  std::vector<Stage> stages;
  std::istringstream words(text);
  for (std::string name; std::getline(words, name, ':'); words.ignore()) {
    int count = 0;
    if (!known.contains(name) || !(words >> count) || count < 1) throw std::runtime_error(kUsage);
    stages.push_back({known.at(name), count});
  }
  return stages;
}

// Starts from the model that is built in, and writes the source of a new one after each stage.
void fit(const std::vector<Stage>& stages, const std::string& out, const Corpus& corpus) {
  PerceptualModel model = jpeg::kFittedModel;
  unsigned seed = 0;
  for (const Stage& stage : stages) {
    stage.improve({corpus, stage.count, std::mt19937(++seed)}, model);
    if (!(std::ofstream(out) << model_source(model)))
      throw std::runtime_error("Can't write " + out);
    std::cerr << "Stage " << seed << " of " << stages.size() << " is done.\n";
  }
}

}  // namespace
}  // namespace tessera::fit

int main(int argc, char** argv) try {
  using namespace tessera::fit;
  if (argc >= 3 && std::string(argv[1]) == "kept-out") {
    for (const auto& path : split_folders({argv + 2, argv + argc}).kept_out) {
      std::cout << path.string() << "\n";
    }
    return 0;
  }
  if (argc < 4) throw std::runtime_error(kUsage);
  const std::vector<Stage> stages = parse_stages(argv[1]);
  fit(stages, argv[2], Corpus({argv + 3, argv + argc}));
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
