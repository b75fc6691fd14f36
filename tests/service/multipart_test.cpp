#include "service/http/multipart.h"

#include <gtest/gtest.h>

#include "service/http/refusal.h"

namespace tessera::service {
namespace {

constexpr std::string_view kFormType = "multipart/form-data; boundary=b";

std::string form_part(const std::string& disposition, const std::string& content) {
  return "--b\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n" + content + "\r\n";
}

// The file, or the code of the refusal.
std::string file_in_form(const std::string& body, std::string_view type = kFormType) {
  try {
    return std::string(as_text(parse_form(type, as_bytes(body)).file));
  } catch (const Refusal& refusal) {
    return refusal.problem().code;
  }
}

TEST(Multipart, FindsTheFileHoweverClientsNameIt) {
  for (const char* disposition :
       {R"(name="file"; filename="a.jpg")", R"(name=photo; filename=a.jpg)",
        R"(filename="a;\"b\".jpg"; name="x")", "name=x; filename*=UTF-8''%C3%A9.jpg",
        R"(name="file")"}) {
    EXPECT_EQ(file_in_form(form_part(disposition, "P5\n") + "--b--"), "P5\n") << disposition;
  }
}

TEST(Multipart, KeepsBytesThatOnlyResembleTheBoundary) {
  const std::string content = "\r\n--bc\r\n--b-\r\n";
  EXPECT_EQ(file_in_form(form_part("filename=a", content) + "--b--\r\n"), content);
}

TEST(Multipart, SkipsAPreambleAnEpilogueAndABlankFileInput) {
  const std::string body = "preamble\r\n" + form_part(R"(name="a"; filename="")", "") +
                           form_part("filename=a", "photo") + "--b--\r\nepilogue";
  EXPECT_EQ(file_in_form(body, R"(Multipart/Form-Data; charset=utf-8; Boundary="b")"), "photo");
}

TEST(Multipart, ReturnsTheOtherFields) {
  const std::string body = form_part("name=quality", "50") + form_part("filename=a", "x") + "--b--";
  EXPECT_EQ(parse_form(kFormType, as_bytes(body)).fields, (api::Parameters{{"quality", "50"}}));
}

TEST(Multipart, TakesAMislabelledImageAsItIs) {
  EXPECT_EQ(file_in_form("P5 1 1 255 a", "multipart/form-data"), "P5 1 1 255 a");
}

TEST(Multipart, NamesWhatIsWrong) {
  const std::string file = form_part("filename=a", "photo");
  EXPECT_EQ(file_in_form(file), "malformed_form");
  EXPECT_EQ(file_in_form("photo"), "malformed_form");
  EXPECT_EQ(file_in_form(file + "--b--", "multipart/form-data"), "malformed_form");
  EXPECT_EQ(file_in_form(file + file + "--b--"), "too_many_files");
  EXPECT_EQ(file_in_form(form_part("name=file", "photo.jpg") + "--b--"), "no_file");
  EXPECT_EQ(file_in_form("--b--"), "no_file");
}

}  // namespace
}  // namespace tessera::service
