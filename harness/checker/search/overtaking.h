// Which later writes of a thread the model may let pass one of its reads.
#pragma once

#include "checker/search/program.h"
#include "checker/search/traits.h"

namespace fenceline::model {

// The locations of the writes that, on some path from the step `read`, nothing ties to it. Load
// buffering among that many threads needs such a write.
LocationBits overtaking_writes(const Subject& subject, const Program& program, size_t read,
                               Traits& traits, int threads);

// Each way from that read to a write that may follow it, with the locations that it may write.
using Links = std::map<Traits::Link, LocationBits>;
Links links_from(const Subject& subject, const Program& program, size_t read);

}  // namespace fenceline::model
