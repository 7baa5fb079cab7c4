#include "checker/cat/model.h"

#include <map>
#include <mutex>

#include "base/installation.h"
#include "checker/cat/compiler.h"
#include "checker/cat/sources.h"

namespace fenceline::model {
namespace {

// Of the settings in herd7's files, only these three bear on verdicts.
Path follow_config(const Path& file, CatOptions& options) {
  Path model;
  for (const std::string& line : split(read_source(file), '\n')) {
    const Strings parts = words(line);
    if (parts.size() < 2) continue;
    if (parts[0] == "model") model = file.parent_path() / parts[1];
    if (parts[0] == "bell" && options.bell.empty()) options.bell = file.parent_path() / parts[1];
    for (const std::string& name : parts[0] == "variant" ? split(parts[1], ',') : Strings{})
      options.variants.push_back(name);
  }
  if (model.empty()) throw Error(file.string() + ": it has no line that starts with 'model'");
  // It may be among the folders that includes are looked for in.
  const auto find = [&](Path path) {
    for (const std::string& folder : options.folders) {
      if (!exists(path) && exists(folder / path.filename())) path = folder / path.filename();
    }
    return path;
  };
  if (!options.bell.empty()) options.bell = find(options.bell);
  return find(model);
}

}  // namespace

Model::Dialect Model::dialect() const {
  if ((tags & kernel_tags()) != 0) return Dialect::kKernel;
  return (tags & language_tags()) != 0 ? Dialect::kCpp : Dialect::kMachine;
}

Model parse_model(const std::string& text, const Path& file, const CatOptions& options) {
  Model model = compile(read_program(text, file, options));
  model.name = file.stem();
  if (!model.axioms.empty() || !model.flags.empty()) return model;
  throw Error(Error({1, 1},
                    "the model has no axiom, so it would allow everything; add one, such as "
                    "acyclic po | rf | co | fr")
                  .in(file));
}

const Model& model_named(const std::string& name_or_file, const CatOptions& options) {
  static std::mutex mutex;
  static std::map<std::pair<std::string, CatOptions>, Model> models;
  const std::lock_guard lock(mutex);
  const std::pair key(name_or_file, options);
  if (const auto known = models.find(key); known != models.end()) return known->second;
  CatOptions all = options;
  Path file = file_or_shipped(name_or_file, "configs/models", ".cat", "model");
  if (file.extension() == ".bell")
    throw Error(file.string() +
                " only names events; give it with --bell, and its .cat with --model");
  if (file.extension() == ".cfg") file = follow_config(file, all);
  return models[key] = parse_model(read_source(file), file, all);
}

}  // namespace fenceline::model
