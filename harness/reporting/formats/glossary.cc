#include "reporting/formats/glossary.h"

#include <algorithm>

namespace fenceline {

const std::vector<Term>& glossary_terms() {
  static const std::vector<Term> terms = {
      {"star", "*", "marks a state that meets the test's condition."},
      {"SC", "SC",
       "is sequentially consistent: some interleaving of the threads gives that state."},
      {"weak", "weak", "means that no interleaving gives that state, but the model allows it."},
      {"unseen", "not seen",
       "is evidence, not proof. Iterations are not independent, so other conditions may still show "
       "it."},
      {"po", "po", "is program order: the same thread does the second after the first."},
      {"rf", "rf", "is reads-from: the read takes its value from that write."},
      {"co", "co", "is coherence order: the second write overwrites the first."},
      {"fr", "fr", "is from-read: the read takes an older value than that write's."},
      {"suffix", "e, i",
       "after rf, co or fr say that it joins two threads (external) or stays in one (internal)."},
      {"arrow", "any other arrow",
       "is named after the relation in the model's .cat file that orders the two."},
      {"triangular-race", "triangular race",
       "is a load that can pass its thread's earlier store while another thread writes what it "
       "loads. On x86, only a program with one can be weak."},
  };
  return terms;
}

Jargon jargon_of(const Checked& checked) {
  Jargon jargon;
  for (const runtime::StateCount& row : checked.states) {
    if (row.positive && !row.state.empty() && checked.quantifier != Quantifier::kNone)
      jargon.insert("star");
  }
  for (const Flag& flag : checked.flags) jargon.insert(flag.name);
  for (const Exhibit& exhibit : checked.explanation) {
    for (const Edge& edge : exhibit.cycle) {
      const std::string head = split(edge.name, '-')[0];  // as in po-loc
      const bool has_suffix = contains(words("rfe rfi coe coi fre fri"), head);
      const bool is_basic = has_suffix || contains(words("po rf co fr"), head);
      if (is_basic) jargon.insert(head.substr(0, 2));
      if (has_suffix) jargon.insert("suffix");
      if (!is_basic || head != edge.name) jargon.insert("arrow");
    }
  }
  return jargon;
}

Jargon jargon_of(const TestResult& result) {
  Jargon jargon;
  if (result.report.tally.iterations == 0) return jargon;
  for (const auto& rows : {result.report.tally.states, result.allowed}) {
    for (const runtime::StateCount& row : rows) {
      if (row.verdict == runtime::Verdict::kSequential) jargon.insert("SC");
      if (row.verdict == runtime::Verdict::kWeak) jargon.insert("weak");
    }
  }
  if (result.quantifier == Quantifier::kNone) return jargon;
  jargon.insert("star");
  const uint64_t none = result.quantifier == Quantifier::kForall ? result.counted() : 0;
  if (result.counted() > 0 && result.report.tally.positive == none) jargon.insert("unseen");
  return jargon;
}

Jargon jargon_of(const std::vector<TestResult>& results) {
  const auto is_unseen = [](const TestResult& each) {
    return standing_of(each) == Standing::kAllowed || standing_of(each) == Standing::kUnjudged;
  };
  return std::ranges::any_of(results, is_unseen) ? Jargon{"unseen"} : Jargon{};
}

std::string Glossary::explain(const Jargon& jargon, const Style& style) {
  std::string notes;
  for (const Term& term : glossary_terms()) {
    if (jargon.contains(term.key) && explained_.insert(term.key).second)
      notes += style.faint(std::string("  \"") + term.words + "\" " + term.meaning) + "\n";
  }
  return notes;
}

}  // namespace fenceline
