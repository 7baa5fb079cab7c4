// Reading and writing whole files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace fenceline {

using Path = std::filesystem::path;

// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int fd) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor() { close(); }

  [[nodiscard]] int get() const { return fd_; }
  [[nodiscard]] bool is_open() const { return fd_ >= 0; }
  void close();

 private:
  int fd_ = -1;
};

// A private folder that is removed with everything in it.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const Path& parent = std::filesystem::temp_directory_path());
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const Path& path() const { return path_; }
  Path operator/(const Path& name) const { return path_ / name; }

 private:
  Path path_;
};

// Throws when the file cannot be read or is larger than `limit` bytes.
std::string read_file(const Path& path, size_t limit = size_t{1} << 30U);

// The trimmed text of a file in /proc or /sys, or nothing where there is no such file.
std::string read_if_present(const Path& path);

// False, with errno set, when not all of `text` could be written.
bool write_all(int fd, std::string_view text);

enum class Durability { kFast, kSurvivesReboot };

// Readers see the old file or the new one, never a part.
void write_file(const Path& path, std::string_view text, Durability durability = Durability::kFast);

void make_folders(const Path& path);

// `text` with whatever is unsafe in a file name replaced.
std::string safe_file_name(std::string_view text);

// The system's words for the current errno.
std::string last_system_error();

}  // namespace fenceline
