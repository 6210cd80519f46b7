// A scene as plain data: what its keys say, with the defaults of what they leave out.
#pragma once

#include <set>
#include "renderer/image/annotations.hpp"
#include "renderer/image/image_settings.hpp"
#include "renderer/objects/object.hpp"
#include "renderer/scene/cuts.hpp"
#include "renderer/shade/settings.hpp"

namespace filigree {

enum class Projection { perspective, orthographic };

struct CameraSettings {
    Projection type = Projection::perspective;
    std::optional<Vec3> position, look_at, up;
    double fov = 30;
    std::optional<double> azimuth, elevation;
    std::optional<double> height;
    double zoom = 1;
    double margin = 0.07;
    double aperture = 0;
    std::optional<double> focus;
    double headlight = 0;
    Origin origin;
};

struct SceneLight : Sourced<LightSettings> {
    FileReference file = {};  ///< An environment's picture.
};

enum class Look { paper, dark, soft };

struct StudioSettings {
    Look look = Look::paper;
    bool floor = false;
    double rotate = 0;
    double strength = 1;
    Origin origin;
};

struct LegendSettings {
    std::optional<int> object;
    std::optional<std::string> label;
    LegendSide position = LegendSide::right;
    Origin origin;
};

enum class Corner { top_left, top_right, bottom_left, bottom_right };

struct InsetSettings {
    std::array<double, 2> at{0.5, 0.5};
    double zoom = 4;
    double size = 0.3;
    std::optional<Corner> corner;
    Origin origin;
};

struct Description;
class Timeline;

/// The animation of which a description is one moment.
struct Series {
    std::shared_ptr<const Timeline> timeline;
    double moment;
    std::function<Description(double)> scene_at;
};

/// How keyframes or a sweep move the camera. Moments run from 0 to 1.
struct CameraPath {
    double moment;
    std::vector<double> stops;  ///< In order: the moments between which it moves steadily.
    std::function<CameraSettings(double)> camera_at;
};

struct Description {
    std::string name;  ///< Of the scene's or the bare model's file, without its folder.
    std::string description;
    Sourced<ImageSettings> image;
    CameraSettings camera;
    StudioSettings studio;
    std::vector<SceneLight> lights;
    std::map<std::string, Sourced<MaterialSettings>> materials;  ///< Holds every one that an object names.
    std::vector<Object> objects;  ///< The scene's own, and after them their companions.
    std::vector<Cut> cuts;
    Sourced<TextSettings> text;
    std::optional<LegendSettings> legend;
    std::vector<InsetSettings> insets;
    std::vector<std::filesystem::path> inputs;  ///< The files that the scene names, and last its own.
    std::vector<std::string> warnings;          ///< Likely mistakes that reading noticed, each with its place.
    std::optional<Series> series;
    std::optional<CameraPath> camera_path;  ///< Only if it may change where the camera looks.

    void add_used_materials(std::set<std::string>& names) const {
        for (const Object& object : objects) names.insert(object.material);
    }

    /// How many of the objects are the scene's own.
    std::size_t own_objects() const {
        return objects.size() -
               std::ranges::count_if(objects, [](const Object& object) { return object.owner.has_value(); });
    }
};

}  // namespace filigree
