// Reads stored results. An exported program resumes from them, so this cannot use a library.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.h"

namespace fenceline {

// Whatever is not as the caller expects throws an Error that starts "is damaged".
class JsonValue {
 public:
  static JsonValue parse(std::string_view text);

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] int integer() const;
  [[nodiscard]] uint64_t count() const;
  [[nodiscard]] Strings texts() const;
  [[nodiscard]] std::vector<int> integers() const;

  // Of an array, or the members of an object, each of which knows its key.
  [[nodiscard]] const std::vector<JsonValue>& items() const;
  [[nodiscard]] const std::string& key() const { return key_; }

  [[nodiscard]] const JsonValue* find(std::string_view key) const;
  [[nodiscard]] const JsonValue& at(std::string_view key) const;
  // A member that may be missing. It then reads as empty, zero or false.
  [[nodiscard]] const JsonValue& optional(std::string_view key) const;

  // The one whose name_of() this is.
  template <typename Enum>
  [[nodiscard]] Enum choice(Enum last) const {
    for (int i = 0; i <= static_cast<int>(last); ++i) {
      if (text() == name_of(static_cast<Enum>(i))) return static_cast<Enum>(i);
    }
    reject("a word that this release knows");
  }

  [[noreturn]] void reject(const std::string& expected) const;

 private:
  friend class JsonParser;
  enum class Kind { kMissing, kNull, kBoolean, kNumber, kString, kArray, kObject };

  void require(Kind kind, const char* expected) const;
  template <typename Number>
  [[nodiscard]] Number as_number(const char* expected) const;

  Kind kind_ = Kind::kMissing;
  std::string key_;
  std::string text_;  // of a string, or as a number or a boolean was written
  std::vector<JsonValue> items_;
};

}  // namespace fenceline
