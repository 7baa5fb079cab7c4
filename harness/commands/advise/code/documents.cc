#include "commands/advise/code/documents.h"

#include <algorithm>

#include "base/installation.h"
#include "codegen/compile/include_path.h"
#include "codegen/compile/inputs.h"
#include "codegen/compile/unit.h"
#include "frontend/load.h"
#include "frontend/text/encoding.h"
#include "ir/structure.h"

namespace fenceline::orders {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

Path whole_path(const Path& path) { return absolute(path).lexically_normal(); }

bool is_within(const Path& file, const Path& folder) {
  const Path rest = weakly_canonical(file).lexically_relative(weakly_canonical(folder));
  return !rest.empty() && *rest.begin() != "..";
}

std::string shown_name(const Path& file) {
  const Path here = std::filesystem::current_path();
  return is_within(file, here) ? proximate(file, here) : file;
}

// A copy of the code, with pointers to all of its passages.
struct Passages {
  explicit Passages(const NativeCode& original) : code(original) {
    for (Passage* each : {&code.code, &code.state, &code.setup}) all.push_back(each);
    for (Passage& each : code.threads) all.push_back(&each);
    if (!code.structure) return;
    const auto structure = std::make_shared<Structure>(*code.structure);
    code.structure = structure;
    for (Structure::Operation& each : structure->operations) all.push_back(&each.code);
  }

  NativeCode code;
  std::vector<Passage*> all;
};

std::string text_of(const Passage& passage) {
  Strings lines;
  for (const SourceLine& line : passage) lines.push_back(line.text);
  return join(lines, "\n");
}

// Those of -isystem.
std::vector<Path> system_folders(const Strings& flags) {
  std::vector<Path> folders = {shipped("configs"), shipped("asm")};
  for (size_t i = 0; i < flags.size(); ++i) {
    if (flags[i].starts_with("-isystem"))
      folders.emplace_back(flags[i] == "-isystem" && i + 1 < flags.size() ? flags[i + 1]
                                                                          : flags[i].substr(8));
  }
  return folders;
}

// Each path that is the user's is made to start at `root`.
Strings moved_flags(const Strings& flags, const Path& root) {
  Strings moved;
  for (size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    const size_t start = flag.starts_with("-I") ? 2 : flag.starts_with("-iquote") ? 7 : 0;
    const Path copy = root / Path(flag.substr(start)).relative_path();
    const bool is_folder = flag[start] == '/' &&
                           (start > 0 || (i > 0 && flags[i - 1] == "-iquote")) &&
                           !is_system_file(flag.substr(start));
    if (is_folder) std::filesystem::create_directories(copy);
    moved.push_back(is_folder || (flag[0] == '/' && is_regular_file(copy))
                        ? flag.substr(0, start) + copy.string()
                        : flag);
  }
  return moved;
}

}  // namespace

Documents::Documents(const Test& test, const Strings& inputs, const Strings& named) : test_(test) {
  const Path folder = whole_path(test.file).parent_path();
  const std::vector<Path> systems = system_folders(absolute_flags(test.native()->flags, folder));
  const auto is_editable = [&](const Path& file) {
    return named.empty() ? equivalent(file.parent_path(), folder)
                         : std::ranges::any_of(named, [&](const std::string& each) {
                             return is_within(file, each);
                           });
  };
  for (const std::string& input : inputs) {
    const Path file = whole_path(input);
    std::error_code ignored;
    const auto holds = [&](const Path& each) { return is_within(file, each); };
    if (!is_system_file(file) && is_regular_file(file, ignored) &&
        !is_system_file(canonical(file)) && std::ranges::none_of(systems, holds) &&
        !contains({".a", ".o", ".so"}, file.extension().string()) &&
        std::ranges::count(own_files_, file) == 0)
      own_files_.push_back(file);
  }
  editable_ =
      std::stable_partition(own_files_.begin(), own_files_.end(), is_editable) - own_files_.begin();
  for (size_t i = 0; i < editable_; ++i) texts_.emplace_back(read_file(own_files_[i]));
  if (test.is_program() || !is_editable(whole_path(test.file))) return;
  const Passages passages(*test.native());
  for (const Passage* each : passages.all) texts_.emplace_back(text_of(*each));
}

void Documents::leave_test_alone() {
  texts_.erase(texts_.begin() + static_cast<long>(editable_), texts_.end());
}

