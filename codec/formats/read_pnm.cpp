#include <algorithm>
#include <bit>
#include <limits>
#include <optional>

#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

constexpr std::string_view kPnm = "PNM";

// Steps through the words of a header or of ASCII samples, past white space and comments.
class Scanner {
 public:
  explicit Scanner(ByteSpan bytes) : rest_(bytes) {}

  ByteSpan rest() const { return rest_; }
  void skip(size_t count) { rest_ = rest_.subspan(std::min(count, rest_.size())); }

  // Empty at the end.
  std::string_view word(size_t longest = SIZE_MAX) {
    while (!rest_.empty() && is_separator(rest_[0])) {
      skip_comment();
      skip(1);
    }
    size_t length = 0;
    while (length < std::min(longest, rest_.size()) && !is_separator(rest_[length])) ++length;
    const std::string_view found = as_text(rest_.first(length));
    skip(length);
    return found;
  }

  // Too large a number saturates.
  std::optional<uint32_t> number(size_t longest = SIZE_MAX) {
    const std::string_view digits = word(longest);
    if (digits.empty()) return {};
    uint64_t value = 0;
    for (const char digit : digits) {
      if (digit < '0' || digit > '9') return {};
      value = std::min<uint64_t>(value * 10 + (digit - '0'), UINT32_MAX);
    }
    return value;
  }

  // Up to the end of its line, if one starts here.
  void skip_comment() {
    if (rest_.empty() || rest_[0] != '#') return;
    const auto ends_line = [](uint8_t byte) { return byte == '\n' || byte == '\r'; };
    skip(std::ranges::find_if(rest_, ends_line) - rest_.begin());
  }

 private:
  static bool is_separator(uint8_t byte) {
    return byte == ' ' || byte == '#' || (byte >= '\t' && byte <= '\r');
  }

  ByteSpan rest_;
};

struct Header {
  bool ascii = false;
  bool bitmap = false;  // PBM, where 1 is black
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t samples = 0;
  uint32_t maximum = 1;
  size_t bytes = 0;

  PixelLayout layout() const {
    return {static_cast<int>(samples), samples < 3,
            samples % 2 == 0 ? Alpha::kStraight : Alpha::kNone,
            std::max<int>(std::bit_width(maximum), 8)};
  }

  size_t binary_row_bytes() const {
    return bitmap ? (width + 7) / 8 : size_t{width} * samples * (maximum > 255 ? 2 : 1);
  }
};

uint32_t header_number(Scanner& scanner) {
  if (const auto value = scanner.number()) return *value;
  throw unreadable_error(kPnm, {scanner.rest().empty(), "its header lacks a number"});
}

void read_pam_fields(Scanner& scanner, Header& header) {
  for (std::string_view key = scanner.word(); key != "ENDHDR"; key = scanner.word()) {
    if (key.empty()) throw unreadable_error(kPnm, {true, "its header has no end"});
    if (key == "WIDTH") header.width = header_number(scanner);
    if (key == "HEIGHT") header.height = header_number(scanner);
    if (key == "DEPTH") header.samples = header_number(scanner);
    if (key == "MAXVAL") header.maximum = header_number(scanner);
    if (key.starts_with("CMYK")) throw not_readable("a CMYK PAM image");
  }
  if (header.samples < 1 || header.samples > 4) {
    throw not_readable("a PAM image with " + std::to_string(header.samples) + " channels");
  }
}

Header read_header(ByteSpan file) {
  constexpr size_t kLongestHeader = 1 << 20;
  const int kind = file[1] - '0';
  const ByteSpan start = file.first(std::min(file.size(), kLongestHeader));
  Scanner scanner(start.subspan(2));
  Header header{.ascii = kind <= 3, .bitmap = kind == 1 || kind == 4};
  if (kind == 7) {
    read_pam_fields(scanner, header);
  } else {
    header.samples = kind % 3 == 0 ? 3 : 1;
    header.width = header_number(scanner);
    header.height = header_number(scanner);
    if (!header.bitmap) header.maximum = header_number(scanner);
  }
  if (header.maximum < 1 || header.maximum > 65535) {
    throw unreadable_error(kPnm, {false, "its largest sample value isn't from 1 to 65535"});
  }
  scanner.skip_comment();
  scanner.skip(1);
  header.bytes = start.size() - scanner.rest().size();
  // A header written in text mode ends in two bytes, which shows as one byte too many.
  if (header.bytes < file.size() && as_text(file.subspan(header.bytes - 1, 2)) == "\r\n" &&
      file.size() - header.bytes - 1 == header.binary_row_bytes() * header.height) {
    ++header.bytes;
  }
  return header;
}

