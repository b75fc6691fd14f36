#pragma once

#include <cmath>
#include <type_traits>

#include "codec/isolation/members.h"

// How each kind of value is written and read. Both ends are one program, so numbers go as they lie
// in memory. A struct is its members in order, and a sequence is its count and then its elements.
namespace tessera::isolation {

template <typename T>
concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <typename T>
concept Listed = requires(T whole) {
  members(whole);
};

template <typename T>
concept Text = std::is_same_v<T, std::string> || std::is_same_v<T, Bytes>;

class WireWriter {
 public:
  // Any ByteSpan that is written must lie in `file`.
  WireWriter(Sink& sink, ByteSpan file) : sink_(sink), file_(file) {}

  void write(const Number auto& number) {
    sink_.put({reinterpret_cast<const uint8_t*>(&number), sizeof number});
  }

  void write(const Listed auto& whole) {
    std::apply([&](const auto&... member) { (write(member), ...); }, members(whole));
  }

  void write(const Text auto& text) {
    write(text.size());
    sink_.put({reinterpret_cast<const uint8_t*>(text.data()), text.size()});
  }

  template <typename T>
  requires(!Number<T>) void write(const std::vector<T>& list) {
    write(list.size());
    for (const T& element : list) write(element);
  }

  template <typename T, size_t kCount>
  void write(const std::array<T, kCount>& list) {
    for (const T& element : list) write(element);
  }

  template <typename T>
  void write(const std::optional<T>& maybe) {
    write(maybe.has_value());
    if (maybe) write(*maybe);
  }

  template <typename T>
  void write(const std::shared_ptr<const T>& maybe) {
    write(maybe != nullptr);
    if (maybe) write(*maybe);
  }

  void write(const ByteSpan& part) {
    write(part.empty() ? size_t{0} : static_cast<size_t>(part.data() - file_.data()));
    write(part.size());
  }

  // Each side has its own.
  void write(const formats::RowOutlet&) {}

  void write(const Image& image) { write(image.view()); }

  void write(const Pixels& pixels) {
    write(pixels.format());
    write(pixels.empty());
    if (!pixels.empty()) write(pixels.view());
  }

 private:
  void write(const ImageView& image) {
    write(image.size());
    write(image.channels);
    sink_.hand_over(image.samples());
  }

  Sink& sink_;
  ByteSpan file_;
};

// Takes nothing on trust: whatever it reads is a well-formed value, or it throws FalseReply.
class WireReader {
 public:
  // It allocates at most `allowance` bytes in all.
  WireReader(Source& source, ByteSpan file, size_t allowance)
      : source_(source), file_(file), allowance_(allowance) {}

  template <typename T>
  T next() {
    T value{};
    read(value);
    return value;
  }

 private:
  template <Number T>
  void read(T& number) {
    source_.take({reinterpret_cast<uint8_t*>(&number), sizeof number});
    if constexpr (std::is_floating_point_v<T>) require(std::isfinite(number), "no number");
  }

  void read(bool& flag) { flag = next<uint8_t>() != 0; }

  void read(Orientation& orientation) {
    const auto value = next<std::underlying_type_t<Orientation>>();
    require(value >= 1 && value <= 8, "no orientation");
    orientation = static_cast<Orientation>(value);
  }

  void read(Listed auto& whole) {
    std::apply([&](auto&... member) { (read(member), ...); }, members(whole));
  }

  void read(Text auto& text) {
    text.resize(charge(next<size_t>(), 1));
    source_.take({reinterpret_cast<uint8_t*>(text.data()), text.size()});
  }

  template <typename T>
  requires(!Number<T>) void read(std::vector<T>& list) {
    list.resize(charge(next<size_t>(), sizeof(T)));
    for (T& element : list) read(element);
  }

  template <typename T, size_t kCount>
  void read(std::array<T, kCount>& list) {
    for (T& element : list) read(element);
  }

  template <typename T>
  void read(std::optional<T>& maybe) {
    if (next<bool>()) maybe = next<T>();
  }

  template <typename T>
  void read(std::shared_ptr<const T>& maybe) {
    if (next<bool>()) maybe = std::make_shared<const T>(next<T>());
  }

  void read(ByteSpan& part) {
    const auto offset = next<size_t>();
    const auto length = next<size_t>();
    require(offset <= file_.size() && length <= file_.size() - offset, "a part outside the upload");
    part = length == 0 ? ByteSpan() : file_.subspan(offset, length);
  }

  void read(formats::RowOutlet&) {}

  void read(Image& image) {
    constexpr int kWidestPixel = 8;
    const auto size = next<Size>();
    const auto channels = next<int>();
    require(size.width > 0 && size.height > 0 && channels > 0 && channels <= kWidestPixel,
            "an image of no possible size");
    charge(size.pixels(), channels);
    image = Image(size, channels);
    source_.take(image.samples());
  }

  void read(Pixels& pixels) {
    const auto format = next<SampleFormat>();
    require((format.colours == 1 || format.colours == 3) && format.bits >= 8 && format.bits <= 16,
            "samples of no known kind");
    Image bytes = next<bool>() ? Image({}, format.pixel_bytes()) : next<Image>();
    require(bytes.channels() == format.pixel_bytes(), "samples unlike their description");
    pixels = Pixels(std::move(bytes), format);
  }

  size_t charge(size_t count, size_t each) {
    require(count <= allowance_ / each, "more than the headers allow");
    allowance_ -= count * each;
    return count;
  }

  Source& source_;
  ByteSpan file_;
  size_t allowance_;
};

}  // namespace tessera::isolation
