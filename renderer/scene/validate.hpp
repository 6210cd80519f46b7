// The checks on a description that span several keys.
#pragma once

#include "renderer/scene/description.hpp"

namespace filigree {

/// Where a key from the command line conflicts with one from the file, the file's goes back to its default.
/// Throws an InputError for any other contradiction, or a missing key. It warns of keys that have no effect.
void validate(Description& scene);

/// The defaults that depend on other tables.
void fill_defaults(Description& scene);

}  // namespace filigree
