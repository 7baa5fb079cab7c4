#include "checker/cat/tags.h"

#include <unordered_map>

namespace fenceline::model {
namespace {

const Strings& all_tag_names() {
  static const Strings names = words(
      "R W F IW X RMW A Q L NoRet Rcu-lock Rcu-unlock Sync-rcu Srcu-lock Srcu-unlock Sync-srcu "
      "NA RLX CON ACQ REL ACQ_REL SC LOAD_LOAD LOAD_STORE STORE_STORE LIGHT HEAVY FREEZE LK UL "
      "ONCE ACQUIRE RELEASE NORETURN MB Rmb Wmb Barrier Before-atomic After-atomic After-spinlock "
      "After-unlock-lock After-srcu-read-unlock After-ctrl-dep LKR LKW LF RL RU "
      "MFENCE LFENCE SFENCE NT SYNC LWSYNC ISYNC EIEIO ISB "
      "DMB.SY DMB.LD DMB.ST DMB.ISH DMB.ISHLD DMB.ISHST DMB.OSH DMB.OSHLD DMB.OSHST "
      "DSB.SY DSB.LD DSB.ST DSB.ISH DSB.ISHLD DSB.ISHST DSB.OSH DSB.OSHLD DSB.OSHST "
      "FENCE.R.R FENCE.R.W FENCE.R.RW FENCE.W.R FENCE.W.W FENCE.W.RW FENCE.RW.R FENCE.RW.W "
      "FENCE.RW.RW FENCE.TSO");
  return names;
}

}  // namespace

Tags tag_named(std::string_view name) {
  static const auto by_name = [] {
    std::unordered_map<std::string_view, Tags> all;
    for (const std::string& each : all_tag_names()) all.emplace(each, Tags{1} << all.size());
    return all;
  }();
  const auto found = by_name.find(name);
  return found == by_name.end() ? 0 : found->second;
}

Strings tag_names(Tags tags) {
  Strings names;
  for (size_t i = 0; i < all_tag_names().size(); ++i) {
    if ((tags >> i & 1U) != 0) names.push_back(all_tag_names()[i]);
  }
  return names;
}

Tags language_tags() { return tag_named("MFENCE") - tag::kPlain; }

Tags kernel_tags() { return tag_named("MFENCE") - tag_named("ONCE"); }

}  // namespace fenceline::model
