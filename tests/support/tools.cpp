#include "tests/support/tools.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "codec/formats/write_image.h"
#include "tests/support/corpus.h"

namespace tessera::testing {

Bytes run_tool(const std::string& command, ByteSpan input) {
  std::string name = std::filesystem::temp_directory_path() / "tessera-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("No folder for " + command);
  const std::filesystem::path folder = name;
  std::ofstream(folder / "in", std::ios::binary) << as_text(input);
  // ImageMagick's threads only slow small jobs down.
  const int status = std::system(
      ("export OMP_NUM_THREADS=1 && cd '" + name + "' && (" + command + ") >.printed 2>.errors")
          .c_str());
  Bytes printed = load_file(folder / ".printed");
  const Bytes errors = load_file(folder / ".errors");
  std::filesystem::remove_all(folder);
  if (status != 0) throw std::runtime_error(command + ": " + std::string(as_text(errors)));
  return printed;
}

Bytes convert_image(ImageView image, const std::string& arguments) {
  return run_tool("convert in " + arguments, formats::write_pnm(image));
}

Image magick_decode(ByteSpan file, int channels, const std::string& arguments) {
  const Bytes pnm = run_tool("convert 'in[0]' " + arguments + " -background white -alpha remove " +
                                 (channels == 1 ? "-depth 8 pgm:-" : "-depth 8 ppm:-"),
                             file);
  std::istringstream header{std::string(as_text(pnm).substr(2, 4096))};
  while ((header >> std::ws).peek() == '#') header.ignore(4096, '\n');
  Size size;
  header >> size.width >> size.height;
  Image image(size, channels);
  std::ranges::copy(ByteSpan(pnm).last(image.samples().size()), image.row(0));
  return image;
}

}  // namespace tessera::testing
