// Writes a picture's annotations as the JSON that a part file holds, and reads them back.
#pragma once

#include "renderer/figure/annotations.hpp"

namespace filigree {

/// The text is empty if there is nothing to draw.
std::string annotations_text(const Annotations& all);

/// Returns nothing if the text is damaged.
std::optional<Annotations> read_annotations(const std::string& text);

}  // namespace filigree
