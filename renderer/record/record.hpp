// Writes a Description as a TOML record, which images carry so that earlier work can be matched to its scene.
#pragma once

#include <string>

#include "renderer/schema/description.hpp"

namespace filigree {

/// The scene as TOML, with every setting, defaults included. Files appear by name and a digest of their
/// content, without their folders. `corrections` is the result of corrections_of().
std::string scene_record(const Description& scene, const std::string& corrections = "");

/// The `corrections` of a picture that shares the look of a series of files, given a digest of that look.
std::string held_corrections(const std::string& digest);

/// The `corrections` that were passed to scene_record when it wrote this record.
std::string recorded_corrections(const std::string& record);

/// If the stored work with this record has an earlier edition of the studio than the scene would get, returns
/// the scene in that edition. Other settings are not compared.
std::optional<Description> in_former_studio(Description scene, const std::string& record);

/// Rewrites a record of this scene from release 1.1.0 so that it can be compared with a current one. That
/// release recorded in-memory arrays as PLY files; they are given their current names and digests.
std::string upgraded_record(std::string record, const Description& scene);

/// In words, the first thing that differs between two records; empty if nothing does.
std::string record_difference(const std::string& before, const std::string& now);

/// Like record_difference, but only for the settings that affect the samples in a Film. Those that only affect
/// how it is developed, such as `dpi` and `tone`, may differ.
std::string film_difference(const std::string& before, const std::string& now);

/// The [image] table of a record that was found in `file`.
ImageSettings image_settings_of_record(const std::string& file, const std::string& record);

}  // namespace filigree
