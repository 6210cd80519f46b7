// The checks on a description that span several keys.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// Where a key from the command line conflicts with one from the file, the file's goes back to its default.
/// Throws an InputError for any other contradiction, or a missing key. It warns of keys that have no effect.
/// `used_elsewhere` names the materials of the animation's other frames, or of the sheet's other panels, which
/// are not reported as unused.
void validate(Description& scene, const std::set<std::string>& used_elsewhere = {});

/// Fills in the defaults that depend on other tables, such as the floor and background of a studio look.
void fill_defaults(Description& scene);

}  // namespace filigree
