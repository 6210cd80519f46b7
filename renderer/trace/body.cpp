#include "renderer/trace/body.hpp"

#include "primitives/attractor/affine_points.hpp"
#include "primitives/attractor/patch_chaos.hpp"
#include "primitives/attractor/patch_grid.hpp"
#include "primitives/curve/knit.hpp"
#include "primitives/surface/closure.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/trace/affine_detail.hpp"

namespace filigree {
namespace {

/// The maps, to be followed as deep as the plan says.
DeepAffine deep_affine(const ObjectSettings& object, const Model& model, const Plan& plan) {
    DeepAffine deep{model.system, model.bounds, plan.cut ? limit_iterations : plan.iterations, plan.radius};
    if (deep.iterations == limit_iterations) {
        deep.radius.reset();
    } else if (!deep.radius && !has_sized_pieces(model)) {
        deep.radius = common_radius(model.system, model.bounds, model.orbit, plan.iterations);
    }
    // Points that could be stored, and whose storage the scene chooses, are the same either way.
    deep.by_view =
        !deep.radius && (object.storage == Storage::automatic || deep.iterations == limit_iterations ||
                         plan.count > most_points_stored_by_default);
    return deep;
}

Geometry generate_affine(const ObjectSettings& object, const Model& model, const Plan& plan,
                         const PointOptions& options) {
    if (plan.form == Form::triangles)
        return affine_triangles(model.system, model.orbit, plan.iterations, options);
    if (plan.form == Form::descended) return deep_affine(object, model, plan);
    if (plan.method == Method::chaos)
        return affine_chaos_game(model.system, model.orbit, object.points, object.seed.value_or(0), options);
    if (plan.cut && plan.cut->radius > 0) return cut_points(model.system, model.bounds, *plan.cut, options);
    return affine_points(model.system, model.bounds, model.orbit, plan.iterations, options);
}

std::optional<Recut> recut_of(const ObjectSettings& object, const Model& model, const Plan& plan) {
    if (plan.method == Method::chaos || plan.form == Form::triangles || object.storage != Storage::automatic ||
        !has_sized_pieces(model))
        return std::nullopt;
    Recut recut{deep_affine(object, model, plan)};
    if (plan.radius && plan.iterations != limit_iterations) return std::nullopt;
    recut.crowded = plan.form == Form::descended && (!plan.descendable || is_crowded(model));
    if (plan.cut) recut.boldness = boldness_of(model);
    return recut;
}

/// From this iteration on, the points' outline is the surface's.
constexpr int least_smooth_iteration = 4;

std::optional<DeepPatches> solid_of(const ObjectSettings& object, const Model& model, const Plan& plan) {
    const bool points =
        plan.form == Form::points || (plan.form == Form::descended && plan.iterations != limit_iterations);
    if (!points || object.normals != Normals::surface || object.radius ||
        object.iterations.value_or(least_smooth_iteration) < least_smooth_iteration ||
        closure_of(model.patches) == Closure::open)
        return std::nullopt;
    return DeepPatches{model.patches, limit_iterations, {}};
}

Geometry generate_patches(const ObjectSettings& object, const Model& model, const Plan& plan,
                          const PointOptions& options) {
    if (plan.form == Form::triangles) return patch_triangles(model.patches, plan.iterations, options);
    if (plan.form == Form::descended) return DeepPatches{model.patches, plan.iterations, plan.radius};
    if (object.method == Method::deterministic) return patch_points(model.patches, plan.iterations, options);
    return patch_chaos_game(model.patches, object.points, object.seed.value_or(0), options);
}

Geometry generate(const ObjectSettings& object, const Model& model, const Body& body) {
    const Plan& plan = body.plan;
    if (plan.form == Form::floor) return {};
    if (plan.form == Form::mesh) return triangulate(model.mesh);
    if (plan.form == Form::cage) return edge_yarn(model.mesh, plan.radius.value_or(0));
    if (plan.form == Form::curves) {
        return knit(charts_of(object, model),
                    superimposed_curves(object.curve, object.orders[0], object.orders[1]),
                    plan.radius.value_or(0));
    }
    const PointOptions options{plan.radius, body.surface_normals || (body.discs && plan.form == Form::points),
                               body.labelling};
    return object.type == ObjectType::ifs ? generate_affine(object, model, plan, options)
                                          : generate_patches(object, model, plan, options);
}

/// The points of an affine attractor that lie farthest towards the faces, edges and corners of a cube, in the
/// maps' space.
std::vector<Vec3> outermost_points(const Model& model) {
    const Affine to_maps = model.system.placement.inverse();
    std::vector<Vec3> candidates;
    for (std::size_t i = 0; i < model.orbit.sample.size(); i += 16)
        candidates.push_back(to_maps * model.orbit.sample[i]);
    for (const Affine& map : model.system.maps) candidates.push_back(starting_point({{map}, {}}));
    std::vector<Vec3> points;
    for (int k = 0; k < 27; ++k) {
        const Vec3 direction = Eigen::Vector3i(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1).cast<double>();
        const Vec3 farthest = std::ranges::max(candidates, {}, [&](const Vec3& p) { return p.dot(direction); });
        if (std::ranges::find(points, farthest) == points.end()) points.push_back(farthest);
    }
    return points;
}

struct Measure {
    const Model& model;
    bool chaotic;

