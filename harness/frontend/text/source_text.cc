#include "frontend/text/source_text.h"

#include <algorithm>

#include "base/text.h"

namespace fenceline {

SourceText::SourceText(std::string text) : text_(std::move(text)), end_{1, 1} {
  places_.reserve(text_.size());
  for (const char c : text_) {
    places_.push_back(end_);
    if (c == '\n') {
      end_ = {end_.line + 1, 1};
    } else if (!is_continuation(c)) {
      ++end_.column;
    }
  }
}

SourceText::SourceText(std::string_view text, Position where)
    : text_(text), places_(text.size(), where), end_(where) {}

Position SourceText::where(size_t offset) const {
  return offset < places_.size() ? places_[offset] : end_;
}

SourceText SourceText::slice(size_t begin, size_t end) const {
  end = std::min(end, size());
  begin = std::min(begin, end);
  SourceText part;
  part.text_ = text_.substr(begin, end - begin);
  part.places_.assign(places_.data() + begin, places_.data() + end);
  part.end_ = where(end);
  return part;
}

SourceText SourceText::trimmed() const {
  size_t begin = 0;
  size_t end = size();
  while (begin < end && is_space(text_[begin])) ++begin;
  while (begin < end && is_space(text_[end - 1])) --end;
  return slice(begin, end);
}

std::vector<SourceText> SourceText::split(char separator) const {
  std::vector<SourceText> parts;
  for (size_t begin = 0; begin <= size();) {
    const size_t end = std::min(text_.find(separator, begin), size());
    parts.push_back(slice(begin, end));
    begin = end + 1;
  }
  return parts;
}

void SourceText::append(const SourceText& more) {
  text_ += more.text_;
  places_.insert(places_.end(), more.places_.begin(), more.places_.end());
  end_ = more.end_;
}

void SourceText::append(char c, Position where) {
  text_ += c;
  places_.push_back(where);
  end_ = {where.line, where.column + (c == '\n' ? 0 : 1)};
}

void SourceText::blank(size_t begin, size_t end) {
  for (size_t i = begin; i < std::min(end, size()); ++i) {
    if (text_[i] != '\n' && text_[i] != kFold) text_[i] = ' ';
  }
}

}  // namespace fenceline
