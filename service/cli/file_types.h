#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// What a file's name says about its contents, in any case of letters.
namespace tessera::service {

inline constexpr std::string_view kStreamExtension = ".tsr";

// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

// The format that the name promises, as the options call it, such as "jpeg". A format that no
// option offers has its usual name. Empty for a name that promises nothing.
std::string_view format_named_by(const std::filesystem::path& path);

// The usual one, with its dot. Empty for a word that is no format.
std::string extension_for(std::string_view format);

// Whether it promises a format that Tessera reads. A camera's raw file isn't counted.
bool named_like_an_image(const std::filesystem::path& path);

bool named_like_a_raw_file(const std::filesystem::path& path);

}  // namespace tessera::service
