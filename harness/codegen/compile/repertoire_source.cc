#include "codegen/compile/repertoire_source.h"

#include <fmt/format.h>

namespace fenceline {
namespace {

constexpr uint64_t kKeyFactor = 0x9E3779B97F4A7C15;

// The threads keep in step only while they repeat the same calls, so a scenario lasts for many
// iterations. The count starts anywhere, since a test with globals has it reset each time.
constexpr const char* kPlaying = R"(
#include <time.h>
static __thread uint64_t fenceline_count;
static int fenceline_next_scenario(void) {
  if (fenceline_count == 0) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    fenceline_count = (uint64_t)now.tv_nsec << 8 | 1;
  }
  return (int)((fenceline_count++ >> 7) * 2654435761u % FENCELINE_SCENARIOS);
}
static inline void fenceline_play(void *at, int scenario, int part, int64_t *out, int step) {
  const int *first = fenceline_parts + scenario * (FENCELINE_THREADS + 2) + part;
  for (int i = first[0]; i < first[1]; i++, out += step)
    fenceline_call(at, fenceline_calls[2 * i], fenceline_calls[2 * i + 1], out);
}
static inline uint64_t fenceline_mix(uint64_t hash, int64_t word) {
  hash = (hash ^ (uint64_t)word) * FENCELINE_FACTOR;
  return hash ^ hash >> 32;
}
static int fenceline_judge(fenceline_state *state, int64_t *shown) {
  const int scenario = state->fenceline_scenario;
  const int *parts = fenceline_parts + scenario * (FENCELINE_THREADS + 2);
  int64_t last[FENCELINE_LAST * FENCELINE_WIDTH], values[FENCELINE_WORDS], all[FENCELINE_WORDS];
  int known = 0, count = 0, is_over = 0;
  uint64_t hash = fenceline_mix(1, scenario);
  fenceline_play(state, scenario, FENCELINE_THREADS + 1, last, FENCELINE_WIDTH);
  for (int part = 1; part <= FENCELINE_THREADS + 1; part++) {
    const int is_last = part > FENCELINE_THREADS;
    const int64_t *r = is_last ? last : state->fenceline_results[part - 1];
    for (int i = parts[part]; i < parts[part + 1]; i++, r += FENCELINE_WIDTH) {
      const int operation = fenceline_calls[2 * i], is_excused = fenceline_excuses(operation, r);
      is_over |= is_last && is_excused;
      if (is_excused && !is_over) hash = fenceline_mix(hash, INT64_MIN);
      for (int k = 0; k < fenceline_widths[operation]; k++) {
        int64_t word = all[count++] = r[k];
        if (is_excused || is_over) continue;
        if (fenceline_anonymous[operation] >> k & 1 && word > 0 && word <= fenceline_values[scenario]) {
          int place = 0;
          while (place < known && values[place] != word) place++;
          if (place == known) values[known++] = word;
          word = INT64_MIN + 1 + place;
        }
        hash = fenceline_mix(hash, word);
      }
    }
  }
  const uint64_t *found = fenceline_allowed;
  for (unsigned long size = sizeof fenceline_allowed / 8; size > 1; size -= size / 2)
    found += found[size / 2] <= hash ? size / 2 : 0;
  if (*found == hash) return 0;
  for (int i = 0; i < count && i < FENCELINE_SHOWN; i++) shown[i] = all[i];
  return scenario + 1;
}
)";

std::string c_formula(const Formula& formula) {
  using enum Formula::Kind;
  Strings parts;
  for (const Formula& operand : formula.operands) parts.push_back(c_formula(operand));
  if (formula.kind == kTrue || formula.kind == kFalse) return formula.kind == kTrue ? "1" : "0";
  if (formula.kind == kNot) return "!" + parts[0];
  if (!formula.is_comparison())
    return "(" + join(parts, formula.kind == kAnd ? " && " : " || ") + ")";
  return fmt::format(
      "(r[{}] {} {})", formula.observable,
      formula.comparison == Formula::Comparison::kEqual ? "==" : name_of(formula.comparison),
      formula.kind == kWithOther
          ? fmt::format("r[{}]", formula.other)
          : fmt::format("(int64_t){}ull", static_cast<uint64_t>(formula.value.number)));
}

std::string operation_tables(const Structure& structure) {
  std::string calls;
  std::string excuses;
  std::string widths;
  std::string anonymous;
  for (size_t i = 0; i < structure.operations.size(); ++i) {
    const Structure::Operation& each = structure.operations[i];
    calls += fmt::format("if (operation == {0}) {1}{0}(at, value, out);\n", i, kOperationPrefix);
    if (each.may_fail)
      excuses +=
          fmt::format("if (operation == {}) return {};\n", i, c_formula(each.may_fail->condition));
    widths += fmt::format("{},", each.registers.size());
    unsigned bits = 0;
    for (size_t k = 0; k < each.registers.size(); ++k)
      bits |= structure.repertoire->is_anonymous[i][k] ? 1U << k : 0;
    anonymous += fmt::format("{},", bits);
  }
  return fmt::format(
      "static inline void fenceline_call(void *at, int operation, long value, int64_t *out) "
      "{{\n{}}}\n"
      "static inline int fenceline_excuses(int operation, const int64_t *r) {{\n{}return 0; }}\n"
      "static const int fenceline_widths[] = {{{}}}, fenceline_anonymous[] = {{{}}};\n",
      calls, excuses, widths, anonymous);
}

