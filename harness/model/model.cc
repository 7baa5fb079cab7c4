#include "model/model.h"

#include <algorithm>
#include <map>
#include <mutex>

#include "base/installation.h"
#include "parse/encoding.h"

namespace fenceline::model {

bool Model::is_for_language() const {
  return std::any_of(nodes.begin(), nodes.end(),
                     [](const Node& node) { return (node.tags & language_tags()) != 0; });
}

Strings shipped_models() {
  Strings names;
  for (const auto& entry : std::filesystem::directory_iterator(shipped("configs/models"))) {
    if (entry.path().extension() == ".cat") names.push_back(entry.path().stem());
  }
  std::sort(names.begin(), names.end());
  return names;
}

const Model& model_named(const std::string& name_or_file) {
  static std::mutex mutex;
  static std::map<std::string, Model> models;
  const std::lock_guard lock(mutex);
  if (const auto known = models.find(name_or_file); known != models.end()) return known->second;
  Path file = name_or_file;
  if (!file.has_extension() && !file.has_parent_path()) {
    file = shipped("configs/models") / (lower_case(name_or_file) + ".cat");
    if (!exists(file)) {
      throw Error("unknown model '" + name_or_file + "'; " +
                  suggest(name_or_file, shipped_models()));
    }
  }
  std::string text;
  try {
    text = read_text(file);
  } catch (const Error& error) {
    throw Error(error.describe(file));
  }
  return models[name_or_file] = parse_model(text, file);
}

}  // namespace fenceline::model
