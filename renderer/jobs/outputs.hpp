// Checks a job's outputs before any work is done, and the version of stored work before it is reused.
#pragma once

#include "renderer/api/picture.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

using Paths = std::vector<std::filesystem::path>;

/// Refuses an output that would replace an input or another output, however their names are spelled.
void check_no_overwrite(const Paths& outputs, const Paths& inputs);

/// Runs check_no_overwrite(), and also refuses an output that could not be written. Removes abandoned temporary
/// files from the outputs' folders.
void check_outputs(const Paths& outputs, const Paths& inputs);

/// Runs check_outputs(), and also refuses an output whose extension is not that of an image format.
void check_pictures(const Paths& outputs, const Paths& inputs);

/// Refuses an output whose format cannot hold an image of `size` pixels.
void check_sizes(const Paths& outputs, const Rect& size);

/// Refuses an output whose format cannot hold the picture together with its legend. The picture need not have
/// been traced yet.
void check_sizes(const Paths& outputs, const Picture& picture);

/// Warns of scene keys that apply only to file formats which none of the outputs has. `toned` means that a
/// video will apply the tone mapping, so that `tone` has an effect even if every output is EXR.
void warn_of_idle_formats(const Description& scene, const Paths& outputs, bool toned, const Warn& warn);

/// Warns if another version of Filigree made the file.
void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session);

}  // namespace filigree
