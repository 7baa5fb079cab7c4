#include "commands/advise/code/code_advice.h"

#include <fmt/format.h>

#include "codegen/compile/inputs.h"
#include "commands/advise/code/code_sites.h"
#include "commands/advise/code/code_timing.h"
#include "commands/advise/code/trials.h"
#include "commands/advise/prices.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/scenario_text.h"
#include "runtime/engine/clock.h"

namespace fenceline::orders {
namespace {

// Of the time limit: for one search, and for larger scenarios than a structure must pass. The
// second is as in `check`, which should then find nothing new.
constexpr double kShareOfOneSearch = 0.4;
constexpr double kShareForLarger = 0.25;

// The marked copy does not build, or does not do what the code does.
struct MarksInterfere {
  std::string why;
};

// One attempt, with one way of marking the code.
class CodeAdviser {
 public:
  CodeAdviser(const Test& test, const Documents& documents, const Selection& selection,
              const AdviceRequest& request, Reach reach, Advice& advice)
      : test_(test),
        documents_(documents),
        selection_(selection),
        request_(request),
        advice_(advice),
        found_(find_slots(documents.texts(), test.native()->is_cpp,
                          beside(test.native()->flags, ""), reach)) {}

  void run() {
    const Copy copy = documents_.copy_with(
        marking_edits(found_, documents_.texts().size(), is_cpp()), marks_header());
    build(copy, marked_);
    const Tried now = marked_->whole({true});
    const Tried strongest = marked_->whole(strongest_trial(found_));
    note_flaw(strongest.flaw ? strongest : now,
              strongest.flaw ? strongest_trial(found_) : OrderTrial{true});
    if (strongest.flaw) return say_incurable(*strongest.flaw);
    advice_.gap = strongest.gap ? strongest.gap : now.gap;
    if (advice_.gap && !advice_.flaw) {
      advice_.reason = "nothing wrong was found, but nothing can be weakened either";
      return;
    }
    std::set<SlotUse> uses = strongest.uses;
    uses.insert(now.uses.begin(), now.uses.end());
    sites_.emplace(documents_, found_, uses);
    tolerate(now.flaw ? strongest.uses : uses);
    search();
  }

 private:
  [[nodiscard]] bool is_cpp() const { return test_.native()->is_cpp; }
  [[nodiscard]] double seconds() const {
    return selection_.time_limit.value_or(structure::kUsualSurveySeconds);
  }

  void build(const Copy& copy, std::optional<Trials>& trials) const {
    try {
      trials.emplace(copy.test, selection_, kShareOfOneSearch * seconds());
    } catch (const Error& error) {
      throw MarksInterfere{error.what()};
    }
  }

  void note_flaw(const Tried& tried, const OrderTrial& orders) {
    advice_.flaw = tried.flaw;
    if (!tried.flaw || !tried.wrong) return;
    structure::Examined least = marked_->shrink(*tried.wrong, orders);
    advice_.flaw = least.explored.findings[0];
    advice_.structure = marked_->test().native()->structure;
    advice_.failure = std::move(least.failure);
  }

  void say_incurable(const Advice::Flaw& flaw) {
    if (!Trials(test_, selection_, kShareOfOneSearch * seconds()).whole({}).flaw)
      throw MarksInterfere{"it then has " + describe(flaw)};
    advice_.incurable = flaw;
    advice_.is_proved = true;
  }

  // Load buffering that the code is open to already, or that no order closes, is not held against a
  // fix.
  void tolerate(const std::set<SlotUse>& uses) {
    marked_->tolerated.emplace();
    for (const SlotUse& use : uses) {
      if (!use.may_be_buffered) continue;
      marked_->tolerated->insert(use.slot);
      if (use.slot != SlotUse::kUnmarked)
        advice_.open_reads.push_back(sites_->position_of(use.slot));
    }
  }

  [[nodiscard]] std::vector<Edits> edits_for(const Choices& choices) const {
    return respelling_edits(found_, documents_.texts(), is_cpp(),
                            sites_->respelling_of(choices, !advice_.flaw));
  }

  Tried try_witnesses(const OrderTrial& orders) {
    for (const Witness& witness : witnesses_) {
      Tried tried = marked_->again(witness, orders);
      if (tried.is_wrong()) return tried;
    }
    return {};
  }

  // What passes on the marked copy is then built as the user will have it, and checked again.
  Tried try_everything(const Choices& choices) {
    Tried tried = try_witnesses(sites_->trial_of(choices));
    if (!tried.is_wrong()) tried = marked_->whole(sites_->trial_of(choices));
    if (tried.is_wrong() || (tried.gap && !advice_.gap)) return tried;
    const Copy copy = documents_.copy_with(edits_for(choices));
    std::optional<Trials> mended;
    build(copy, mended);
    tried = mended->whole({}, advice_.gap ? 0 : kShareForLarger * seconds());
    if (tried.flaw && !marked_->again(tried.witness, sites_->trial_of(choices)).is_wrong())
      throw MarksInterfere{"the mended text then has " + describe(*tried.flaw)};
    if (!tried.flaw) coverage_ = tried.coverage;
    return tried;
  }

