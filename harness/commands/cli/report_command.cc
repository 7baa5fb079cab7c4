#include <set>

#include "commands/cli/commands.h"
#include "commands/cli/html_report.h"
#include "frontend/text/encoding.h"
#include "runtime/result_folder.h"

namespace fenceline {
namespace {

// The arguments, sorted into what check, advise and triage found, and the results of runs.
struct Inputs {
  std::vector<Review> reviews;
  std::set<std::string> review_files;
  Strings with_results;

  void add(const std::string& path) {
    std::error_code ignored;
    const bool is_folder = is_directory(Path(path), ignored);
    const std::vector<Review> causes = is_folder ? reviews_of_causes(path) : std::vector<Review>{};
    reviews.insert(reviews.end(), causes.begin(), causes.end());
    size_t taken = 0;
    const std::vector<Path> files =
        is_folder ? runtime::result_files(path) : std::vector<Path>{path};
    for (const Path& file : files)
      taken += is_regular_file(file, ignored) && add_file(file) ? 1 : 0;
    if (taken < files.size() || (taken == 0 && causes.empty())) with_results.push_back(path);
  }

  bool add_file(const Path& file) {
    try {
      const std::optional<std::vector<Review>> found = reviews_in(decode_text(read_file(file)));
      if (!found) return false;
      reviews.insert(reviews.end(), found->begin(), found->end());
      review_files.insert(file);
      return true;
    } catch (const Error&) {
      return false;  // it is named as damaged when it is read as a result
    }
  }
};

}  // namespace

int report_command(const Options& options) {
  const Path file = options.out;
  if (is_directory(file))
    throw Error(file.string() + " is a folder; name the page, such as report.html");
  Inputs inputs;
  for (const std::string& path : options.paths) inputs.add(path);
  int status = 0;
  const auto damaged = [&](const Diagnostic& message) {
    if (inputs.review_files.contains(message.file)) return;
    complain(message);
    status = 2;
  };
  const std::string page =
      html_report(inputs.with_results.empty() ? std::vector<Column>{}
                                              : read_columns(inputs.with_results, damaged),
                  inputs.reviews);
  if (file.has_parent_path()) make_folders(file.parent_path());
  write_file(file, page);
  print(file.string() + "\n");
  return status;
}

}  // namespace fenceline
