// What is said to the user about a file: errors, which are thrown, and warnings.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace fenceline {

// A place in a file, counted from 1. Line 0 means that there is no such place.
struct Position {
  int line = 0;
  int column = 0;
  const char* file = nullptr;  // if it is not the test, but a header; from lasting_name()

  bool operator<(const Position& other) const {
    return std::pair(std::string_view(file == nullptr ? "" : file), line) <
           std::pair(std::string_view(other.file == nullptr ? "" : other.file), other.line);
  }
  // "line 7" or "queue.h:7"
  [[nodiscard]] std::string spell() const {
    return (file == nullptr ? "line " : file + std::string(":")) + std::to_string(line);
  }
};

// A message, and the place that it is about if it has one.
struct Diagnostic {
  std::string message;
  std::string file{};
  Position where{};

  [[nodiscard]] bool empty() const { return message.empty(); }
  // "file:line:column: message"
  [[nodiscard]] std::string text() const {
    if (where.line == 0) return file.empty() ? message : file + ": " + message;
    return file + ":" + std::to_string(where.line) + ":" + std::to_string(where.column) + ": " +
           message;
  }
  bool operator==(const Diagnostic& other) const { return text() == other.text(); }
};

inline std::vector<std::string> texts_of(const std::vector<Diagnostic>& all) {
  std::vector<std::string> texts;
  for (const Diagnostic& each : all) texts.push_back(each.text());
  return texts;
}

// Code throws without knowing the file; whoever opened it adds that, with in().
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message) : Error(Position{}, message) {}
  Error(Position where, const std::string& message)
      : std::runtime_error(message), where_(where), alone_{message} {}
  explicit Error(const Diagnostic& placed) : std::runtime_error(placed.text()), alone_(placed) {}

  [[nodiscard]] Position where() const { return where_; }
  [[nodiscard]] Diagnostic in(const std::string& file) const {
    return {what(), where_.line == 0 || where_.file == nullptr ? file : where_.file, where_};
  }
  // For one that nobody has added a file to.
  [[nodiscard]] const Diagnostic& diagnostic() const { return alone_; }

 private:
  Position where_;
  Diagnostic alone_;
};

// What a test needs is not installed, which is no fault of the test's.
class Missing : public Error {
 public:
  using Error::Error;
};

// The test has said that it needs that, and is to be skipped without it.
class MissingPackage : public Missing {
 public:
  using Missing::Missing;
};

// The test can be used, but its verdict is probably not about what its author meant.
struct Warning {
  Position where;
  std::string message;

  [[nodiscard]] Diagnostic in(const std::string& file) const {
    return Error(where, "warning: " + message).in(file);
  }
};

}  // namespace fenceline