  // The search's script for a flaw is only the number of its scenario.
  model::Inquiry inquire(const Choices& choices, const model::Script* script) {
    const Tried tried =
        script == nullptr
            ? try_everything(choices)
            : marked_->again(script->at(0).empty() ? nullptr : witnesses_[script->at(0)[0].value],
                             sites_->trial_of(choices));
    if (!tried.is_wrong()) return {.gap = advice_.gap ? std::nullopt : tried.gap};
    if (tried.flaw) last_flaw_ = tried.flaw;
    model::Flaw flaw{.script = model::Script(1)};
    const auto known = std::ranges::find(witnesses_, tried.witness) - witnesses_.begin();
    if (tried.witness) flaw.script[0].push_back({known});
    if (tried.witness && known == std::ssize(witnesses_)) witnesses_.push_back(tried.witness);
    return {flaw};
  }

  [[nodiscard]] Pricing pricing() const {
    const std::optional<Arch> arch = request_.costs ? request_.costs_arch : selection_.arch;
    return {.table = arch ? &table_for(*arch) : nullptr,
            .stored = request_.costs ? &*request_.costs : nullptr};
  }

  void search() {
    const std::vector<Site>& sites = sites_->sites();
    const Prices prices = prices_of(sites, {1}, pricing());
    // An execution that was not explored may need any of the orders that are written.
    const Choices least = advice_.gap ? sites_->written() : Choices(sites.size());
    const Oracle oracle = std::bind_front(&CodeAdviser::inquire, this);
    const Cheapest cheapest =
        find_cheapest(sites, prices, oracle, least, 1,
                      std::max(seconds() - (runtime::now_seconds() - start_), seconds() / 2));
    if (cheapest.fixes.empty() && cheapest.has_all && last_flaw_) {
      note_flaw(try_witnesses(strongest_trial(found_)), strongest_trial(found_));
      advice_.flaw = advice_.incurable = last_flaw_;
      advice_.is_proved = !advice_.gap;
      return;
    }
    if (cheapest.fixes.empty())
      throw Error(test_.name + ": there is no advice, because " +
                  (cheapest.unknown ? describe(*cheapest.unknown)
                                    : "the time ran out; raise --time-limit"));
    // A larger scenario may have shown that it was wrong after all.
    if (!advice_.flaw) note_flaw(try_witnesses({true}), {true});
    advice_.is_proved = cheapest.is_first_proved && !advice_.gap;
    if (!advice_.is_proved) {
      advice_.reason = advice_.gap ? "the search is incomplete"
                       : cheapest.unknown
                           ? "some choices had no verdict, because " + describe(*cheapest.unknown)
                           : "the time ran out; raise --time-limit";
    }
    if (coverage_) advice_.covered = extent_of(*coverage_);
    advice_.unreached = sites_->unreached();
    record_fix(cheapest.fixes[0]);
    price(cheapest.fixes[0], prices);
  }

  // What goes wrong if the site is one step weaker. A flaw says more than load buffering does.
  void find_need(const Choices& best, size_t index, Advice::Change& order) {
    const Site& site = sites_->sites()[index];
    size_t choice = best[index] - 1;
    while (!site.choices[choice].is_at_most(site.choices[best[index]])) --choice;
    Choices weaker = best;
    weaker[index] = choice;
    const OrderTrial trial = sites_->trial_of(weaker);
    const auto tolerated = std::exchange(marked_->tolerated, std::nullopt);
    Tried tried = try_witnesses(trial);
    if (!tried.is_wrong() && !advice_.gap) tried = marked_->whole(trial);
    marked_->tolerated = tolerated;
    if (!tried.is_wrong()) tried = try_witnesses(trial);
    if (!tried.is_wrong() && !advice_.gap) tried = marked_->whole(trial);
    if (!tried.is_wrong()) return;
    order.without =
        tried.flaw ? *tried.flaw : Advice::LoadBuffering{sites_->position_of(*tried.buffered)};
    order.scenario = tried.scenario;
    order.weaker = orders_text(site, choice);
  }

