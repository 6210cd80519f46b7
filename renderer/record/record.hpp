// A description written back as TOML: the record that images carry, and by which work is known again.
#pragma once

#include <string>

#include "renderer/schema/description.hpp"

namespace filigree {

/// Every setting, defaults included. Files appear by name and a digest of their content, without their folders.
/// `corrections` are those of corrections_of().
std::string scene_record(const Description& scene, const std::string& corrections = "");

/// Those that a record was made with.
std::string recorded_corrections(const std::string& record);

/// A record of this scene that release 1.1.0 made, with the arrays that it knew as PLY files named as they are
/// now.
std::string upgraded_record(std::string record, const Description& scene);

/// In words, the first thing that differs between two records; empty if nothing does.
std::string record_difference(const std::string& before, const std::string& now);

/// The same, among the settings that decide what a film holds. Those that only develop it, such as `dpi` and
/// `tone`, may differ.
std::string film_difference(const std::string& before, const std::string& now);

/// The [image] table of a record that was found in `file`.
ImageSettings image_settings_of_record(const std::string& file, const std::string& record);

}  // namespace filigree
