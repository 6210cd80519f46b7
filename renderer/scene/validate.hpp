// The checks on a description that span several keys.
#pragma once

#include "renderer/scene/description.hpp"

namespace filigree {

/// Where a key from the command line conflicts with one from the file, the file's goes back to its default.
/// Throws an InputError for any other contradiction, or a missing key.
void validate(Description& scene);

}  // namespace filigree