  void record_fix(const Choices& best) {
    Advice::Fix& fix = advice_.fixes.emplace_back();
    fix.files = documents_.files_with(edits_for(best));
    fix.text = *test_.text;
    for (const auto& [file, text] : fix.files) {
      advice_.originals[file] = read_file(file);
      advice_.patch += unified_diff(file, advice_.originals[file], text);
      if (equivalent(Path(file), Path(test_.file))) fix.text = text;
    }
    fix.passes_check = !advice_.gap;
    for (size_t i = 0; i < best.size(); ++i) {
      const Site& site = sites_->sites()[i];
      Advice::Change order{.line = site.where.line,
                           .what = site.name + ": " + orders_text(site, best[i]),
                           .file = site.where.file != nullptr ? site.where.file : test_.file};
      if (best[i] != 0) find_need(best, i, order);
      if (best[i] != 0) fix.orders.push_back(order);
      order.what = fmt::format("{}: {} -> {}", site.name, orders_text(site, site.written),
                               orders_text(site, best[i]));
      if (best[i] != site.written) fix.changes.push_back(order);
    }
  }

  void price(const Choices& best, const Prices& prices) {
    Advice::Fix& fix = advice_.fixes[0];
    advice_.pricing = request_.costs ? Advice::Pricing::kStored : Advice::Pricing::kStated;
    advice_.cost = price_of(sites_->written(), prices);
    fix.cost = price_of(best, prices);
    if (request_.costs) {
      advice_.timings = {{false, stored_total(sites_->sites(), sites_->written(), *request_.costs),
                          stored_total(sites_->sites(), best, *request_.costs)}};
    } else if (request_.measures && !test_.is_program() && !fix.files.empty() &&
               selection_.arch.value_or(host_arch()) == host_arch() &&
               !make_target({}, {}).emulated) {
      const Copy mended = documents_.copy_with(edits_for(best));
      advice_.timings = time_fix(test_, mended.test, selection_.compiler);
      if (!advice_.timings.empty()) advice_.pricing = Advice::Pricing::kMeasured;
    }
    if (advice_.timings.empty()) return;
    advice_.cost = advice_.timings[0].before.value_or(Estimate{}).value;
    fix.cost = advice_.timings[0].after.value_or(Estimate{}).value;
  }

  const Test& test_;
  const Documents& documents_;
  const Selection& selection_;
  const AdviceRequest& request_;
  Advice& advice_;
  const double start_ = runtime::now_seconds();
  const Slots found_;
  std::optional<Trials> marked_;
  std::optional<CodeSites> sites_;
  std::vector<Witness> witnesses_;
  std::optional<Advice::Flaw> last_flaw_;
  std::optional<ScenarioCoverage> coverage_;  // of the last text that passed
};

// Tries the test's own text with an order in each of its slots.
void require_room(const Test& test, Documents& documents, Advice& advice) {
  const bool is_cpp = test.native()->is_cpp;
  const Slots found = find_slots(documents.texts(), is_cpp, {}, {.follows_origins = false});
  Respelling all;
  for (size_t slot = 0; slot < found.slots.size(); ++slot) all.slots[slot] = Order::kAcquire;
  try {
    (void)documents.files_with(respelling_edits(found, documents.texts(), is_cpp, all));
  } catch (const Error&) {
    documents.leave_test_alone();
    advice.warnings.push_back(Warning{
        {},
        "the orders in the test's own code are left as they are, since its layout would not hold "
        "others; give it a file of its own, with its code in blocks that start with |"}
                                  .in(test.file));
  }
}

}  // namespace

void advise_on_code(const Test& test, const Selection& selection, const AdviceRequest& request,
                    Advice& advice) {
  advice.is_of_code = true;
  advice.model = kSourceModel;
  if (!request.model.empty() && lower_case(request.model) != kSourceModel)
    throw Error(fmt::format("C and C++ get advice under {}; leave out --model", kSourceModel));
  Documents documents(test, SourceProgram(test, selection.compiler).built().inputs, request.edited);
  require_room(test, documents, advice);
  advice.editable = documents.editable_files();
  for (const std::string& file : documents.other_files()) {
    if (!find_slots({CText(read_file(file))}, test.native()->is_cpp, {}, {.follows_origins = false})
             .slots.empty())
      advice.untouched.push_back(file);
  }
  const Advice start = advice;
  std::string why;
  for (const Reach reach : {Reach{true, true}, {true, false}, {false, true}, {false, false}}) {
    try {
      advice = start;
      CodeAdviser(test, documents, selection, request, reach, advice).run();
      if (!reach.has_operators)
        advice.warnings.push_back(
            Warning{{},
                    "accesses that are written as operators are left as they are, since they could "
                    "not be told from the code around them"}
                .in(test.file));
      return;
    } catch (const MarksInterfere& interference) {
      why = interference.why;
    } catch (const Unknown& unknown) {
      advice.gap = unknown;
      advice.reason = "it could not be explored";
      return;
    }
  }
  throw Error(test.name +
              ": there is no advice, because its orders cannot be changed in a copy: " + why);
}

}  // namespace fenceline::orders
