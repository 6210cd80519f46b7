// Loads a scene's description from a scene file, a bundled scene or a bare model.
#pragma once

#include "primitives/formats/text_file.hpp"
#include "renderer/scene/description.hpp"
#include "renderer/scene/request.hpp"

namespace filigree {

/// A scene's text, read once, so that editing the file does not disturb a batch that is running.
class SceneSource {
public:
    explicit SceneSource(const SceneRequest& request);
    /// Relative paths in the text start from `folder`.
    SceneSource(TextFile file, std::filesystem::path folder)
        : file_(std::move(file)), folder_(std::move(folder)) {}

    /// `changes` come after the request's own.
    Description describe(const std::vector<Override>& changes = {}) const;

private:
    TextFile file_;
    std::filesystem::path folder_;
    std::optional<SceneRequest> bare_;  // For a bare model, whose scene depends on what is set.
    std::vector<Override> overrides_;
};

inline Description load_description(const SceneRequest& request) {
    return SceneSource(request).describe();
}

}  // namespace filigree
