#include "renderer/api/projection.hpp"

#include "renderer/build/scene_builder.hpp"

namespace filigree {

std::vector<double> project_points(const Scene& source, std::span<const double> points, Session& session) {
    const Description scene = source.describe();
    SceneBuilder builder(session);
    const ChosenView chosen = builder.choose_view(scene, builder.measure(scene, 0));
    const Rect window = scene.image.window();
    std::vector<double> places(points.size());
    for (std::size_t i = 0; i + 2 < points.size(); i += 3) {
        Vec3 place = chosen.view.project(chosen.data_frame * Vec3(&points[i])) - Vec3(window.x, window.y, 0);
        if (!(place.z() > 0)) place.head<2>().setConstant(std::nan(""));
        std::ranges::copy(place, &places[i]);
    }
    return places;
}

}  // namespace filigree
