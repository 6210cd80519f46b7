// A scene as plain data: what the scene file says, with the defaults of what it leaves out.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/base/error.hpp"
#include "renderer/image/color.hpp"

namespace filigree {

/// Where a table and its keys were written, for faults that show only later.
struct Origin {
    Location table;
    std::map<std::string, Location> keys;

    bool has(const std::string& key) const { return keys.contains(key); }
    const Location& of(const std::string& key) const { return has(key) ? keys.at(key) : table; }
};

struct FileReference {
    std::filesystem::path path;
    std::uint64_t digest = 0;  ///< Of the content.

    bool empty() const { return path.empty(); }
};

/// Pixels, from the top left.
struct Rect {
    int x = 0, y = 0, width = 0, height = 0;

    std::size_t area() const { return static_cast<std::size_t>(width) * static_cast<std::size_t>(height); }
    bool operator==(const Rect&) const = default;
};

enum class Filter { gaussian, box };
enum class Tone { none, filmic };
enum class Integrator { path, ao, preview };
enum class Precision { single, half };

struct Layers {
    bool albedo = false, normal = false, depth = false, id = false;
};

struct ImageSettings {
    std::array<int, 2> size{1200, 900};
    int samples = 64;
    int bounces = 32;
    Filter filter = Filter::gaussian;
    std::int64_t seed = 0;
    std::optional<double> noise;
    std::optional<double> clamp;
    bool denoise = false;
    std::optional<Rect> crop;
    bool transparent = false;
    std::optional<Color> background;
    double exposure = 0;
    Tone tone = Tone::none;
    double dpi = 300;
    Layers layers;
    Integrator integrator = Integrator::path;
    std::optional<double> ao_distance;
    bool shadows = true;
    int png_bits = 8;
    Precision exr_type = Precision::single;

    float gain() const { return static_cast<float>(std::exp2(exposure)); }
    Origin origin;

    /// The pixels that the output holds.
    Rect window() const { return crop.value_or(Rect{0, 0, size[0], size[1]}); }
    /// Whether the sky is left out of the film, to be replaced or left clear.
    bool hides_sky() const { return transparent || background.has_value(); }
};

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
    Origin origin;
};

enum class LightType { environment, sun, area, point };

struct LightSettings {
    LightType type = LightType::environment;
    Color color = Color::Ones();
    double strength = 1;
    FileReference file = {};
    double rotate = 0;
    Vec3 direction = Vec3::UnitZ();
    double angle = 0.53;
    Vec3 position = Vec3::Zero();
    Vec3 look_at = Vec3::Zero();
    std::array<double, 2> size{1, 1};
    Origin origin = {};
};

struct StudioSettings {
    bool floor = false;
    double rotate = 0;
    double strength = 1;
};

enum class MaterialType { diffuse, plastic, metal, glass, emissive };

struct MaterialSettings {
    MaterialType type = MaterialType::diffuse;
    Color color = Color::Constant(0.8F);
    double roughness = 0.2;
    double ior = 1.5;
    double strength = 1;
};

enum class ObjectType { patches, subdivision, ifs, curves, mesh, floor };
enum class Method { deterministic, chaos };
enum class Start { point, triangle };
enum class PointShape { sphere, disc };
enum class Normals { shape, surface };
enum class Draw { attractor, cage };
enum class Storage { automatic, stored, descended };
enum class ColorBy { none, patch, map, order, position, height };

/// The value of `iterations = "limit"`.
inline constexpr int limit_iterations = -1;

struct Palette {
    std::string name;  ///< Empty for a user's list.
    std::vector<Color> colors;
    bool continuous = false;  ///< Whether it is a gradient, from which any number of colours can be taken.
};

struct ObjectSettings {
    ObjectType type = ObjectType::patches;
    std::string material;
    std::optional<Color> color;
    ColorBy color_by = ColorBy::none;
    std::optional<Palette> palette;
    Vec3 scale = Vec3::Ones();
    Vec3 rotate = Vec3::Zero();
    Vec3 translate = Vec3::Zero();

    FileReference file;
    std::string entry;
    std::vector<std::vector<double>> maps;
    int refine = 0;

    Method method = Method::deterministic;
    std::optional<int> iterations;
    std::int64_t points = 1'000'000;
    std::optional<std::int64_t> seed;
    Start start = Start::point;
    PointShape shape = PointShape::sphere;
    std::optional<double> radius;  ///< Without it, "auto".
    Normals normals = Normals::shape;
    Draw draw = Draw::attractor;
    Storage storage = Storage::automatic;

    std::string curve = "hilbert";
    std::array<int, 2> orders{1, 4};
    std::string surface = "plane";

    std::optional<double> height;
    bool shadow_only = false;
    Origin origin;

    bool is_attractor() const {
        return type == ObjectType::patches || type == ObjectType::subdivision || type == ObjectType::ifs;
    }
    Affine transform() const;
    /// What `radius` is multiplied by: the geometric mean of `scale`.
    double radius_scale() const { return std::cbrt(std::abs(scale.prod())); }
};

struct Description {
    std::filesystem::path path;  ///< Of the scene or the bare model.
    std::string name;            ///< The same without its folder.
    std::string description;
    ImageSettings image;
    CameraSettings camera;
    StudioSettings studio;
    std::vector<LightSettings> lights;
    std::map<std::string, MaterialSettings> materials;  ///< Holds every one that an object names.
    std::vector<ObjectSettings> objects;
    std::vector<std::string> warnings;  ///< Likely mistakes that reading noticed, each with its place.
};

}  // namespace filigree
