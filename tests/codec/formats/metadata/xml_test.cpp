#include "codec/formats/metadata/xml.h"

#include <gtest/gtest.h>

#include "codec/formats/metadata/xmp.h"
#include "codec/formats/metadata/xmp_edit.h"

namespace tessera::formats::metadata {
namespace {

std::string rewritten(std::string_view text) {
  const auto root = parse_xml(text);
  return root ? write_xml(*root) : "unreadable";
}

TEST(Xml, KeepsTextAndAttributesThroughARewrite) {
  const std::string text =
      "<a xmlns:p=\"urn:p\" p:b=\"&lt;&#34;&#10;&amp;\"><p:c>\xC3\xA9 &amp;&#13;\n</p:c><d/></a>";
  EXPECT_EQ(rewritten(text), text);
}

TEST(Xml, TakesPacketsAsCamerasAndEditorsWriteThem) {
  using namespace std::string_view_literals;
  EXPECT_EQ(rewritten("<?xpacket begin='\xEF\xBB\xBF'?>\n<a> <b/> </a>\n<?xpacket end='w'?>\0\0"sv),
            "<a><b/></a>");
  EXPECT_EQ(rewritten("\xEF\xBB\xBF<a undeclared:b='1'/>"), "<a undeclared:b=\"1\"/>");
  EXPECT_EQ(rewritten("\xFF\xFE<\0a\0>\0\xE9\0<\0/\0a\0>\0"sv), "<a>\xC3\xA9</a>");
}

TEST(Xml, RefusesWhatCouldExhaustMemoryOrTheStack) {
  EXPECT_EQ(rewritten("<!DOCTYPE a [<!ENTITY e 'ee'>]><a>&e;</a>"), "unreadable");
  std::string opening;
  std::string closing;
  std::string siblings;
  for (int i = 0; i < 100'000; ++i) {
    opening += "<a>";
    closing += "</a>";
    siblings += "<b/>";
  }
  EXPECT_EQ(rewritten(opening + closing), "unreadable");
  EXPECT_EQ(rewritten("<a>" + siblings + "</a>"), "unreadable");
}

TEST(Xmp, FindsAPropertyByItsNamespaceAndNotItsPrefix) {
  XmlElement root = parse_xml(
                        "<a xmlns:t='http://ns.adobe.com/tiff/1.0/' xmlns:tiff='urn:other' "
                        "tiff:Orientation='3'><t:Orientation> 6</t:Orientation></a>")
                        .value_or(empty_xmp());
  EXPECT_EQ(find_number(root, ns::kTiff, "Orientation"), 6);
}

TEST(Xmp, LosesPlacesInAnyNamespaceAndNothingElse) {
  EXPECT_EQ(xmp_without_location("<a p:GPSAltitude='1' p:HomeLat='2' p:Opacity='3' p:Flat='4'>"
                                 "<p:LocationShown><p:Name>x</p:Name></p:LocationShown>"
                                 "<p:Title><rdf:Alt>y</rdf:Alt></p:Title></a>"),
            "<a p:Opacity=\"3\" p:Flat=\"4\"><p:Title><rdf:Alt>y</rdf:Alt></p:Title></a>");
}

}  // namespace
}  // namespace tessera::formats::metadata