// A scenario has a part for `before`, one for each of the test's threads, and one for `after`.
std::string scenario_tables(const Repertoire& repertoire, size_t threads) {
  std::string calls;
  std::string parts = "0,";
  std::string values;
  std::string allowed;
  size_t count = 0;
  for (const Scenario& scenario : repertoire.scenarios) {
    std::vector<Invocations> all = scenario.threads;
    all.resize(threads);
    all.insert(all.begin(), scenario.before);
    all.push_back(scenario.after);
    int most = 0;
    for (const Invocations& part : all) {
      for (const auto& [operation, value] : part) {
        calls += fmt::format("{},{},", operation, value);
        most = std::max(most, value);
      }
      parts += fmt::format("{},", count += part.size());
    }
    values += fmt::format("{},", most);
  }
  for (const uint64_t hash : repertoire.allowed) allowed += fmt::format("{}ull,", hash);
  return fmt::format(
      "static const short fenceline_calls[] = {{{}}};\n"
      "static const int fenceline_parts[] = {{{}}}, fenceline_values[] = {{{}}};\n"
      "static const uint64_t fenceline_allowed[] = {{{}}};\n",
      calls, parts, values, allowed);
}

struct Lengths {
  size_t thread = 1, after = 1;  // the most calls
  size_t width = 1;
};

Lengths lengths_of(const Structure& structure) {
  Lengths most;
  most.width = std::max(structure.most_registers(), 1);
  for (const Scenario& scenario : structure.repertoire->scenarios) {
    most.after = std::max(most.after, scenario.after.size());
    for (const Invocations& calls : scenario.threads)
      most.thread = std::max(most.thread, calls.size());
  }
  return most;
}

}  // namespace

uint64_t hash_of_key(size_t scenario, std::span<const int64_t> key) {
  const auto mix = [](uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * kKeyFactor;
    return hash ^ hash >> 32U;
  };
  uint64_t hash = mix(1, scenario);
  for (const int64_t word : key) hash = mix(hash, word);
  return hash;
}

// Each thread's results have cache lines of their own.
std::string repertoire_members(const Test& test) {
  const Lengths most = lengths_of(*test.structure());
  return fmt::format(
      "; {} int fenceline_scenario __attribute__((aligned(64))); "
      "int64_t fenceline_results[{}][{}] __attribute__((aligned(64)));",
      test.native()->is_cpp ? "public:" : "", test.racing_threads(),
      (most.thread * most.width + 7) / 8 * 8);
}

std::string add_repertoire(const Test& test, Unit& unit) {
  const Structure& structure = *test.structure();
  const Lengths most = lengths_of(structure);
  const int threads = test.racing_threads();
  const size_t shown = test.question.observed.size() - 1;
  const std::string state = fmt::format("(({} *)fenceline_at)", kStateType);
  unit.make += fmt::format(
      "{{ int64_t unused[FENCELINE_WIDTH]; fenceline_play(fenceline_at, "
      "{}->fenceline_scenario = fenceline_next_scenario(), 0, unused, 0); }}",
      state);
  for (int thread = 0; thread < threads; ++thread) {
    unit.threads.push_back(
        {"", fmt::format("fenceline_play(fenceline_at, {0}->fenceline_scenario, {1}, "
                         "{0}->fenceline_results[{2}], FENCELINE_WIDTH);\n",
                         state, thread + 1, thread)});
  }
  UnitThread& after = unit.threads.emplace_back();
  after.start = fmt::format("int64_t fenceline_r[{}] = {{0}};\n", shown + 2);
  after.code = fmt::format("fenceline_r[0] = fenceline_judge({}, fenceline_r + 1);\n", state);
  for (size_t i = 0; i <= shown; ++i)
    after.registers[test.question.observed[i].name] = fmt::format("fenceline_r[{}]", i);
  return fmt::format(
             "#define FENCELINE_SCENARIOS {}\n#define FENCELINE_THREADS {}\n#define "
             "FENCELINE_WIDTH {}\n"
             "#define FENCELINE_LAST {}\n#define FENCELINE_WORDS {}\n#define FENCELINE_SHOWN {}\n"
             "#define FENCELINE_FACTOR {}ull\n",
             structure.repertoire->scenarios.size(), threads, most.width, most.after,
             (most.thread * threads + most.after) * most.width, shown, kKeyFactor) +
         operation_tables(structure) + scenario_tables(*structure.repertoire, threads) + kPlaying;
}

}  // namespace fenceline
