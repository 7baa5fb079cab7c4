// Turns a file, however it was saved, into the text that the parsers read.
#pragma once

#include <string>
#include <string_view>

#include "base/files.h"

namespace fenceline {

// UTF-8 with plain spaces and line feeds, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode_text(std::string_view bytes);

// A wrong guess at a file's code page does a comment no harm, but a name identifies results.
void reject_guessed_name(std::string_view name, std::string_view bytes);

// With a ? for each byte that is not part of a character, as may be in a file's name.
std::string valid_utf8(std::string_view bytes);

// Reads and decodes a file of at most limits::kFileBytes.
std::string read_text(const Path& path);

}  // namespace fenceline
