#include "commands/advise/advise.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/parallel.h"
#include "checker/model_choice.h"
#include "checker/search/explain.h"
#include "commands/advise/expectations.h"
#include "commands/advise/own_text.h"
#include "commands/advise/prices.h"
#include "commands/advise/timing.h"
#include "commands/campaign/prepare.h"
#include "frontend/common/table_reader.h"
#include "frontend/yaml/yaml_test.h"
#include "ir/arch.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

constexpr size_t kMostFinalists = 8;
constexpr double kUsualAdviceSeconds = 60;
constexpr double kShareOfOneQuestion = 0.2;

class Adviser {
 public:
  Adviser(const Test& test, const Selection& selection, const AdviceRequest& request,
          Advice& advice)
      : test_(test),
        selection_(selection),
        request_(request),
        advice_(advice),
        seconds_(selection.time_limit.value_or(kUsualAdviceSeconds)),
        unroll_(selection.unroll) {}

  void run() {
    const ModelChoice choice =
        choose_model(test_, request_.model, selection_.arch, selection_.features);
    if (!choice.refusal.empty()) throw Error(choice.refusal);
    model_ = choice.model;
    advice_.model = model_->name;
    advice_.arch = choice.arch;
    weigh();
    own_ = own_text_of(test_, {choice.arch.has_value(), is_lopsided()});
    advice_.text = *own_.test.text;
    advice_.first_line = own_.first_line;
    advice_.why_copied = own_.why_copied;
    for (const Site& site : own_.sites) written_.push_back(site.written);
    const model::Inquiry now = inquire(written_, nullptr);
    if (now.flaw) {
      advice_.flaw = in_file(*now.flaw, own_.first_line);
      if (is_incurable()) return;
    }
    const Prices prices = prices_of(own_.sites, weights_, pricing());
    // If even the strongest choices leave a loop unfinished, all do.
    const model::Inquiry strongest = now.flaw ? inquire(strongest_of(prices), nullptr) : now;
    if (strongest.gap && strongest.gap->is_loop()) {
      if (!now.flaw) return say_why_unsure(*strongest.gap);
      advice_.gap = strongest.gap;
      unroll_ = now.rounds;
    }
    const Oracle oracle = [&](const Choices& choices, const model::Script* script) {
      model::Inquiry inquiry = inquire(choices, script);
      if (advice_.gap && inquiry.gap && inquiry.gap->is_loop()) inquiry.gap.reset();
      return inquiry;
    };
    // An execution that was not explored may need any of the orders that are written.
    const Choices least = advice_.gap ? written_ : Choices(written_.size());
    const Cheapest found =
        find_cheapest(own_.sites, prices, oracle, least, kMostFinalists, seconds_);
    if (found.fixes.empty()) return say_why_none(found);
    const Choices best = rank(found, prices);
    explain_changes(best);
    if (is_here() && advice_.flaw) run_before_and_after(best);
  }

 private:
  void weigh() {
    weights_ = request_.weights.empty() ? test_.weights : parse_weights(request_.weights, test_);
    weights_.resize(test_.threads.size(), 1);
    const double most = *std::ranges::max_element(weights_);
    for (double& weight : weights_) weight /= most;
  }

  [[nodiscard]] bool is_lopsided() const {
    return *std::ranges::min_element(weights_) < 1 || test_.has_order(Order::kHeavy);
  }

  [[nodiscard]] bool is_here() const {
    return request_.measures && !request_.costs && !here().emulated &&
           (!advice_.arch || advice_.arch == host_arch());
  }

  [[nodiscard]] Target here() const {
    const bool is_own = !advice_.arch || advice_.arch == host_arch();
    return make_target({}, is_own ? selection_.features : std::nullopt);
  }

  [[nodiscard]] Pricing pricing() const {
    Pricing pricing{.stored = request_.costs ? &*request_.costs : nullptr};
    const std::optional<Arch> arch = is_here()        ? host_arch()
                                     : request_.costs ? request_.costs_arch
                                                      : advice_.arch;
    if (request_.costs && advice_.arch.has_value() && arch != advice_.arch)
      throw Error("--costs is of " + name_of(arch) + ", not of " + name_of(advice_.arch));
    if (!arch) return pricing;
    pricing.table = &table_for(*arch);
    if (is_here()) pricing.features = here().features;
    if (test_.linux_kernel) pricing.features.insert("linux");
    return pricing;
  }