PhotoInfo describe(const Header& header, const ImageLimits& limits) {
  PhotoInfo info{
      .size = checked_size(header.width, header.height, limits),
      .decoder_bytes = size_t{header.width} * header.samples * (header.maximum > 255 ? 2 : 1),
      .band_rows = Bands{1}.rows_held()};
  state_layout(header.layout(), info);
  return info;
}

// Reads rows of any kind, on the full scale of a Sample.
template <typename Sample>
class RowReader {
 public:
  RowReader(const Header& header, ByteSpan data)
      : header_(header),
        scanner_(data),
        levels_(header.maximum + 1),
        row_(size_t{header.width} * header.samples) {
    constexpr uint32_t kFull = std::numeric_limits<Sample>::max();
    for (uint32_t value = 0; value <= header.maximum; ++value) {
      const uint32_t level = (value * kFull + header.maximum / 2) / header.maximum;
      levels_[value] = header.bitmap ? kFull - level : level;
    }
  }

  // Null if the row is damaged.
  const Sample* next() { return header_.ascii ? next_ascii() : next_binary(); }

  Damage damage() const {
    if (scanner_.rest().empty()) return ends_early();
    return {false, "a sample isn't a number from 0 to " + std::to_string(header_.maximum)};
  }

  bool at_end() const { return scanner_.rest().empty(); }

  bool another_image_follows() {
    const std::string_view word = scanner_.word(2);
    return word.size() == 2 && word[0] == 'P' && word[1] >= '1' && word[1] <= '7';
  }

 private:
  const Sample* next_ascii() {
    for (Sample& sample : row_) {
      const auto value = scanner_.number(header_.bitmap ? 1 : SIZE_MAX);
      if (!value || *value > header_.maximum) return nullptr;
      sample = levels_[*value];
    }
    return row_.data();
  }

  const Sample* next_binary() {
    const ByteSpan in = scanner_.rest();
    const bool whole = in.size() >= header_.binary_row_bytes();
    if (whole && header_.maximum != 255 && !scale(in)) return nullptr;
    scanner_.skip(header_.binary_row_bytes());
    if (!whole) return nullptr;
    return header_.maximum == 255 ? reinterpret_cast<const Sample*>(in.data()) : row_.data();
  }

  bool scale(ByteSpan in) {
    for (size_t i = 0; i < row_.size(); ++i) {
      const uint32_t value = header_.bitmap          ? in[i / 8] >> (7 - i % 8) & 1
                             : header_.maximum > 255 ? in[2 * i] << 8 | in[2 * i + 1]
                                                     : in[i];
      if (value > header_.maximum) return false;
      row_[i] = levels_[value];
    }
    return true;
  }

  Header header_;
  Scanner scanner_;
  std::vector<Sample> levels_;
  std::vector<Sample> row_;
};

template <typename Sample>
Picture decode_as(ByteSpan file, const Header& header, const DecodeSettings& settings,
                  const Executor& executor) {
  Picture picture;
  picture.info = describe(header, settings.limits);
  if (as_text(file).substr(0, header.bytes).find('#') != std::string_view::npos) {
    picture.metadata.uncarried.emplace_back("a PNM comment");
  }
  const Size size = picture.info.size;
  PictureCanvas canvas(size, header.layout(), settings, {1, executor});
  RowReader<Sample> rows(header, file.subspan(header.bytes));
  for (int y = 0; y < size.height; ++y) {
    if (y % kRowsPerPoll == 0) executor.throw_if_stopped();
    const Sample* row = rows.next();
    if (row == nullptr) {
      if (y == 0) throw unreadable_error(kPnm, rows.damage());
      accept_damage(kPnm, rows.damage(), settings, picture);
      break;
    }
    canvas.put(row, size.width, 0, y);
    canvas.rows_done(y + 1);
  }
  canvas.finish(picture);
  if (header.ascii && !header.bitmap && !picture.salvaged && rows.at_end()) {
    picture.warnings.push_back(
        {"end_uncertain", "The PNM file ends on a digit, so its last sample may be cut short."});
  }
  if (rows.another_image_follows()) picture.warnings.push_back(images_dropped());
  return picture;
}

}  // namespace

PhotoInfo probe_pnm(ByteSpan file, const ImageLimits& limits) {
  return describe(read_header(file), limits);
}

Picture decode_pnm(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const Header header = read_header(file);
  const auto decode = header.maximum > 255 ? decode_as<uint16_t> : decode_as<uint8_t>;
  return decode(file, header, settings, executor);
}

}  // namespace tessera::formats
