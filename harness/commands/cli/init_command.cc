#include "commands/cli/commands.h"
#include "commands/init/starting_test.h"

namespace fenceline {

int init_command(const Options& options) {
  const Path out = options.out;
  if (exists(out)) throw Error(options.out + " exists; remove it, or choose another --out");
  std::string text;
  try {
    text = starting_test(options.header, options.type, options.compiler_flags,
                         out.parent_path() / ".");
  } catch (const Error& error) {
    throw Error(error.in(options.header));
  }
  if (out.has_parent_path()) make_folders(out.parent_path());
  out.empty() ? print(text) : write_file(out, text);
  return 0;
}

}  // namespace fenceline
