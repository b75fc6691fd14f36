#include <gtest/gtest.h>

#include <boost/json/parse.hpp>

#include "codec/base/thread_pool.h"
#include "codec/formats/write_image.h"
#include "tests/api/calls.h"
#include "tests/support/read_image.h"
#include "tests/support/test_images.h"

namespace tessera::api {
namespace {

using testing::call;
using testing::outcome;

const Bytes& sample_pnm() {
  static const Bytes file = formats::write_pnm(testing::synthetic_photo({301, 200}, 3));
  return file;
}

const Bytes& sample_jpeg() {
  static const Bytes file =
      call("compress", {{"effort", "fast"}, {"quality", "95"}}, sample_pnm()).body;
  return file;
}

Image pixels_of(ByteSpan file) { return testing::read_image(file); }

boost::json::value field(std::string_view report, std::string_view pointer) {
  return boost::json::parse(report).at_pointer(pointer);
}

struct ReplyPart {
  std::string_view headers;
  std::string_view body;

  std::string header(const std::string& name) const {
    const std::string_view value = headers.substr(headers.find(name + ": ") + name.size() + 2);
    return std::string(value.substr(0, value.find("\r\n")));
  }
};

std::vector<ReplyPart> parts_of(const Reply& reply) {
  const std::string boundary = "--" + reply.content_type.substr(reply.content_type.find('=') + 1);
  std::string_view rest = as_text(reply.body);
  std::vector<ReplyPart> parts;
  while (rest.starts_with(boundary + "\r\n")) {
    const size_t start = rest.find("\r\n\r\n") + 4;
    const size_t end = rest.find("\r\n" + boundary, start);
    parts.push_back({rest.substr(0, start), rest.substr(start, end - start)});
    EXPECT_EQ(parts.back().header("Content-Length"), std::to_string(end - start));
    rest.remove_prefix(end + 2);
  }
  EXPECT_EQ(rest, boundary + "--\r\n");
  return parts;
}

TEST(Compress, ReportsWhatItSent) {
  const Reply reply = testing::prepare("compress", {}, sample_pnm()).run({}, 12.5);
  EXPECT_EQ(reply.content_type, "image/jpeg");
  EXPECT_EQ(field(reply.report, "/input/bytes"), sample_pnm().size());
  EXPECT_EQ(field(reply.report, "/output/bytes"), reply.body.size());
  EXPECT_EQ(field(reply.report, "/output/quality"), 80);
  EXPECT_EQ(field(reply.report, "/crosscheck/ok"), true);
  EXPECT_EQ(field(reply.report, "/timing_ms/queue"), 12.5);
}

TEST(Compress, FollowsItsEncodingOptions) {
  const auto output = [](const Parameters& parameters, const std::string& name) {
    return field(call("compress", parameters, sample_pnm()).report, "/output/" + name);
  };
  EXPECT_EQ(output({{"effort", "fast"}}, "subsampling"), "420");
  EXPECT_EQ(output({{"effort", "fast"}}, "huffman"), "standard");
  EXPECT_EQ(output({{"effort", "fast"}}, "progressive"), false);
  EXPECT_EQ(output({{"effort", "fast"}, {"progressive", "true"}}, "progressive"), true);
  EXPECT_EQ(output({{"huffman", "standard"}}, "huffman"), "standard");
  EXPECT_EQ(output({{"subsampling", "422"}}, "subsampling"), "422");
  EXPECT_EQ(output({{"width", "100"}}, "height"), 66);
  EXPECT_EQ(output({{"width", "1000"}}, "width"), 301);
  EXPECT_EQ(output({{"width", "50"}, {"height", "50"}, {"fit", "cover"}}, "height"), 50);
}

TEST(Compress, MeasuresAndChecksOnlyAsAsked) {
  const auto has = [](const Parameters& parameters, std::string_view name) {
    const std::string report = call("compress", parameters, sample_pnm()).report;
    return boost::json::parse(report).as_object().contains(name);
  };
  EXPECT_FALSE(has({{"metrics", "none"}}, "fidelity"));
  EXPECT_TRUE(has({{"metrics", "none"}}, "crosscheck"));
  EXPECT_FALSE(has({{"verify", "false"}}, "crosscheck"));
  EXPECT_TRUE(has({{"verify", "false"}}, "fidelity"));
  EXPECT_FALSE(has({}, "bits"));
  EXPECT_TRUE(has({{"metrics", "full"}}, "bits"));
}

TEST(Compress, SendsTheReportAndThenTheStreamAsMultipart) {
  const Reply reply = call("compress", {{"response", "multipart"}}, sample_pnm());
  const auto parts = parts_of(reply);
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(parts[0].header("Content-Type"), "application/json");
  EXPECT_EQ(field(parts[0].body, "/output/bytes"), parts[1].body.size());
  EXPECT_TRUE(parts[1].body == as_text(call("compress", {}, sample_pnm()).body));
}

TEST(Compress, NamesWhatIsWrongWithAnUpload) {
  const auto starts = [](const std::string& said, std::string_view start) {
    EXPECT_TRUE(said.starts_with(start)) << said;
  };
  const ByteSpan cut = ByteSpan(sample_jpeg()).first(sample_jpeg().size() / 2);
  starts(outcome("compress", {}, {}), "400 empty_body");
  starts(outcome("compress", {}, as_bytes("P6 60000 60000 255 ")), "413 ");
  starts(outcome("compress", {}, as_bytes("%PDF-1.7 and so on")), "415 ");
  starts(outcome("compress", {}, cut), "422 ");
  starts(outcome("compress", {{"lossless", "true"}}, cut), "422 ");
  starts(outcome("compress", {{"max_bytes", "99"}}, sample_pnm()), "422 target_unreachable");
  starts(outcome("compress", {{"min_psnr", "99"}}, sample_pnm()), "422 target_unreachable");
  starts(outcome("decompress", {}, as_bytes("%PDF-1.7 and so on")), "415 ");
  const Reply salvaged = call("compress", {{"salvage", "true"}, {"quality", "100"}}, cut);
  EXPECT_FALSE(salvaged.warnings.empty());
  EXPECT_LE(salvaged.body.size(), cut.size());
}

TEST(Compress, NeverShrinksAsTheQualityOfAJpegRises) {
  const Bytes upload = call("compress", {{"effort", "fast"}}, sample_pnm()).body;
  size_t previous = 0;
  for (int quality = 10; quality <= 100; quality += 10) {
    const size_t size =
        call("compress", {{"quality", std::to_string(quality)}}, upload).body.size();
    EXPECT_GE(size, previous) << quality;
    EXPECT_LE(size, upload.size()) << quality;
    previous = size;
  }
}

TEST(Decompress, GivesLibjpegTurbosPixelsForEachKindOfResult) {
  for (const Parameters& made : {Parameters{}, {{"effort", "fast"}}, {{"lossless", "true"}}}) {
    const Bytes stream = call("compress", made, sample_jpeg()).body;
    const Reply png = call("decompress", {}, stream);
    const Reply pnm = call("decompress", {{"format", "pnm"}}, stream);
    EXPECT_EQ(png.content_type, "image/png");
    EXPECT_EQ(pnm.content_type, "image/x-portable-pixmap");
    EXPECT_TRUE(testing::same_pixels(pixels_of(png.body), pixels_of(stream)));
    EXPECT_TRUE(testing::same_pixels(pixels_of(pnm.body), pixels_of(stream)));
  }
}

TEST(Renditions, AreWhatCompressGivesInTheOrderAsked) {
  const Reply reply = call("renditions", {{"sizes", "Full,64,150x40,999"}}, sample_pnm());
  const auto parts = parts_of(reply);
  const std::vector<std::pair<std::string, Parameters>> expected = {
      {"full", {}}, {"64", {{"width", "64"}}}, {"150x40", {{"height", "40"}}}, {"999", {}}};
  ASSERT_EQ(parts.size(), expected.size());
  for (size_t i = 0; i < parts.size(); ++i) {
    const auto& [name, alone] = expected[i];
    EXPECT_TRUE(parts[i].header("Content-Disposition").starts_with("attachment; name=\"" + name));
    EXPECT_EQ(field(parts[i].header("Tessera-Metrics"), "/output/bytes"), parts[i].body.size());
    EXPECT_TRUE(parts[i].body == as_text(call("compress", alone, sample_pnm()).body)) << name;
  }
}

TEST(Renditions, KeepAJpegsFullSizeFromGrowing) {
  const Reply reply = call("renditions", {{"sizes", "32,full"}, {"quality", "100"}}, sample_jpeg());
  const auto parts = parts_of(reply);
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(field(parts[0].header("Tessera-Metrics"), "/output/lossless"), false);
  EXPECT_EQ(field(parts[1].header("Tessera-Metrics"), "/output/lossless"), true);
  EXPECT_LE(parts[1].body.size(), sample_jpeg().size());
}

TEST(Jobs, GiveTheSameBytesOnAnyNumberOfThreads) {
  ThreadPool pool(3);
  for (const Parameters& parameters :
       {Parameters{}, {{"width", "200"}}, {{"lossless", "true"}}, {{"max_bytes", "6000"}}}) {
    const Job job = testing::prepare("compress", parameters, sample_jpeg(), pool.size());
    EXPECT_TRUE(job.run(Executor(&pool), 0).body == job.run({}, 0).body);
  }
}

// A stop must not pass for damage, nor for a fallback's failure, at whichever poll it comes.
TEST(Jobs, StopWheneverTheyAreTold) {
  const std::vector<std::pair<std::string, Parameters>> requests = {
      {"compress", {{"quality", "100"}, {"metrics", "full"}}},
      {"compress", {{"min_psnr", "35"}}},
      {"renditions", {{"sizes", "64,full"}}},
      {"decompress", {}}};
  for (const auto& [name, parameters] : requests) {
    const Job job = testing::prepare(name, parameters, sample_jpeg());
    size_t polls = 0;
    size_t stop_at = SIZE_MAX;
    const Executor executor(nullptr, [&] { return polls++ == stop_at; });
    job.run(executor, 0);
    const size_t all = polls;
    ASSERT_GT(all, 0U);
    for (stop_at = 0; stop_at < all; stop_at += 1 + all / 25) {
      polls = 0;
      try {
        job.run(executor, 0);
        ADD_FAILURE() << name << " went on after poll " << stop_at;
      } catch (const Error& error) {
        EXPECT_EQ(problem_from(error).status, 503) << name << ": " << error.what();
      }
    }
  }
}

}  // namespace
}  // namespace tessera::api
