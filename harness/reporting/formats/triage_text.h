// A triage as text: its summary, and the README that goes to a vendor.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/triage.h"

namespace fenceline {

std::string triage_text(const Triage& triage, const Style& style);

// Markdown, for a reader who has never heard of Fenceline.
std::string readme_text(const Cause& cause);

// The opening comment of repro.c.
std::string repro_preface(const Cause& cause);

}  // namespace fenceline
