// A scene with what the user has changed on the page. The changes are kept as the flags that make them, so that
// the picture and the copied command cannot differ.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/view/action.hpp"

namespace filigree {

class AdjustedScene {
public:
    /// `flags` are the request's, but for its moment.
    AdjustedScene(SceneRequest request, std::vector<std::string> flags);

    /// Reads the files again. A change stays, unless they now say something else of its key. After a fault, all
    /// is as it was.
    void reload();
    void edit(const action::Edit& change);
    /// A scene that already has the light at its camera keeps its own strength.
    void illuminate(bool on);
    /// If the camera is keyed, it goes back on its path.
    void seek(double moment);
    void move_camera(std::vector<Override> camera) { camera_ = std::move(camera); }
    void reset();

    Description describe() const;
    /// Equal for two that differ only in their camera and moment.
    std::string geometry_key() const;

    std::string command() const;
    /// All of it, as a scene file.
    std::string scene_text() const;
    /// Its [camera] table; or that as a [[keyframe]].
    std::string camera_text(bool as_keyframe) const;

private:
    std::vector<Override> overrides() const;

    SceneRequest request_;
    std::vector<std::string> flags_;
    Scene scene_;
    int reloads_ = 0;
    std::vector<Override> camera_;
    std::map<std::string, std::string> edits_;
};

}  // namespace filigree
