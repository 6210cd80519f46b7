// Writes a scene as a file that a person could have typed: the keys that were given, and no defaults.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

inline std::string absolute_pattern(const FileSeries& series) {
    return (series.working_folder / series.pattern).string();
}

/// `name_of` gives the path under which the text is to name each of the scene's files, and `pattern_of` each
/// series.
std::string scene_file_text(Description scene, const std::function<std::string(const InputFile&)>& name_of,
                            const std::function<std::string(const FileSeries&)>& pattern_of = absolute_pattern);

}  // namespace filigree
