// What is checked of a job's outputs before any work is done, and of earlier work before it is used.
#pragma once

#include "renderer/api/picture.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

using Paths = std::vector<std::filesystem::path>;

/// Refuses an output that would replace an input or another output, however their names are spelled.
void check_apart(const Paths& outputs, const Paths& inputs);

/// The same, and refuses one that could not be written.
void check_outputs(const Paths& outputs, const Paths& inputs);

/// The same, for outputs that must be images.
void check_pictures(const Paths& outputs, const Paths& inputs);

/// Refuses an output whose format cannot hold so many pixels.
void check_sizes(const Paths& outputs, const Rect& size);

/// The same for a picture with its legend. It need not have been traced.
void check_sizes(const Paths& outputs, const Picture& picture);

/// Warns of the keys that are for a format which none of the outputs has. `toned` says that a video takes the
/// tone.
void warn_of_idle_formats(const Description& scene, const Paths& outputs, bool toned, const Warn& warn);

/// Warns if another version of Filigree made the file.
void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session);

}  // namespace filigree
