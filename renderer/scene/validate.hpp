// The checks on a description that span several keys.
#pragma once

#include "renderer/scene/description.hpp"

namespace filigree {

/// Throws an InputError for the first contradiction or missing key.
void validate(const Description& scene);

}  // namespace filigree
