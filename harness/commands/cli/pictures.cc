#include "commands/cli/pictures.h"

#include "base/quantity.h"
#include "commands/cli/commands.h"
#include "reporting/figures/picture_files.h"

namespace fenceline {

std::optional<Pictures> Pictures::asked_for(const Options& options) {
  const std::string named = Path(options.out).extension();
  const bool names_picture = named == ".svg" || named == ".tex";
  if (options.format != "svg" && options.format != "tikz") {
    if (!names_picture || !options.format.empty() || options.json) return std::nullopt;
    return Pictures(named, options.out);
  }
  const std::string extension = options.format == "svg" ? ".svg" : ".tex";
  if (names_picture && named != extension)
    throw Error("--out: a picture in " + options.format + " goes in a " + extension + " file");
  return Pictures(extension, options.out);
}

bool Pictures::draw(const Checked& checked, bool names_model) {
  std::vector<std::pair<Sketch, const Strings*>> all;
  for (const Checked* each : {&checked, checked.of_source.get()}) {
    for (Sketch& sketch : each != nullptr ? sketches_of(*each) : std::vector<Sketch>{})
      all.emplace_back(std::move(sketch), &each->thread_names);
  }
  if (all.size() > 1 && !takes_many()) {
    remark("This is the first of " + counted(all.size(), "execution") +
           "; --out DIR saves them all.");
    all.resize(1);
  }
  for (auto& [sketch, names] : all) {
    sketch.title = checked.name + ": " + sketch.title;
    const Diagram diagram = diagram_of(sketch, *names);
    const std::string text = extension_ == ".svg" ? svg_of(diagram) : tikz_of(diagram);
    if (out_.empty()) {
      print(text);
      continue;
    }
    const std::string name = checked.name + (names_model ? "-" + checked.model : "");
    const Path file = takes_many() ? out_ / namer_.name_for(name, extension_) : out_;
    if (file.has_parent_path()) make_folders(file.parent_path());
    write_file(file, text);
    print(file.string() + "\n");
  }
  return !all.empty();
}

}  // namespace fenceline
