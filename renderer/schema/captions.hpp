// Puts the values of keys into a scene's title and labels.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// The value that a name in braces stands for. If it is empty, the braces stay as they are.
using CaptionValues = std::function<Value(const std::string& name)>;

/// Replaces each {NAME} or {NAME:FORMAT} in the text. With `math`, TeX between dollar signs is left alone.
/// Throws an InputError, with no location, for a format that does not suit its value.
std::string filled_caption(std::string_view text, bool math, const CaptionValues& value_of);

/// Fills in the title and the labels of a scene that shows this moment of its animation.
void fill_captions(Description& scene, double moment);

}  // namespace filigree