  [[nodiscard]] Edits edits_for(const Choices& choices) const {
    Edits edits;
    for (size_t site = 0; site < choices.size(); ++site) {
      const Edits& own = own_.sites[site].choices[choices[site]].edits;
      edits.insert(edits.end(), own.begin(), own.end());
    }
    return edits;
  }

  // What is judged is the very text that the user will get.
  [[nodiscard]] Test with(const Choices& choices) const {
    return reread(own_.test, edited(*own_.test.text, edits_for(choices)));
  }

  [[nodiscard]] model::Inquiry inquire(const Choices& choices, const model::Script* script) const {
    const Test test = with(choices);
    std::optional<Lowered> code;
    if (advice_.arch) {
      const Target target = make_target(advice_.arch, selection_.features.value_or(Strings{}));
      code = lower(test, *target.table, target.features);
    }
    return model::find_flaw(model::decode(test, code ? &*code : nullptr, model_->dialect()),
                            *model_, effort(), script);
  }

  [[nodiscard]] model::Effort effort() const {
    return {kShareOfOneQuestion * seconds_, usable_threads(), unroll_};
  }

  // The checker counts lines from the start of the test's own text, which is at `first_line`.
  [[nodiscard]] Advice::Flaw in_file(const model::Flaw& flaw, int first_line) const {
    if (!flaw.finding) return test_.question.spell(flaw.state);
    Finding finding = *flaw.finding;
    const auto shift = [&](Position& where) { where.line += where.line > 0 ? first_line - 1 : 0; };
    shift(finding.culprit.where);
    shift(finding.related);
    for (EventView& event : finding.events) shift(event.where);
    return finding;
  }

  bool is_incurable() {
    const model::Model& sequential = model::model_named(kSequentialModel);
    const model::Decoded decoded = model::decode(test_, nullptr);
    const model::Inquiry inquiry = model::find_flaw(decoded, sequential, effort());
    if (!inquiry.flaw) return false;
    advice_.flaw = in_file(*inquiry.flaw, 1);
    advice_.reason =
        "it happens when the threads simply interleave, so no order or fence can cure it";
    advice_.is_proved = true;
    advice_.interleaving =
        model::execution_of(*decoded.subject, sequential, inquiry.flaw->script, inquiry.rounds);
    return true;
  }

  void say_why_unsure(const Unknown& gap) {
    advice_.gap = gap;
    advice_.reason = "nothing wrong was found, but nothing can be weakened either";
  }

  void say_why_none(const Cheapest& found) {
    advice_.is_proved = found.has_all && !advice_.gap;
    if (found.has_all) {
      advice_.incurable = in_file(*found.flaw, own_.first_line);
      return;
    }
    throw Error(
        test_.name + ": there is no advice, because " +
        (found.unknown ? describe(*found.unknown) : "the time ran out; raise --time-limit"));
  }

  [[nodiscard]] Advice::Fix fix_of(const Choices& choices, double cost) const {
    const Test mended = with(choices);
    Advice::Fix fix{{}, cost, *mended.text};
    for (size_t i = 0; i < choices.size(); ++i) {
      const Site& site = own_.sites[i];
      if (choices[i] != site.written)
        fix.changes.push_back(
            {site.thread, site.where.line + own_.first_line - 1,
             site.change_to(choices[i], own_.test.is_from_herd && test_.linux_kernel)});
    }
    if (fix.changes.empty() || advice_.gap) return fix;
    const std::optional<std::string> text = with_true_expectations(mended, effort());
    fix.passes_check = text.has_value();
    fix.drops_expectations = text && *text != fix.text;
    fix.text = text.value_or(fix.text);
    return fix;
  }

