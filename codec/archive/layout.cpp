#include "codec/archive/layout.h"

#include "codec/container/frame.h"

namespace tessera::archive {
namespace {

using container::ByteReader;
using container::damaged_stream;
using container::put_integer;
using container::put_varint;

size_t dc_count(const Scan& scan) { return scan.has_dc() && !scan.refines ? scan.parts.size() : 0; }

void write_scan(Bytes& out, const Scan& scan, size_t offset) {
  put_integer(out, scan.parts.size(), 1);
  for (const ScanPart& part : scan.parts) {
    put_integer(out, part.component, 1);
    put_varint(out, part.dc_table);
    put_varint(out, part.ac_table);
  }
  for (const int field : {scan.first, scan.last, scan.low_bit, int{scan.refines}}) {
    put_integer(out, field, 1);
  }
  put_integer(out, scan.restart_interval, 2);
  put_integer(out, scan.longest_run, 2);
  put_varint(out, scan.units);
  put_varint(out, offset);
}

void write_description(Bytes& out, const CodedImage& image) {
  put_integer(out, image.frame.width, 2);
  put_integer(out, image.frame.height, 2);
  put_integer(out, image.frame.components.size(), 1);
  for (const Component& component : image.frame.components) {
    put_integer(out, component.across, 1);
    put_integer(out, component.down, 1);
    put_varint(out, component.steps);
  }
  put_integer(out, image.scans.size(), 1);
  for (size_t scan = 0; scan < image.scans.size(); ++scan) {
    write_scan(out, image.scans[scan], image.extent(scan).begin);
  }
  put_integer(out, image.strips.size(), 1);
}

void put_section(Bytes& out, ByteSpan section) {
  put_varint(out, section.size());
  append(out, section);
}

void write_strip(Bytes& out, const CodedImage& image, size_t index) {
  const Strip& strip = image.strips[index];
  put_integer(out, strip.end_row - strip.first_row, 2);
  for (size_t scan = 0; scan < image.scans.size(); ++scan) {
    const Seam& end = image.end_of(index, scan);
    put_varint(out, end.offset - strip.starts[scan].offset);
    put_integer(out, end.bits, 1);
    put_varint(out, end.run);
    for (size_t part = 0; part < dc_count(image.scans[scan]); ++part) {
      put_integer(out, static_cast<uint16_t>(end.dc[part]), 2);
    }
    put_section(out, strip.notes[scan]);
  }
  put_section(out, strip.coefficients);
}

uint64_t varint_up_to(ByteReader& in, uint64_t most, const char* name) {
  const uint64_t value = in.varint();
  if (value > most) throw damaged_stream(std::string("its ") + name + " is out of range");
  return value;
}

Frame read_frame(ByteReader& in) {
  Frame frame;
  frame.width = in.integer_within(2, 1, UINT16_MAX, "width");
  frame.height = in.integer_within(2, 1, UINT16_MAX, "height");
  frame.components.resize(in.integer_within(1, 1, kMostComponents, "count of components"));
  for (Component& component : frame.components) {
    component.across = in.integer_within(1, 1, kMostSampling, "sampling");
    component.down = in.integer_within(1, 1, kMostSampling, "sampling");
    component.steps = in.varint();
  }
  return frame;
}

Scan read_scan(ByteReader& in, const Frame& frame) {
  Scan scan;
  scan.parts.resize(in.integer_within(1, 1, frame.components.size(), "count of a scan's parts"));
  for (ScanPart& part : scan.parts) {
    part.component = in.integer_within(1, 0, frame.components.size() - 1, "scan's component");
    part.dc_table = in.varint();
    part.ac_table = in.varint();
  }
  scan.first = in.integer_within(1, 0, scan.parts.size() == 1 ? 63 : 0, "band");
  scan.last = in.integer_within(1, scan.first, 63, "band");
  scan.low_bit = in.integer_within(1, 0, kHighestLowBit, "low bit");
  scan.refines = in.integer_within(1, 0, scan.has_dc() != scan.has_ac(), "kind of scan") == 1;
  scan.restart_interval = in.integer(2);
  scan.longest_run = in.integer_within(2, 1, kLongestRun, "longest run");
  scan.units = varint_up_to(in, UnitGrid(frame, scan).count(), "count of units");
  return scan;
}

// Moves the image's ends to those of the strip.
Strip read_strip(ByteReader& in, CodedImage& image, int first_row, uint64_t length) {
  const int rows = in.integer_within(2, 1, image.frame.mcus_down() - first_row, "strip's height");
  Strip strip = {first_row, first_row + rows, image.ends, {}, {}};
  for (size_t scan = 0; scan < image.scans.size(); ++scan) {
    Seam& end = image.ends[scan];
    end.offset += varint_up_to(in, length - end.offset, "scan's length");
    end.bits = in.integer_within(1, 1, 255, "scan's last byte");
    end.run = varint_up_to(in, kLongestRun, "end-of-band run");
    for (size_t part = 0; part < dc_count(image.scans[scan]); ++part) {
      end.dc[part] = static_cast<int16_t>(in.integer(2));
    }
    strip.notes.push_back(in.section());
  }
  strip.coefficients = in.section();
  return strip;
}

CodedImage read_image(ByteReader& in, uint64_t length) {
  CodedImage image;
  image.frame = read_frame(in);
  for (int left = in.integer_within(1, 1, kMostScans, "count of scans"); left > 0; --left) {
    image.scans.push_back(read_scan(in, image.frame));
    image.ends.push_back({.offset = varint_up_to(in, length, "scan's offset")});
  }
  int row = 0;
  for (int left = in.integer_within(1, 1, kMostStrips, "count of strips"); left > 0; --left) {
    image.strips.push_back(read_strip(in, image, row, length));
    row = image.strips.back().end_row;
  }
  return image;
}

}  // namespace

size_t written_size(const CodedImage& image) {
  Bytes scratch;
  write_description(scratch, image);
  size_t size = scratch.size();
  for (size_t strip = 0; strip < image.strips.size(); ++strip) {
    scratch.clear();
    write_strip(scratch, image, strip);
    size += scratch.size();
  }
  return size;
}

Bytes write_layout(const Layout& layout) {
  Bytes out = container::start_frame();
  put_integer(out, layout.length, 4);
  append(out, layout.digest);
  put_integer(out, layout.images.size(), 1);
  size_t size = out.size() + 1 + layout.literals.size() + container::kFrameBytes;
  for (const CodedImage& image : layout.images) size += written_size(image);
  out.reserve(size);
  for (const CodedImage& image : layout.images) {
    write_description(out, image);
    for (size_t strip = 0; strip < image.strips.size(); ++strip) write_strip(out, image, strip);
  }
  put_integer(out, layout.literals_are_deflated, 1);
  append(out, layout.literals);
  container::finish_frame(out, container::Version::kArchive);
  return out;
}

Layout read_layout(ByteSpan archive, const ImageLimits& limits) {
  ByteReader in(container::open_frame(archive, container::Version::kArchive));
  Layout layout;
  layout.length = in.integer(4);
  if (!is_plausible(layout.length, archive.size())) {
    throw damaged_stream("its original's length is out of range");
  }
  std::ranges::copy(in.take(layout.digest.size()), layout.digest.begin());
  size_t blocks = 0;
  for (int left = in.integer_within(1, 0, kMostImages, "count of images"); left > 0; --left) {
    layout.images.push_back(read_image(in, layout.length));
    const CodedImage& image = layout.images.back();
    if (!is_within(image.frame, limits)) {
      throw Error(ErrorKind::kTooLarge, "image_too_large",
                  "The archive holds an image of " + std::to_string(image.frame.width) + "x" +
                      std::to_string(image.frame.height) +
                      " pixels, which is over the limits. Raise them to restore it.");
    }
    blocks += image.blocks();
  }
  if (blocks > block_allowance(layout.length)) throw damaged_stream("its images are too large");
  layout.literals_are_deflated = in.integer_within(1, 0, 1, "coding of literals") == 1;
  layout.literals = in.rest();
  return layout;
}

std::vector<Extent> literal_extents(const Layout& layout) {
  std::vector<Extent> scans;
  for (const CodedImage& image : layout.images) {
    for (size_t scan = 0; scan < image.scans.size(); ++scan) {
      if (image.extent(scan).size() > 0) scans.push_back(image.extent(scan));
    }
  }
  std::ranges::sort(scans, {}, &Extent::begin);
  scans.push_back({layout.length, layout.length});
  std::vector<Extent> gaps;
  size_t at = 0;
  for (const Extent& scan : scans) {
    if (scan.begin < at) throw damaged_stream("two of its scans overlap");
    if (scan.begin > at) gaps.push_back({at, scan.begin});
    at = scan.end;
  }
  return gaps;
}

}  // namespace tessera::archive
