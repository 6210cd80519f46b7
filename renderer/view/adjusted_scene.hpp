// A scene with what the user has changed on the page. The changes are kept as the flags that make them, so that
// the picture and the copied command cannot differ.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/view/action.hpp"

namespace filigree {

class AdjustedScene {
public:
    /// `flags` are the command-line flags that produce `request`, except for --at.
    AdjustedScene(SceneRequest request, std::vector<std::string> flags);

    /// Reads the scene's files again. Each change made on the page is kept, unless the files have changed the
    /// value of its key. If reading fails, it throws and nothing changes.
    void reload();
    void edit(const action::Edit& change);
    /// Turns the headlight on or off. A scene that has a headlight of its own keeps that light's strength.
    void illuminate(bool on);
    /// Goes to `moment` of the animation, from 0 to 1. If keyframes move the camera, the user's camera moves
    /// are discarded, which puts it back on its path.
    void seek(double moment);
    void move_camera(std::vector<Override> camera) { camera_ = std::move(camera); }
    void reset();

    Description describe() const;
    /// Returns a cache key that is equal for two states that differ only in their camera and moment.
    std::string geometry_key() const;

    std::string command() const;
    /// Returns the whole adjusted scene as the text of a scene file.
    std::string scene_text() const;
    /// Returns the camera's keys as TOML: a [camera] table, or a [[keyframe]] at the current moment.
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
