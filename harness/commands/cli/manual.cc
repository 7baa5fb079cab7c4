#include "commands/cli/manual.h"

#include <fmt/format.h>

#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

constexpr const char* kIntroduction =
    "A litmus test is a few threads of loads and stores, with a question about how they can end. "
    "Fenceline runs such tests on this machine and counts the outcomes, says which of them a "
    "memory "
    "model allows, measures what fences cost, and names the cheapest fix.";
constexpr const char* kExitStatus =
    "The exit status is 0 if all is well, 1 for a finding such as a forbidden outcome, and 2 for "
    "bad "
    "input or a test that could not be run.";

std::string heading_of(const OptionHelp& flag) {
  return trim(join(flag.names, ", ") + " " + flag.type);
}

// An example is broken only before an option, and can still be pasted.
std::string example_lines(const std::string& example, size_t width) {
  Strings parts = {""};
  for (const std::string& word : words(example)) {
    if (word[0] == '-' || word == "|") parts.emplace_back();
    parts.back() += (parts.back().empty() ? "" : " ") + word;
  }
  return command_lines(parts, 2, width);
}

std::string roff(const std::string& text) {
  std::string escaped = replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
  escaped = replace_all(replace_all(escaped, "'", "\\(aq"), "`", "\\(ga");
  return (escaped.starts_with('.') ? "\\&" : "") + replace_all(escaped, "\n.", "\n\\&.");
}

std::string roff_paragraph(const std::string& text) { return roff(wrapped(text, 80)); }

}  // namespace

std::string CommandPage::usage() const {
  std::string text = "fenceline " + name + " [OPTIONS]";
  for (const OptionHelp& flag : flags) text += flag.is_argument() ? " " + flag.names[0] : "";
  return text;
}

std::string help_text(const Manual& manual, size_t width) {
  std::vector<Strings> rows;
  for (const CommandPage& page : manual) rows.push_back({page.name, page.summary});
  return "Usage: fenceline COMMAND [OPTIONS]\n\n" + wrapped(kIntroduction, width) +
         "\nCommands:\n" + aligned(rows, "l", width) + "\nOptions:\n" +
         aligned({{"-h, --help", "Print this help."}, {"--version", "Print the version."}}, "l",
                 width) +
         "\n" +
         wrapped(
             "Start with `fenceline run SB`. For a command's options and some examples, type "
             "`fenceline help COMMAND`.",
             width) +
         "\n" + wrapped(kExitStatus, width);
}

std::string help_text(const CommandPage& page, size_t width) {
  constexpr size_t kIndent = 24;
  std::string text =
      "Usage: " + page.usage() + "\n\n" + wrapped(page.about, width) + "\nExamples:\n";
  for (const std::string& example : page.examples) text += example_lines(example, width);
  text += "\nOptions:\n";
  std::vector<OptionHelp> flags = page.flags;
  flags.push_back({{"-h", "--help"}, "", "Print this help."});
  const size_t indent = width < 60 ? 6 : kIndent;
  for (const OptionHelp& flag : flags) {
    const std::string heading = "  " + heading_of(flag);
    const std::string help = paragraph(flag.help, indent, width);
    text += heading + (heading.size() + 2 > indent ? "\n" + help : help.substr(heading.size()));
  }
  return text;
}

std::string man_page(const Manual& manual) {
  std::string text =
      R"(.\" Written by `fenceline help --man`. Change harness/commands/cli/command_line.cc instead.
.TH FENCELINE 1 "" Fenceline "User Commands"
.nh
.ad l
.SH NAME
fenceline \- hardware litmus tests and fence costs
.SH SYNOPSIS
.B fenceline
.I COMMAND
.RI [ OPTIONS ]
.SH DESCRIPTION
)" + roff_paragraph(kIntroduction) +
      ".PP\nAn assembly, C or C++ test is native code, and runs with your rights.\n.SH COMMANDS\n";
  for (const CommandPage& page : manual) {
    text +=
        fmt::format(".SS {}\n{}.PP\n.RS 4\n.nf\n", roff(page.usage()), roff_paragraph(page.about));
    for (const std::string& example : page.examples) text += roff(example_lines(example, 66));
    text += ".fi\n.RE\n";
    for (const OptionHelp& flag : page.flags)
      text += fmt::format(".TP\n.B {}\n{}", roff(heading_of(flag)), roff_paragraph(flag.help));
  }
  return text + ".SH EXIT STATUS\n" + roff_paragraph(kExitStatus) + R"(.SH ENVIRONMENT
.TP
.BR CC ", " CXX
These name the compilers for this machine.
.TP
.B FENCELINE_CACHE
Compiled tests are kept in this folder, in place of ~/.cache/fenceline.
.TP
.B FENCELINE_PYTHON
This names a Python that has matplotlib, for plots.
.TP
.BR COLUMNS ", " NO_COLOR
The first sets the width of the output, and the second turns colour off.
.SH SEE ALSO
The manual is in share/doc/fenceline. Begin with its README.
)";
}

}  // namespace fenceline