Position Documents::position_of(size_t document, size_t offset) const {
  const std::string& text = texts_[document].text();
  const auto line =
      static_cast<int>(std::count(text.begin(), text.begin() + static_cast<long>(offset), '\n'));
  if (document < editable_) return {line + 1, 1, lasting_name(shown_name(own_files_[document]))};
  return Passages(*test_.native()).all[document - editable_]->at(line).where;
}

Strings Documents::editable_files() const {
  Strings names;
  for (size_t i = 0; i < editable_; ++i) names.push_back(shown_name(own_files_[i]));
  return names;
}

Strings Documents::other_files() const {
  Strings names;
  for (size_t i = editable_; i < own_files_.size(); ++i) names.push_back(shown_name(own_files_[i]));
  return names;
}

NativeCode Documents::code_with(const std::vector<Edits>& edits) const {
  Passages passages(*test_.native());
  for (size_t document = editable_; document < texts_.size(); ++document) {
    Passage& passage = *passages.all[document - editable_];
    const Strings lines = split(edited(texts_[document].text(), edits[document]), '\n');
    for (size_t i = 0; i < passage.size(); ++i) passage[i].text = i < lines.size() ? lines[i] : "";
  }
  return std::move(passages.code);
}

std::string Documents::test_with(const std::vector<Edits>& edits) const {
  Edits in_file;
  for (size_t document = editable_; document < texts_.size(); ++document) {
    const auto moved = [&](size_t offset) {
      return offset_of(*test_.text, position_of(document, offset)) + offset -
             line_start(texts_[document].text(), offset);
    };
    for (const Edit& edit : edits[document])
      in_file.push_back({moved(edit.begin), moved(edit.end), edit.text});
  }
  if (in_file.empty()) return "";
  const std::string text = edited(*test_.text, in_file);
  const std::vector<Test> tests = parse_tests(text, test_.file);
  const auto words_of = [](const NativeCode& code) {
    const Passages passages(code);
    std::string all;
    for (const Passage* each : passages.all) all += text_of(*each) + " | ";
    return words(all);
  };
  // The members of a family share their text.
  const std::string bytes = read_file(test_.file);
  std::string whole =
      (bytes.starts_with(kByteOrderMark) ? std::string(kByteOrderMark) : "") +
      (bytes.find("\r\n") == std::string::npos ? text : replace_all(text, "\n", "\r\n"));
  if (tests.size() != 1 || tests[0].native() == nullptr ||
      words_of(*tests[0].native()) != words_of(code_with(edits)) || valid_utf8(bytes) != bytes ||
      decode_text(bytes) != *test_.text)
    throw Error("its layout would not hold them");
  return whole;
}

std::map<std::string, std::string> Documents::files_with(const std::vector<Edits>& edits) const {
  std::map<std::string, std::string> files;
  for (size_t i = 0; i < editable_; ++i) {
    if (!edits[i].empty()) files[shown_name(own_files_[i])] = edited(texts_[i].text(), edits[i]);
  }
  if (std::string text = test_with(edits); !text.empty())
    files[shown_name(whole_path(test_.file))] = std::move(text);
  return files;
}

Copy Documents::copy_with(const std::vector<Edits>& edits, const std::string& header) const {
  Copy copy{std::make_shared<TemporaryFolder>(), test_};
  const Path& root = copy.folder->path();
  const Path home = whole_path(test_.file).parent_path();
  copy.test.file = root / whole_path(test_.file).relative_path();
  make_folders(root / home.relative_path());
  for (size_t i = 0; i < own_files_.size(); ++i) {
    std::string text =
        i < editable_ ? edited(texts_[i].text(), edits[i]) : read_file(own_files_[i]);
    remove_prefix(text, kByteOrderMark);
    const Path file = root / own_files_[i].relative_path();
    make_folders(file.parent_path());
    // What is said of a line then names the user's own file.
    Test original;
    original.file = file == copy.test.file ? file : own_files_[i];
    write_file(file, line_marker(original, {1}) + text);
  }
  NativeCode code = code_with(edits);
  code.flags = moved_flags(absolute_flags(code.flags, test_.is_program() ? "." : home), root);
  for (SourceLine& include : code.includes) {
    if (const Path file = root / Path(include.text).relative_path();
        include.text[0] == '/' && exists(file))
      include.text = file;
  }
  if (!header.empty()) {
    write_file(root / "fenceline_marks.h", header);
    code.flags.insert(code.flags.begin(), {"-include", root / "fenceline_marks.h"});
  }
  copy.test.kind = std::make_shared<NativeCode>(std::move(code));
  return copy;
}

}  // namespace fenceline::orders
