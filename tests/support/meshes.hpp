// Measures exported meshes, by way of the readers and of nothing that made them.
#pragma once

#include <map>

#include "primitives/io/read/data_file.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "renderer/jobs/export.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

struct MeasuredMesh {
    double volume = 0, area = 0;
    std::size_t triangles = 0;
    std::size_t open_edges = 0;  ///< Those that are not run as often one way as the other.

    explicit MeasuredMesh(const fs::path& file) {
        DataSet data = read_data(file.string(), bytes_of(file), {}, ignore_warnings);
        data.colors = {};
        const TriangleSet set = weld_mesh(data, {.mend_cracks = false}).triangles;
        std::map<std::pair<std::uint32_t, std::uint32_t>, int> runs;
        for (const auto& triangle : set.triangles) {
            const auto at = [&](int k) -> Vec3 { return set.vertices[triangle[k]].centre() / set.space.scale; };
            volume += at(0).dot(at(1).cross(at(2))) / 6;
            area += (at(1) - at(0)).cross(at(2) - at(0)).norm() / 2;
            for (int k = 0; k < 3; ++k)
                runs[std::minmax(triangle[k], triangle[(k + 1) % 3])] +=
                    triangle[k] < triangle[(k + 1) % 3] ? 1 : -1;
        }
        triangles = set.triangles.size();
        open_edges = std::ranges::count_if(runs, [](const auto& run) { return run.second != 0; });
    }
};

/// A scene's text or a bundled scene's name, changed by KEY=VALUE words, exported into the working folder.
inline MeasuredMesh exported(const std::string& scene, const Words& sets, const std::string& output = "out.stl",
                             int sides = 12) {
    Session session;
    export_scene({scene_of(scene, sets), {output}, sides}, session);
    return MeasuredMesh(output);
}

/// Looks straight down on [-5.05, 5.05]², in 101 × 101 pixels, so that the pixel (50 + 10 x, 50 - 10 y) is
/// centred on (x, y).
struct PlanView {
    Image image;
    std::string warnings;

    explicit PlanView(const Scene& scene) {
        const Scene view = scene.with({{"image.size", "101x101"},
                                       {"image.samples", 8},
                                       {"image.filter", "box"},
                                       {"image.transparent", true},
                                       {"image.bounces", 0},
                                       {"image.layers", Value::List{"albedo", "normal", "depth", "id"}},
                                       {"camera", Value::Table{{"type", "orthographic"},
                                                               {"height", 10.1},
                                                               {"position", Value::List{0, 0, 10}},
                                                               {"look_at", Value::List{0, 0, 0}},
                                                               {"up", Value::List{0, 1, 0}}}},
                                       {"studio.floor", false}});
        Session session;
        session.warn = [this](const std::string& message) { warnings += message + "\n"; };
        image = render(view.describe(), session);
    }
    explicit PlanView(const std::string& scene, const Words& sets = {}) : PlanView(scene_of(scene, sets)) {}

    float at(double x, double y, const std::string& channel) const {
        return image.pixel(50 + static_cast<int>(std::lround(10 * x)),
                           50 - static_cast<int>(std::lround(10 * y)))[image.channel(channel)];
    }
    double height(double x, double y) const { return 10 - at(x, y, "Z"); }
    Vec3 normal(double x, double y) const {
        return {at(x, y, "normal.X"), at(x, y, "normal.Y"), at(x, y, "normal.Z")};
    }
    /// In sRGB.
    double red(double x, double y) const { return srgb_encode(at(x, y, "albedo.R")); }
    /// The share of a palette from black to white, which is even in the cube root of the brightness.
    double share(double x, double y) const { return std::cbrt(at(x, y, "albedo.R")); }
    double area() const { return mean_of(image, 3) * square(10.1); }
};

}  // namespace filigree::test
