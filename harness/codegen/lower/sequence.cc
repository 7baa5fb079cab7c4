#include "codegen/lower/sequence.h"

namespace fenceline {
namespace {

size_t find_placeholder(const std::string& sequence, char name, size_t from) {
  return std::min(sequence.find({'{', name, '}'}, from), sequence.find({'{', name, ':'}, from));
}

}  // namespace

std::vector<AssemblyLine> fill_sequence(const std::string& sequence, const Filler& filler,
                                        Position where) {
  std::string text;
  size_t at = 0;
  for (size_t open = 0; (open = sequence.find('{', at)) != std::string::npos;) {
    const size_t close = sequence.find('}', open);
    if (close == std::string::npos) throw Error("a { is not closed in the sequence " + sequence);
    const Strings parts = split(sequence.substr(open + 1, close - open - 1), ':');
    text += sequence.substr(at, open - at);
    text += filler(parts[0], parts.size() > 1 ? parts[1] : "");
    at = close + 1;
  }
  std::vector<AssemblyLine> lines;
  for (const std::string& part : split(replace_all(text + sequence.substr(at), ":", ":;"), ';')) {
    if (!trim(part).empty()) lines.push_back({trim(part), where});
  }
  return lines;
}

bool is_read_after_result(const std::string& sequence, char name) {
  const size_t written = sequence.find(';', find_placeholder(sequence, 'd', 0));
  const bool loops = sequence.find("{loop}") != std::string::npos;
  return find_placeholder(sequence, name, loops ? 0 : written) != std::string::npos;
}

}  // namespace fenceline
