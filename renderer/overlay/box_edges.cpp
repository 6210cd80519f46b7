#include "renderer/overlay/box_edges.hpp"

namespace filigree {

BoxEdges::BoxEdges(const Canvas& canvas, const AxesPlan& plan, bool turns)
    : canvas_(canvas), plan_(plan), turns_(turns) {
    // The sine of the angle from edge-on within which a face counts as partly near and partly far.
    constexpr double blur = 0.16;
    const View& view = canvas.view;
    for (int axis = 0; axis < 3; ++axis) {
        for (const int side : {0, 1}) {
            Vec3 middle = plan.box.center();
            middle[axis] = (side == 0 ? plan.box.min() : plan.box.max())[axis];
            const Vec3 normal = (2 * side - 1) * canvas.frame.linear().col(axis).stableNormalized();
            const Vec3 to_camera = view.orthographic
                                       ? Vec3(-view.forward)
                                       : Vec3((view.position - canvas.frame * middle).normalized());
            // The nudge decides a face that is exactly edge-on.
            const double facing = normal.dot(to_camera + 1e-7 * (view.up + 0.7 * view.right));
            nearness_[axis][side] = static_cast<float>(turns        ? smoothstep(0.5 + facing / (2 * blur))
                                                       : facing > 0 ? 1
                                                                    : 0);
            edge_on_[axis] = view.orthographic && std::abs(facing) < 1e-4;
        }
    }
}

std::optional<TickEdge> BoxEdges::silhouette_edge(int axis, bool clockwise) const {
    // The four faces around the axis, in turn. An edge is on the silhouette if just one of its faces is near.
    const int first = (axis + 1) % 3, second = (axis + 2) % 3;
    const std::array<std::pair<int, int>, 4> faces{{{first, 1}, {second, 1}, {first, 0}, {second, 0}}};
    const Box& box = plan_.box;
    Vec3 offset = Vec3::Zero(), sideways = Vec3::Zero();
    double sum = 0;
    for (std::size_t k = 0; k < 4; ++k) {
        const auto near = faces[clockwise ? k : (k + 1) % 4], far = faces[clockwise ? (k + 1) % 4 : k];
        const double weight = nearness_[near.first][near.second] * (1 - nearness_[far.first][far.second]);
        for (const auto& [across, side] : {near, far}) offset[across] += weight * side * box.sizes()[across];
        // A tick carries on from the grid line on the far face, or on the only face of a flat box.
        const auto [along, side] = plan_.is_flat(near.first) ? far : near;
        sideways += weight * (2 * side - 1) * canvas_.frame.linear().col(along).stableNormalized();
        sum += weight;
    }
    if (sum < 1e-3) return std::nullopt;
    const Vec3 start = box.min() + offset / sum, end = start + box.sizes()[axis] * Vec3::Unit(axis);
    const auto ends = canvas_.part_in_picture(start, end);
    const Vec2 step = ends ? Vec2(((*ends)[1] - (*ends)[0]).head<2>()) : Vec2::Zero();
    if (step.norm() < 1) return std::nullopt;

    const View& view = canvas_.view;
    const Vec3 middle = ((*ends)[0] + (*ends)[1]) / 2, point = view.unproject(middle.head<2>(), middle.z());
    // The image of a short step in the world from the edge's middle, in units of its length.
    const auto image_of = [&](const Vec3& direction) -> Vec2 {
        return (view.project(point + view.pixel_size(middle.z()) * direction) - middle).head<2>();
    };
    Vec2 outward = Vec2(-step.y(), step.x()).normalized();
    if (outward.dot(image_of((canvas_.frame * box.center() - point).normalized())) > 0) outward = -outward;
    // A tick that would be foreshortened, or lie nearly along the edge, is bent outwards.
    Vec2 tick = image_of(sideways / sum);
    tick += std::max(0.35 - tick.dot(outward), 0.0) * outward;
    tick = tick.normalized();
    tick += std::max(0.6 - tick.dot(outward), 0.0) * outward;
    const double length = step.norm() / canvas_.em();
    double opacity = turns_ ? smoothstep(sum) * smoothstep((length - 1.5) / 2) : length > 1.5 ? 1 : 0;
    for (const int across : {first, second}) {
        // A level axis fades rather than climb the box, where its numbers would mix with the upright axis's.
        const double upwards = canvas_.frame.linear().col(across).stableNormalized().dot(view.vertical);
        if (!turns_ || plan_.is_flat(across) || std::abs(upwards) < 0.9) continue;
        const double share = offset[across] / sum / box.sizes()[across];
        opacity *= 1 - smoothstep((upwards > 0 ? share : 1 - share) / 0.3);
    }
    return TickEdge{start, outward, tick.normalized(), static_cast<float>(opacity)};
}

std::optional<TickEdge> BoxEdges::tick_edge(int axis) const {
    if (plan_.is_flat(axis)) return std::nullopt;
    const std::optional<TickEdge> one = silhouette_edge(axis, true), other = silhouette_edge(axis, false);
    const Vec2 preferred(-0.25, 1);
    // Where one edge is out of the picture, the other is taken whichever side it is on, but a film does not
    // change.
    const auto score = [&](const std::optional<TickEdge>& edge) {
        return edge ? edge->outward.dot(preferred) : turns_ ? 0 : -2;
    };
    const double lead = score(one) - score(other);
    std::optional<TickEdge> chosen = lead > 0 ? one : other;
    if (chosen && turns_) chosen->opacity *= static_cast<float>(smoothstep(std::abs(lead) / 0.3));
    return chosen && chosen->opacity > 0 ? chosen : std::nullopt;
}

}  // namespace filigree
