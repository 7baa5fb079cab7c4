#include "checker/cat/sources.h"

#include <algorithm>
#include <set>
#include <utility>

#include "base/installation.h"
#include "frontend/text/encoding.h"

namespace fenceline::model {
namespace {

class ProgramReader {
 public:
  explicit ProgramReader(const CatOptions& options) : options_(options) {
    // The kernel's newer files ask for this, and its events here suit the older ones too.
    variants_.insert("\"lkmmv2\"");
    for (const std::string& name : options.variants) variants_.insert('"' + lower_case(name) + '"');
  }

  void add_file(const Path& file, std::vector<Phrase>& into) {
    add_text(read_source(file), file, into);
  }

  void add_text(const std::string& text, const Path& file, std::vector<Phrase>& into) {
    if (!read_files_.insert(weakly_canonical(file)).second) return;
    try {
      add_block(parse_cat(text, file), file, into);
    } catch (const Error& error) {
      // One from an included file has been given its own file's name already.
      throw error.where().line == 0 ? error : Error(error.in(file));
    }
  }

 private:
  using Kind = Phrase::Kind;

  static bool is_of_variants(const Phrase& phrase) {
    return phrase.kind == Kind::kIf && !contains({"=", "subset", "in"}, phrase.parts[0].text);
  }

  [[nodiscard]] bool holds(const Phrase& condition) const {
    const auto part_holds = [&](const Phrase& part) { return holds(part); };
    const std::vector<Phrase>& parts = condition.parts;
    if (condition.text == "not") return !holds(parts[0]);
    if (condition.text == "&&") return std::ranges::all_of(parts, part_holds);
    return variants_.contains(lower_case(condition.text)) || std::ranges::any_of(parts, part_holds);
  }

  void add_block(Phrase block, const Path& file, std::vector<Phrase>& into) {
    for (Phrase& statement : block.parts) {
      if (statement.kind == Kind::kInclude) {
        add_file(included(statement, file), into);
      } else if (is_of_variants(statement)) {
        add_block(std::move(statement.parts[holds(statement.parts[0]) ? 1 : 2]), file, into);
      } else {
        settle(statement, file);
        into.push_back(std::move(statement));
      }
    }
  }

  void settle(Phrase& phrase, const Path& file) {
    while (is_of_variants(phrase))
      phrase = Phrase(std::move(phrase.parts[holds(phrase.parts[0]) ? 1 : 2]));
    if (phrase.kind == Kind::kBlock) {
      add_block(std::exchange(phrase, {}), file, phrase.parts);
      return;
    }
    for (Phrase& part : phrase.parts) settle(part, file);
  }

  [[nodiscard]] Path included(const Phrase& include, const Path& from) const {
    const std::string& wanted = include.text;
    const Path herd = shipped("configs/models/herd");
    // herd's own would enumerate what the search here does: coherence orders and lock pairings.
    if (wanted == "lock.cat") return herd / wanted;
    if (contains({"cos.cat", "cos-opt.cat", "cos-no-opt.cat", "cos-ok-opt.cat", "stdlib.cat"},
                 wanted))
      return herd / "stdlib.cat";
    std::vector<Path> folders = {from.parent_path()};
    folders.insert(folders.end(), options_.folders.begin(), options_.folders.end());
    folders.insert(folders.end(), {shipped("configs/models"), herd});
    for (const Path& folder : folders) {
      std::error_code ignored;
      if (is_regular_file(folder / wanted, ignored)) return folder / wanted;
    }
    throw Error(include.where,
                "cannot find " + wanted +
                    " beside this file or among the shipped models; name its folder with -I");
  }

  const CatOptions& options_;
  std::set<std::string> variants_;
  std::set<Path> read_files_;
};

}  // namespace

std::string read_source(const Path& file) {
  try {
    return read_text(file);
  } catch (const Error& error) {
    throw Error(error.in(file));
  }
}

Phrase read_program(const std::string& text, const Path& file, const CatOptions& options) {
  const Path models = canonical(shipped("configs/models"));
  ProgramReader reader(options);
  Phrase program;
  reader.add_file(models / "parts/prelude.cat", program.parts);
  if (file.parent_path() != models) reader.add_file(models / "herd/stdlib.cat", program.parts);
  const Path bell =
      options.bell.empty() ? Path(file).replace_extension(".bell") : Path(options.bell);
  std::error_code ignored;
  if (!options.bell.empty() || exists(bell, ignored)) reader.add_file(bell, program.parts);
  reader.add_text(text, file, program.parts);
  return program;
}

}  // namespace fenceline::model
