// What is checked of a job's outputs before any work is done, and of earlier work before it is used.
#pragma once

#include "renderer/film/develop.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

using Paths = std::vector<std::filesystem::path>;

/// The scene's own file, and those that it names.
Paths inputs_of(const Description& scene);

/// Refuses an output that would replace an input or another output, however their names are spelled.
void check_apart(const Paths& outputs, const Paths& inputs);

/// The same, and refuses one that could not be written.
void check_outputs(const Paths& outputs, const Paths& inputs);

/// The same, for outputs that must be images.
void check_pictures(const Paths& outputs, const Paths& inputs);

/// Warns if another version of Filigree made the file.
void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session);

}  // namespace filigree
