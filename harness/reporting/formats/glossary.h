// What the field's words mean, for those who meet them for the first time.
#pragma once

#include <set>

#include "reporting/formats/style.h"
#include "reporting/results/checked.h"
#include "reporting/results/standing.h"

namespace fenceline {

const std::vector<Term>& glossary_terms();

// The keys of the terms that are needed to read about something.
using Jargon = std::set<std::string>;

Jargon jargon_of(const Checked& checked);
// Of its histogram.
Jargon jargon_of(const TestResult& result);
// Of their summary.
Jargon jargon_of(const std::vector<TestResult>& results);

class Glossary {
 public:
  // The meanings of those that have not been explained yet.
  std::string explain(const Jargon& jargon, const Style& style);

 private:
  Jargon explained_;
};

}  // namespace fenceline
