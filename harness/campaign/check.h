// Asks models about a test, and compares their answers with what it expects.
#pragma once

#include "campaign/campaign.h"
#include "campaign/selection.h"
#include "results/checked.h"

namespace fenceline {

struct CheckRequest {
  std::string model;  // empty for each test's own
  bool explains = false;
};

// One for each test, in order. An unknown model throws.
std::vector<Checked> check_campaign(const Campaign& campaign, const CheckRequest& request);

}  // namespace fenceline
