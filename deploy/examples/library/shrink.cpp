// Makes a preview of the photo on standard input, as /v1/compress?width=1440&height=1440 does.

#include <tessera/tessera.h>

#include <iostream>
#include <iterator>

int main() try {
  const tessera::Bytes upload(std::istreambuf_iterator<char>(std::cin), {});
  const tessera::Result result = tessera::compress(upload, {.width = 1440, .height = 1440});
  for (const auto& warning : result.report.warnings) std::cerr << warning.detail << '\n';
  return std::cout << tessera::as_text(result.file) << std::flush ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