  // Of the finalists, and last of the test as it is.
  std::vector<double> costs_of(std::vector<Choices> forms, const Prices& prices) {
    forms.push_back(written_);
    std::vector<Test> tests;
    std::vector<double> costs;
    for (const Choices& choices : forms) {
      if (is_here()) tests.push_back(with(choices));
      costs.push_back(price_of(choices, prices));
    }
    advice_.pricing = request_.costs ? Advice::Pricing::kStored : Advice::Pricing::kStated;
    const auto times = is_here() ? time_threads(tests, here()) : std::vector<std::vector<double>>{};
    for (size_t i = 0; i < times.size(); ++i) {
      advice_.pricing = Advice::Pricing::kMeasured;
      costs[i] = std::inner_product(weights_.begin(), weights_.end(), times[i].begin(), 0.0);
    }
    return costs;
  }

  Choices rank(const Cheapest& found, const Prices& prices) {
    const std::vector<double> costs = costs_of(found.fixes, prices);
    std::vector<size_t> order(found.fixes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](size_t a, size_t b) { return costs[a] < costs[b]; });
    for (const size_t index : order)
      advice_.fixes.push_back(fix_of(found.fixes[index], costs[index]));
    advice_.cost = costs.back();
    const bool is_measured = advice_.pricing == Advice::Pricing::kMeasured;
    advice_.is_proved = !advice_.gap && (is_measured ? found.has_all : found.is_first_proved);
    if (advice_.gap) {
      advice_.reason = "the search is incomplete";
    } else if (!found.is_first_proved) {
      advice_.reason = found.unknown
                           ? "some choices had no verdict, because " + describe(*found.unknown)
                           : "the time ran out; raise --time-limit";
    } else if (!advice_.is_proved) {
      advice_.reason =
          fmt::format("only the {} with the lowest stated prices were timed", order.size());
    }
    advice_.diff = short_diff(advice_.text, advice_.fixes[0].text, own_.first_line);
    return found.fixes[order[0]];
  }

  void explain_changes(const Choices& best) {
    auto change = advice_.fixes[0].changes.begin();
    for (size_t i = 0; i < best.size(); ++i) {
      const Site& site = own_.sites[i];
      if (best[i] == site.written) continue;
      Choices undone = best;
      undone[i] = site.written;
      const bool adds = !site.choices[best[i]].is_at_most(site.choices[site.written]);
      const model::Inquiry inquiry = adds ? inquire(undone, nullptr) : model::Inquiry{};
      if (inquiry.flaw) change->without = in_file(*inquiry.flaw, own_.first_line);
      ++change;
    }
  }

  [[nodiscard]] std::optional<Advice::Sighting> sighting(const Choices& choices,
                                                         bool must_show) const {
    const Target target = here();
    const Test test = with(choices);
    const Prepared prepared = prepare({test.name, test.file, test}, target);
    const auto is_flaw = [&](const runtime::StateCount& row) {
      const Quantifier quantifier = test.question.quantifier;
      return row.fails_assert || (quantifier != Quantifier::kNone &&
                                  row.positive != (quantifier == Quantifier::kForall));
    };
    if (prepared.result.status != Status::kOk ||
        (must_show && std::ranges::none_of(prepared.result.allowed, is_flaw)))
      return std::nullopt;
    const runtime::Report report =
        run_in_worker(worker_command(target), prepared, {.seconds = 0.3});
    Advice::Sighting result{report.tally.iterations};
    for (const runtime::StateCount& row : report.tally.states)
      result.seen += is_flaw(row) ? row.count : 0;
    return report.failure.empty() && (result.seen > 0 || !must_show) ? std::optional(result)
                                                                     : std::nullopt;
  }

  void run_before_and_after(const Choices& best) {
    advice_.before = sighting(written_, true);
    if (advice_.before) advice_.after = sighting(best, false);
  }

  const Test& test_;
  const Selection& selection_;
  const AdviceRequest& request_;
  Advice& advice_;
  double seconds_;
  std::optional<int> unroll_;
  const model::Model* model_ = nullptr;
  std::vector<double> weights_;
  OwnText own_;
  Choices written_;
};

}  // namespace

void advise_on_portable(const Test& test, const Selection& selection, const AdviceRequest& request,
                        Advice& advice) {
  Adviser(test, selection, request, advice).run();
}

}  // namespace fenceline
