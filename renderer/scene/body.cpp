#include "renderer/scene/body.hpp"

#include "primitives/attractor/affine_points.hpp"
#include "primitives/attractor/patch_chaos.hpp"
#include "primitives/attractor/patch_grid.hpp"
#include "primitives/curve/knit.hpp"

namespace filigree {
namespace {

Geometry generate_affine(const ObjectSettings& object, const Model& model, const Plan& plan,
                         const PointOptions& options) {
    if (plan.form == Form::triangles)
        return affine_triangles(model.system, model.orbit, plan.iterations, options);
    if (plan.form == Form::descended) {
        const bool limit = plan.iterations == limit_iterations;
        const double radius = limit         ? 0
                              : plan.radius ? *plan.radius
                                            : piece_radius(model.system, model.orbit, plan.iterations);
        return DeepAffine{model.system, attractor_bounds(model.system), plan.iterations, radius};
    }
    if (object.method == Method::deterministic)
        return affine_points(model.system, model.orbit, plan.iterations, options);
    return affine_chaos_game(model.system, model.orbit, object.points, object.seed.value_or(0), options);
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
        const Frame frame = Frame::around(padded(placed_bounds(deep.system, deep.bounds), deep.radius));
        const int depth = limit ? std::numeric_limits<int>::max() : deep.iterations;
        const Vec3 start = starting_point(deep.system);
        Buffer<Ball> balls;
        for (const Piece& piece : split_into_pieces(deep.system, 20000, depth, 1e-9)) {
            const Affine map = deep.system.placement * piece.map;
            for (int corner = 0; corner < (piece.depth == depth ? 1 : 8); ++corner) {
                const Vec3 point =
                    piece.depth == depth ? start : deep.bounds.box.corner(static_cast<Box::CornerType>(corner));
                balls.push_back(frame.ball(map * point, deep.radius));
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
    body.extent = std::visit(Measure{model, affine && object.method == Method::chaos}, body.geometry);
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

}  // namespace filigree