    Extent operator()(std::monostate) const { return {}; }
    Extent operator()(const Yarn& yarn) const {
        constexpr double longest_step = 32;
        Buffer<Ball> balls = yarn.vertices;
        for (const Strand& strand : yarn.strands) {
            for (std::uint32_t i = strand.first; i + 1 < strand.first + strand.count; ++i) {
                const Ball& start = yarn.vertices[i];
                const Vec3 step = yarn.vertices[i + 1].centre() - start.centre();
                const int parts = static_cast<int>(step.norm() / longest_step) + 1;
                for (int k = 1; k < parts; ++k)
                    balls.push_back(Frame().ball(start.centre() + step * k / parts, start.radius));
            }
        }
        return extent_of(yarn.frame, balls);
    }
    Extent operator()(const TriangleSet& set) const { return extent_of(set.frame, set.vertices); }
    Extent operator()(const PointSet& set) const {
        if (!chaotic) return extent_of(set.frame, set.points);
        const Box& core = model.orbit.core;
        return extent_of(set.frame, set.points,
                         padded(core, 0.05 * core.sizes().maxCoeff() + 1e-3 / set.frame.scale));
    }
    Extent operator()(const DeepPatches& deep) const {
        const bool limit = deep.iterations == limit_iterations;
        int coarse = 0;
        while (deep.patches.size() << (2 * coarse) < 100000 && (limit || coarse < deep.iterations)) ++coarse;
        PointSet set = patch_points(deep.patches, coarse, {});
        for (Ball& ball : set.points) {
            const double closing = std::ldexp(ball.radius, coarse - deep.iterations);
            ball.radius =
                limit ? 0.0F : static_cast<float>(deep.radius ? *deep.radius * set.frame.scale : closing);
        }
        if (limit || coarse < deep.iterations) {
            // The coarse grid leaves out the edges u = 0 and v = 0, which the deep one all but reaches.
            const int side = 1 << coarse;
            for (const Patch& patch : deep.patches) {
                for (int i = 0; i <= side; ++i) {
                    const double t = static_cast<double>(i) / side;
                    for (const Vec3& p : {patch.net(0, t), patch.net(t, 0)})
                        set.points.push_back(set.frame.ball(p, limit ? 0 : deep.radius.value_or(0)));
                }
            }
        }
        return extent_of(set.frame, set.points);
    }
    Extent operator()(const DeepAffine& deep) const {
        const bool limit = deep.iterations == limit_iterations;
        const int depth = limit ? std::numeric_limits<int>::max() : deep.iterations;
        const auto radius_in = [&](const Affine& map, int above) {
            if (limit || deep.radius) return deep.radius.value_or(0);
            return deep.bounds.radius * spectral_norm(map.linear()) * deep.bounds.greatest_norm(depth - above);
        };
        const Frame frame =
            Frame::around(padded(placed_bounds(deep.system, deep.bounds), radius_in(deep.system.placement, 0)));
        const Vec3 start = starting_point(deep.system);
        constexpr double loosest_piece = 24;  // In the frame, where the whole has a radius of 1024 to 2048.
        const std::vector<Vec3> outermost = outermost_points(model);
        Buffer<Ball> balls;
        for (const Piece& piece : split_into_pieces(deep.system, 20000, depth, 1e-9)) {
            const Affine map = deep.system.placement * piece.map;
            const double radius = radius_in(map, piece.depth);
            if (piece.depth == depth) {
                balls.push_back(frame.ball(map * start, radius));
            } else if (spectral_norm(map.linear()) * deep.bounds.radius * frame.scale < loosest_piece ||
                       !limit) {
                for (int corner = 0; corner < 8; ++corner)
                    balls.push_back(
                        frame.ball(map * deep.bounds.box.corner(static_cast<Box::CornerType>(corner)), radius));
            } else {
                // The corners of a large piece's box lie far from it, and its own points tell better.
                for (const Vec3& point : outermost) balls.push_back(frame.ball(map * point, radius));
            }
        }
        return extent_of(frame, balls);
    }
};

std::size_t count_labels(const ObjectSettings& object, const Model& model, Form form) {
    if (object.color_by == ColorBy::order) return object.orders[1] - object.orders[0] + 1;
    if (object.color_by == ColorBy::map) return object.type == ObjectType::ifs ? model.system.maps.size() : 4;
    if (form == Form::mesh || form == Form::cage) return model.mesh.face_count();
    return form == Form::curves ? charts_of(object, model).size() : model.patches.size();
}

}  // namespace

Body generate_body(const ObjectSettings& object, const Model& model, const Plan& plan) {
    Body body;
    body.plan = plan;
    body.labelling = object.color_by == ColorBy::patch ? Labelling::patch
                     : object.color_by == ColorBy::map ? Labelling::map
                                                       : Labelling::none;
    body.label_count = std::max<std::size_t>(count_labels(object, model, plan.form), 1);
    body.label_by_order = object.color_by == ColorBy::order;
    body.discs = object.shape == PointShape::disc;
    body.surface_normals = object.normals == Normals::surface;
    const bool affine = object.type == ObjectType::ifs;
    if (affine) body.plane = plane_through(model.orbit.sample);
    body.geometry = generate(object, model, body);
    body.extent = std::visit(Measure{model, affine && plan.method == Method::chaos}, body.geometry);
    if (affine) body.recut = recut_of(object, model, plan);
    if (!model.patches.empty()) body.solid = solid_of(object, model, plan);
    if (const auto* yarn = std::get_if<Yarn>(&body.geometry))
        body.plan.count = static_cast<double>(yarn->segment_count());
    // The first few points of a flat system, or the few of a solid one, do not show which it is.
    if (affine) {
        const std::size_t stride = model.orbit.sample.size() / 256;
        for (std::size_t i = 0; i < model.orbit.sample.size(); i += stride)
            body.extent.witnesses.push_back(model.orbit.sample[i]);
    }
    return body;
}

Body with_geometry(const Body& body, Geometry geometry) {
    return {body.plan,
            std::move(geometry),
            body.extent,
            body.labelling,
            body.label_count,
            body.label_by_order,
            body.discs,
            body.surface_normals,
            body.plane,
            {},
            {}};
}

}  // namespace filigree
