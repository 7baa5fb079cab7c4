// Builds the tree of yaml.h from yaml-cpp's events, and explains YAML's traps.
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <utility>

#include "base/limits.h"
#include "frontend/text/yaml.h"

namespace fenceline {
namespace {

// Quotes pasted from a paper are not quotes to YAML.
SourceText without_curly_quotes(SourceText text) {
  const std::string_view view = text.text();
  for (const auto& [open, close] : {std::pair{"“", "”"}, std::pair{"‘", "’"}}) {
    if (view.starts_with(open) && view.find(close) == view.size() - 3) {
      return text.slice(3, view.size() - 3);
    }
  }
  return text;
}

class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const SourceText& file) : file_(file) {}

  std::vector<Yaml> take_documents() { return std::move(documents_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override { anchors_.clear(); }
  void OnDocumentEnd() override {}
  void OnAnchor(const YAML::Mark& /*mark*/, const std::string& name) override { anchor_ = name; }

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (anchor != 0) {
      throw Error(place(mark), "YAML reads &" + anchor_ + " as an anchor; write \"&" + anchor_ +
                                   "\" in quotes for the address");
    }
    if (file_.text().compare(offset(mark), 1, "~") == 0) {
      throw Error(place(mark), "YAML reads a lone ~ as nothing; put it in quotes or remove it");
    }
    // An empty value has no place of its own: yaml-cpp gives that of whatever follows.
    const bool has_key = !open_.empty() && open_.back().key;
    add({.where = has_key ? open_.back().key->where() : place(mark)}, anchor, Size{1, 0});
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!anchors_.contains(anchor)) throw Error(place(mark), "an alias inside its own anchor");
    const auto& [node, size] = anchors_.at(anchor);
    spend(size, place(mark));
    add(node, 0, size);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    if (file_.text().compare(offset(mark), 1, "!") == 0 && !tag.starts_with("tag:yaml.org")) {
      throw Error(place(mark), "YAML reads a leading ! as a tag; put the text in quotes");
    }
    const Size size{1, value.size()};
    spend(size, place(mark));
    size_t end = offset(mark);
    Yaml node{Yaml::Kind::kScalar, place(mark), without_curly_quotes(locate(value, end))};
    const std::string& raw = file_.text();
    const size_t hash = raw.find_first_not_of(" \t", end);
    if (tag == "?" && hash < raw.size() && raw[hash] == '#')
      node.comment = file_.slice(hash, raw.find('\n', hash));
    add(std::move(node), anchor, size);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Yaml::Kind::kList, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Yaml::Kind::kMap, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Size {
    size_t nodes = 0;
    size_t bytes = 0;
    int depth = 0;
  };
  struct Open {
    Yaml node;
    YAML::anchor_t anchor = 0;
    Size size{1, 0};
    std::optional<SourceText> key{};
    std::set<std::string> keys{};
  };

  [[nodiscard]] size_t offset(const YAML::Mark& mark) const {
    return std::min<size_t>(mark.pos, file_.size());
  }
  [[nodiscard]] Position place(const YAML::Mark& mark) const { return file_.where(offset(mark)); }

  // Folding, indentation and quoting only drop characters or change white space, so the others
  // can be found in the file in order. Leaves `at` after the last.
  [[nodiscard]] SourceText locate(const std::string& value, size_t& at) const {
    constexpr size_t kLongestEscape = 12;
    const std::string& raw = file_.text();
    SourceText text("", file_.where(at));
    // Programs write text in quotes, with its line breaks spelt out, and fold it wherever it is
    // long.
    const bool is_quoted = raw[at] == '"' || raw[at] == '\'';
    const bool marks_folds = !is_quoted || value.find('\n') == std::string::npos;
    if (raw[at] == '|' || raw[at] == '>') at = std::min(raw.find('\n', at), raw.size());
    for (const char c : value) {
      if (is_space(c)) {
        const bool follows_text = !text.empty() && !is_space(text.text().back());
        const size_t next = follows_text ? raw.find_first_not_of(" \t", at) : raw.size();
        const bool is_fold = marks_folds && c == ' ' && next < raw.size() && raw[next] == '\n';
        text.append(is_fold ? kFold : c, file_.where(at));
        continue;
      }
      while (at < raw.size() && is_space(raw[at])) ++at;
      const size_t skip = std::string_view(raw).substr(at, kLongestEscape).find(c);
      if (skip != std::string_view::npos) at += skip + 1;
      text.append(c, file_.where(at - 1));
    }
    return text;
  }

  void spend(Size size, Position where) {
    spent_.nodes += size.nodes;
    spent_.bytes += size.bytes;
    if (spent_.nodes > limits::kYamlNodes || spent_.bytes > 4 * limits::kFileBytes) {
      throw Error(where, "with its aliases expanded, the file is over the limit of " +
                             std::to_string(limits::kYamlNodes) + " values or 4 MiB; split it");
    }
    if (static_cast<int>(open_.size()) + size.depth >= limits::kNesting) {
      throw Error(where, "nested more than " + std::to_string(limits::kNesting) + " deep");
    }
  }

  void open(Yaml::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    spend({1, 0}, place(mark));
    open_.push_back({{kind, place(mark)}, anchor});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    add(std::move(done.node), done.anchor, done.size);
  }

  void add(Yaml node, YAML::anchor_t anchor, Size size) {
    if (anchor != 0) {
      spend(size, node.where);
      anchors_.insert_or_assign(anchor, std::pair{node, size});
    }
    if (open_.empty()) {
      // On a stray comma yaml-cpp reports empty documents for ever.
      spend({1, 0}, node.where);
      if (!node.is_null()) documents_.push_back(std::move(node));
      return;
    }
    Open& parent = open_.back();
    parent.size = {parent.size.nodes + size.nodes, parent.size.bytes + size.bytes,
                   std::max(parent.size.depth, size.depth + 1)};
    if (parent.node.is_list()) {
      parent.node.list.push_back(std::move(node));
    } else if (parent.key) {
      parent.node.map.push_back({*std::exchange(parent.key, {}), std::move(node)});
    } else {
      parent.key = node.source().trimmed();
      if (!parent.keys.insert(parent.key->text()).second) {
        throw Error(node.where, "the key '" + node.text() + "' is repeated; keep one");
      }
    }
  }

  const SourceText& file_;
  std::vector<Yaml> documents_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, std::pair<Yaml, Size>> anchors_;
  std::string anchor_;
  Size spent_;
};

// A tab after a block's own indentation is legal, so those count only on the line that failed.
void reject_tab_indentation(const SourceText& file, int failed_line) {
  int number = 0;
  for (const std::string& line : split(file.text(), '\n')) {
    ++number;
    const size_t start = line.find_first_not_of(" \t");
    const size_t tab = line.find('\t');
    if (start == std::string::npos || tab > start || line[start] == '#') continue;
    if (tab == 0 || number == failed_line) {
      throw Error({number, static_cast<int>(tab) + 1},
                  "a tab in the indentation, which YAML does not allow; indent with spaces");
    }
  }
}

std::string advice_for(const std::string& complaint) {
  if (complaint == YAML::ErrorMsg::UNKNOWN_ANCHOR) return "put text that starts with * in quotes";
  if (complaint.starts_with(YAML::ErrorMsg::INVALID_ESCAPE) ||
      complaint == YAML::ErrorMsg::INVALID_HEX) {
    return "a backslash is special in double quotes, so use single ones";
  }
  if (complaint == YAML::ErrorMsg::MAP_VALUE) {
    return "check the indentation, and put text that has a colon and a space in quotes";
  }
  return "check the indentation, brackets and quotes here and on the line before";
}

}  // namespace

std::vector<Yaml> parse_yaml_documents(const std::string& text) {
  const SourceText file(text);
  reject_tab_indentation(file, 0);
  std::istringstream stream(text);
  TreeBuilder builder(file);
  try {
    for (YAML::Parser parser(stream); parser.HandleNextDocument(builder);) {
    }
  } catch (const YAML::Exception& problem) {
    const Position where = file.where(problem.mark.pos);
    reject_tab_indentation(file, where.line);
    throw Error(where, "not valid YAML (" + problem.msg + "); " + advice_for(problem.msg));
  }
  return builder.take_documents();
}

}  // namespace fenceline
