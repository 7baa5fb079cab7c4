#include "runtime/result_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <ctime>
#include <random>

#include "base/error.h"

namespace fenceline::runtime {
namespace {

Path make_dated_folder() {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "results/%Y%m%d-%H%M%S", localtime_r(&now, &local));
  mkdir("results", 0777);
  const int first_error = errno;
  for (int attempt = 1;; ++attempt) {
    std::string name = stamp.data() + (attempt > 1 ? "-" + std::to_string(attempt) : "");
    if (mkdir(name.c_str(), 0777) == 0) return name;
    if (errno == EEXIST) continue;
    if (errno == ENOENT) errno = first_error;
    throw Error("cannot make a folder in results/ (" + last_system_error() +
                "); choose another place with --out");
  }
}

}  // namespace

OutputFolder::OutputFolder(const Path& path, Existing existing)
    : path_(path.empty() ? make_dated_folder() : path) {
  make_folders(path_);
  // A file rather than the folder itself, which NFS cannot lock.
  lock_ = Descriptor(open((path_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!lock_.is_open()) {
    throw Error("cannot write in " + path_.string() + " (" + last_system_error() +
                "); choose another place with --out");
  }
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error("another run is writing to " + path_.string() + "; wait, or choose another --out");
  }
  const auto is_a_tests = [](const Path& file) { return file.filename() != kCostsFile; };
  const std::vector<Path> files = result_files(path_);
  if (existing == Existing::kRefuse && std::ranges::any_of(files, is_a_tests)) {
    throw Error(path_.string() +
                " already holds results; choose another --out, or go on with an "
                "unfinished run with --resume");
  }
  for (const auto& entry : std::filesystem::directory_iterator(path_)) {
    if (entry.path().filename().string().starts_with(".draft-")) remove(entry.path());
  }
}

void OutputFolder::write(const std::string& file_name, const std::string& text) const {
  write_file(path_ / file_name, text, Durability::kSurvivesReboot);
}

std::string FileNamer::name_for(const std::string& test, const std::string& extension) {
  const std::string stem = safe_file_name(test);
  for (int number = 1;; ++number) {
    const std::string name = number == 1 ? stem : stem + "~" + std::to_string(number);
    // Some file systems ignore letter case.
    if (taken_.insert(lower_case(name)).second) return name + extension;
  }
}

std::string new_run_id() {
  static thread_local std::random_device device;
  std::string bits;
  for (int i = 0; i < 4; ++i) bits += std::to_string(device()) + " ";
  return fingerprint(bits);
}

std::vector<Path> result_files(const Path& folder) {
  std::vector<Path> files;
  std::error_code problem;
  for (const auto& entry : std::filesystem::directory_iterator(folder, problem)) {
    const bool is_hidden = entry.path().filename().string().starts_with('.');
    if (entry.path().extension() == ".json" && !is_hidden) files.push_back(entry.path());
  }
  if (problem) throw Error("cannot read the folder " + folder.string() + ": " + problem.message());
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace fenceline::runtime
