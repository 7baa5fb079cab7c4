#include "commands/cli/html_report.h"

#include "base/installation.h"
#include "reporting/figures/presentation.h"

namespace fenceline {

std::string html_report(const std::vector<Column>& columns, const std::vector<Review>& reviews) {
  const Path parts = shipped("scripts/report");
  std::string script;
  for (const char* file : {"elements.js", "detail.js", "reviews.js", "matrix.js", "costs.js",
                           "coverage.js", "page.js", "address.js"})
    script += read_file(parts / file);
  std::string page =
      replace_all(read_file(parts / "page.html"), "/* STYLE */", read_file(parts / "style.css"));
  page = replace_all(page, "/* SCRIPT */", script);
  // With no < in it, nothing in the data can end its element. It goes in last, so that nothing in
  // it is taken for a place to fill.
  return replace_all(
      page, "\"DATA\"",
      replace_all(presentation_of(columns, Detail::kReport, reviews), "<", "\\u003c"));
}

}  // namespace fenceline
