// A scene as plain data: what its keys say, with the defaults of what they leave out.
#pragma once

#include <set>

#include "renderer/figure/annotations.hpp"
#include "renderer/image/image_settings.hpp"
#include "renderer/lights/light_settings.hpp"
#include "renderer/materials/material_settings.hpp"
#include "renderer/objects/object.hpp"
#include "renderer/overlay/settings.hpp"
#include "renderer/schema/cuts.hpp"

namespace filigree {

enum class Projection { perspective, orthographic };

inline constexpr double default_azimuth = 25;
/// A view direction within this angle of the camera's `up` axis, in radians, counts as parallel to it.
inline constexpr double least_lean = 1e-9;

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
    FileReference file = {};  ///< The image of an environment light.
};

enum class Look { paper, dark, soft };

/// The background of the `soft` look, unless the scene gives one.
inline const Color usual_backdrop(0.34F, 0.2F, 0.22F);

inline constexpr int latest_studio = 2;

struct StudioSettings {
    Look look = Look::paper;
    bool floor = false;
    double rotate = 0;
    double strength = 1;
    /// Edition 1 is the studio of releases 1.0 and 1.1, in which work that they began can be finished.
    int edition = latest_studio;
    Origin origin;
};

struct LegendSettings {
    std::optional<int> object;
    std::optional<std::string> label;
    LegendSide position = LegendSide::right;
    Origin origin;
};

struct AxesSettings {
    using Limits = std::optional<std::array<double, 2>>;

    std::array<std::optional<std::string>, 3> labels;
    std::array<Limits, 3> limits;
    std::array<std::optional<std::vector<double>>, 3> ticks;
    bool grid = true;
    AxesStyle style = AxesStyle::box;
    std::optional<Vec3> aspect;
    std::optional<int> object;
    Origin origin;
};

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
    /// The moments, in ascending order, that divide the path into stretches of steady motion.
    std::vector<double> stops;
    std::function<CameraSettings(double)> camera_at;
};

struct Description {
    /// The name of the scene file or the bare model's file, without its folder.
    std::string name;
    std::string description;
    Sourced<ImageSettings> image;
    CameraSettings camera;
    StudioSettings studio;
    std::vector<SceneLight> lights;
    /// Every material that an object names is here, presets included.
    std::map<std::string, Sourced<MaterialSettings>> materials;
    std::vector<Object> objects;  ///< The scene's own, and after them their companions.
    std::vector<Cut> cuts;
    Sourced<TextSettings> text;
    std::optional<LegendSettings> legend;
    std::vector<InsetSettings> insets;
    std::string title;
    Source title_source;
    /// If values were put into the title or the labels: all their texts as they were typed, the title's first.
    std::vector<std::string> typed_captions;
    bool shows_moment = false;  ///< Whether one of those is {at}.
    std::optional<AxesSettings> axes;
    std::vector<Sourced<LabelSettings>> labels;
    std::optional<Sourced<ScaleBarSettings>> scale_bar;
    /// Set if the figure or its sheet has a `width`. It is the `size` that was given, and `image.size` is then
    /// in pixels.
    std::optional<std::array<int, 2>> proportions;
    /// Whether the objects must keep their own proportions, as in an export, even if they are a portrait.
    bool keeps_proportions = false;
    /// Set once `axes.aspect` has stretched the objects: the map from the data's values to the world.
    std::optional<Affine> data_frame;
    /// The colour scales that this scene shares with the other panels of a sheet, by the names that
    /// color_scales.cpp gives them.
    std::map<std::string, FieldSummary> sheet_scales;
    /// The files that the scene names, and last the scene's own file.
    std::vector<std::filesystem::path> inputs;
    /// Likely mistakes that were noticed in reading, each with its location.
    std::vector<std::string> warnings;
    std::optional<Series> series;
    /// Set only if the animation may change the direction in which the camera looks.
    std::optional<CameraPath> camera_path;

    /// What the object's shape must support. A cut object needs an interior for its cut face, just as glass
    /// does.
    ShapeRole shape_role(std::size_t object) const {
        const MaterialType type = materials.at(objects[object].material).type;
        const auto cuts_it = [&](const Cut& cut) { return cut.applies_to(objects, object); };
        if (type == MaterialType::glass ||
            (!objects[object].is_backdrop() && std::ranges::any_of(cuts, cuts_it)))
            return ShapeRole::solid;
        return type == MaterialType::emissive ? ShapeRole::emitter : ShapeRole::surface;
    }

    /// Whether all of its objects but floors are flows or maps.
    bool is_portrait() const {
        return std::ranges::any_of(objects, &Object::is_orbit) &&
               std::ranges::all_of(objects,
                                   [](const Object& each) { return each.is_orbit() || each.is_backdrop(); });
    }
    /// Whether the `file` of any object is a pattern.
    bool has_file_series() const {
        return std::ranges::any_of(objects, [](const Object& each) { return each.files != nullptr; });
    }
    bool has_aspect() const { return axes && axes->aspect; }
    /// Whether the objects may be stretched to suit the picture: whether it is a portrait in which nothing is
    /// given a place or a length in the scene's own coordinates.
    bool may_stretch() const;

    /// Whether the picture shows what the latest edition of the studio changed.
    bool has_latest_studio() const {
        return studio.edition == latest_studio && lights.empty() &&
               (studio.look == Look::soft || (studio.floor && !image.transparent) ||
                (studio.look == Look::paper && has_gloss()));
    }
    /// Whether any object is path traced in plastic, metal or glass.
    bool has_gloss() const {
        return image.integrator == Integrator::path && std::ranges::any_of(objects, [&](const Object& each) {
                   const auto found = materials.find(each.material);
                   return found != materials.end() && found->second.type != MaterialType::diffuse &&
                          found->second.type != MaterialType::emissive;
               });
    }

    bool has_box() const { return axes && axes->style == AxesStyle::box; }

    void add_used_materials(std::set<std::string>& names) const {
        for (const Object& object : objects) names.insert(object.material);
    }

    /// The number of objects that the scene lists itself, not counting their companions.
    std::size_t own_objects() const {
        return objects.size() -
               std::ranges::count_if(objects, [](const Object& object) { return object.owner.has_value(); });
    }
};

}  // namespace filigree
