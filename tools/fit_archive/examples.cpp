#include "tools/fit_archive/examples.h"

#include "codec/archive/scans/scan_reader.h"
#include "codec/archive/scans/survey.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/fit_archive/examples.cpp"
#include <hwy/foreach_target.h>

#include "codec/archive/model/block_coder-inl.h"
#include "tools/fit_archive/recorder.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

void record_row(StripState& state, McuRow& row, fit::Recorder& recorder) {
  code_row(state, row, recorder);
}

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::archive {

HWY_EXPORT(record_row);

namespace fit {
namespace {

void record_window(Photo& photo, const Priors& priors, Recorder& recorder, std::mt19937& random) {
  const int across = std::min(24, photo.frame.mcus_across());
  const int down = std::min<int>(5, photo.rows.size());
  const size_t left = random() % (photo.frame.mcus_across() - across + 1);
  const size_t top = random() % (photo.rows.size() - down + 1);
  Frame frame = photo.frame;
  frame.width = across * 8 * frame.most_across();
  StripState state(frame, photo.steps, priors);
  McuRow window(frame);
  for (int row = 0; row < down; ++row) {
    for (size_t index = 0; index < frame.components.size(); ++index) {
      const Component& component = frame.components[index];
      for (int y = 0; y < component.down; ++y) {
        const std::span<Block> line = window.line(index, y);
        std::copy_n(&photo.rows[top + row].line(index, y)[left * component.across], line.size(),
                    line.begin());
      }
    }
    // Few real rows are a strip's first.
    recorder.keep_one_in(row == 0 ? 32 : 1);
    HWY_DYNAMIC_DISPATCH(record_row)(state, window, recorder);
  }
}

}  // namespace

Photo::Photo(ByteSpan file) {
  const Survey survey = survey_file(file, {}, 1, Executor());
  if (!survey.main_image_is_whole) throw damaged_image("It isn't a JPEG that can be modelled.");
  const CodedImage& image = survey.images[0];
  frame = image.frame;
  for (const Component& part : frame.components) steps.push_back(steps_at(file, part.steps));
  rows.assign(image.strips.back().end_row, McuRow(frame));
  for (size_t scan = 0; scan < image.scans.size(); ++scan) {
    ScanReader reader(file, frame, image.scans[scan], image.strips[0].starts[scan],
                      ScanReader::Purpose::kTakeNotes);
    for (int row = 0; McuRow & blocks : rows) reader.read_row(row++, blocks);
  }
}

std::vector<Example> collect_examples(std::vector<Photo>& photos, const Priors& priors,
                                      size_t count, std::mt19937& random) {
  Recorder recorder(count, random());
  // Larger photos come up more often, but less than in proportion.
  std::vector<Photo*> lots;
  for (Photo& photo : photos) lots.insert(lots.end(), 1 + photo.frame.width / 800, &photo);
  while (!recorder.full()) record_window(*lots[random() % lots.size()], priors, recorder, random);
  std::vector<Example> examples = recorder.take();
  // std::shuffle differs between standard libraries.
  for (size_t i = 1; i < count; ++i) std::swap(examples[i], examples[random() % (i + 1)]);
  return examples;
}

}  // namespace fit
}  // namespace tessera::archive
#endif
