#include "commands/cli/parser.h"

#include <unistd.h>

#include "commands/cli/commands.h"
#include "reporting/formats/style.h"

namespace fenceline {

namespace {

// Where -- starts the compiler's flags: before a flag, or after a program. Otherwise tests follow
// it.
int flags_start(int argc, char** argv) {
  for (int i = 3; i < argc; ++i) {
    if (std::string_view(argv[i]) != "--") continue;
    return i + 1 == argc || (argv[i + 1][0] == '-' && !exists(Path(argv[i + 1]))) ||
                   is_cpp_file(argv[i - 1]).has_value() || is_cpp_file(argv[2]).has_value()
               ? i
               : argc;
  }
  return argc;
}

}  // namespace

Parser::Parser() {
  app_.set_version_flag("--version", "fenceline " FENCELINE_VERSION);
  app_.require_subcommand(0, 1);
}

int Parser::run(int argc, char** argv) {
  if (argc > 1 && argv[1][0] != '-') page_of(argv[1]);
  int own = argc;
  if (argc > 1 && contains({"check", "advise", "run", "init"}, argv[1]))
    own = flags_start(argc, argv);
  options_.compiler_flags = {argv + std::min(own + 1, argc), argv + argc};
  try {
    app_.parse(own, argv);
  } catch (const CLI::CallForHelp&) {
    return help(app_.get_subcommands().empty() ? "" : app_.get_subcommands()[0]->get_name());
  } catch (const CLI::ParseError& error) {
    return app_.exit(error) == 0 ? 0 : 2;
  }
  if (app_.get_subcommands().empty())
    throw Error(help_text(manual_, Style::of(STDERR_FILENO).width));
  const CLI::App& chosen = *app_.get_subcommands()[0];
  options_.benchmark_flags = chosen.remaining();
  options_.words = {argv, argv + argc};
  return commands_.at(chosen.get_name())(options_);
}

int Parser::help(const std::string& name) {
  const size_t width = std::min<size_t>(Style::of(STDOUT_FILENO).width, 100);
  print(name.empty() ? help_text(manual_, width) : help_text(page_of(name), width));
  return 0;
}

void Parser::command(Command function, CommandPage page) {
  current_ = app_.add_subcommand(page.name);
  commands_[page.name] = std::move(function);
  manual_.push_back(std::move(page));
}

CLI::Option* Parser::flag(const char* names, bool& value, const std::string& help) {
  manual_.back().flags.push_back({split(names, ','), "", help});
  return current_->add_flag(names, value);
}

CLI::Option* Parser::choice(const char* name, std::string& value, const Strings& choices,
                            const char* help) {
  return option(name, value, join(choices, "|"), help)->check(CLI::IsMember(choices));
}

void Parser::list(const char* names, Strings& values, const char* type, const char* help) {
  option(names, values, type, help)->delimiter(',');
}

const CommandPage& Parser::page_of(const std::string& name) {
  Strings names;
  for (const CommandPage& page : manual_) {
    if (page.name == name) return page;
    names.push_back(page.name);
  }
  throw Error("unknown command '" + name + "'; " + suggest(name, names));
}

}  // namespace fenceline
