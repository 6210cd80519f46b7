#include "renderer/descent/affine_descent.hpp"

#include <tbb/enumerable_thread_specific.h>

#include "renderer/descent/affine_walk.hpp"
#include "renderer/descent/descent.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/shapes/bead.hpp"

namespace filigree {
namespace {

AffineScratch& thread_scratch() {
    // A thread_local with a destructor would wait until the image library has been loaded.
    static tbb::enumerable_thread_specific<std::unique_ptr<AffineScratch>> each;
    std::unique_ptr<AffineScratch>& own = each.local();
    if (!own) own = std::make_unique_for_overwrite<AffineScratch>();
    return *own;
}

/// Gives a planar map a third column, which is at right angles to the other two and no longer than they make
/// any vector of the plane. That changes no piece or size, and gives the pieces' boxes sides to be tested by.
Affine with_depth(Affine map) {
    const Vec3 normal = map.linear().col(0).cross(map.linear().col(1));
    map.linear().col(2).setZero();
    map.linear().col(2) = normal / std::max(spectral_norm(map.linear()), 1e-300);
    return map;
}

/// A matrix that is a similarity to only a few typed digits is not one after many iterations.
bool is_exact_similarity(const Mat3& matrix) {
    const Mat3 gram = matrix.transpose() * matrix;
    return gram(0, 0) > 0 && (gram / gram(0, 0) - Mat3::Identity()).norm() < 1e-9;
}

/// Changes the maps' coordinates so that the attractor's bounding ball is the unit ball, and makes the
/// placement map that ball into local space.
struct UnitSystem {
    AffineSystem system;
    Vec3 half_box;
    std::vector<Vec3> starts;
    bool similar = true, right_angled = true;
    double least_ratio = 1;

    UnitSystem(const UnstoredAffine& attractor, const LocalSpace& space) {
        const double radius =
            std::max(attractor.bounds.radius, 1e-12 * attractor.bounds.box.center().norm() + 1e-30);
        const Affine from_unit(Eigen::Translation3d(attractor.bounds.box.center()) * Eigen::Scaling(radius));
        const Affine to_unit = from_unit.inverse();
        const bool planar = is_planar(attractor.system);
        for (const Affine& map : attractor.system.maps) {
            const Affine own = to_unit * map * from_unit;
            system.maps.push_back(planar ? with_depth(own) : own);
            similar = similar && is_exact_similarity(system.maps.back().linear());
            right_angled = right_angled && keeps_axes(system.maps.back().linear());
            least_ratio = std::min(least_ratio, spectral_norm(map.linear()));
        }
        system.placement = Eigen::Scaling(space.scale) *
                           (Eigen::Translation3d(-space.origin) * attractor.system.placement * from_unit);
        if (planar) system.placement = with_depth(system.placement);
        similar = similar && is_exact_similarity(system.placement.linear());
        const Mat3 gram = system.placement.linear().transpose() * system.placement.linear();
        right_angled = right_angled && gram.isDiagonal(1e-12);
        half_box = attractor.bounds.box.sizes() / (2 * radius);
        for (const Vec3& start : starting_points(attractor.system)) starts.emplace_back(to_unit * start);
        system.graph = attractor.system.graph;
    }
};

class AffineDescent final : public DescentShape {
public:
    AffineDescent(const BvhBuilder& builder, const UnstoredAffine& attractor, const BeadStyle& style,
                  const ShapeOptions& options)
        : DescentShape(
              padded(mapped(attractor.system.placement, attractor.bounds.box), attractor.radius.value_or(0)),
              options.role, !style.discs),
          smooth_(style.surface_normals && style.plane),
          unit_system_(attractor, space_),
          model_{.tables = {builder, unit_system_.system, unit_system_.half_box, unit_system_.starts[0]},
                 .bounds = attractor.bounds,
                 .starts = unit_system_.starts,
                 .iterations = attractor.iterations == limit_iterations ? AffineModel::deepest_level
                                                                        : attractor.iterations,
                 .radius = attractor.radius.value_or(0) * space_.scale,
                 .similar = unit_system_.similar,
                 .right_angled = unit_system_.right_angled,
                 .by_view = attractor.by_view,
                 .discs = style.discs,
                 .plane = style.plane,
                 .space = space_,
                 .least_leaf = 1e-14 * (1024 + space_.origin.norm() * space_.scale),
                 .log_detail_range = std::log(std::clamp(unit_system_.least_ratio, 1.0 / 3, 0.7))} {
        for (const Piece& root : root_pieces(unit_system_.system, unit_system_.system.placement))
            wholes_.emplace_back(root);
        traits_.uses_detail = model_.by_view;
        traits_.uses_camera = model_.by_view || (model_.discs && !model_.plane);
        const double largest_leaf = model_.least_leaf + options.largest_leaf * space_.scale;
        cover(options.role, model_.by_view ? largest_leaf : AffineModel::negligible_share * model_.radius,
              model_.by_view ? largest_leaf : model_.radius);
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const Vec3 centre = space_.to_world(hit.place);
        const double radius = hit.size * unit_;
        const Vec3 normal = model_.discs || smooth_ ? model_.disc_normal(ray.camera) : Vec3::Zero();
        const double ray_offset = 1e-4 * radius + 4e-12 * unit_;
        SurfaceInteraction result = model_.discs
                                        ? disc_surface(ray, ray.at(hit.distance), centre, normal, ray_offset)
                                        : sphere_surface(ray, ray.at(hit.distance), centre, radius, ray_offset);
        if (smooth_)
            smooth_over(result, ray, centre, normal, model_.by_view ? 4 * radius : radius + ray_offset,
                        model_.discs);
        result.label = hit.primitive;
        return result;
    }

private:
    /// How far a piece's final points, `remaining` levels down, may stick out of it when each has its own
    /// radius.
    double overhang(double size, int remaining) const {
        return model_.radius > 0 || remaining > max_iterations ? 0
                                                               : size * model_.bounds.greatest_norm(remaining);
    }

    void cover(ShapeRole role, double least_size, double margin) {
        // Light is aimed at an emitter's boxes, so they must fit closely. Otherwise only their bounds matter.
        const std::size_t most = role == ShapeRole::emitter ? 4096 : 256;
        const AffineSystem& system = unit_system_.system;
        const Box own(-unit_system_.half_box, unit_system_.half_box);
        std::vector<Box> boxes;
        for (const Piece& piece :
             split_into_pieces(system, most, model_.iterations, least_size / wholes_[0].norm))
            boxes.push_back(padded(
                mapped(system.placement * piece.map, own),
                std::max(margin, overhang(wholes_[0].norm * piece.norm, model_.iterations - piece.depth))));
        set_cover(boxes);
    }

    void answer(DescentQuery& query, const Interval& /*inside*/) const override {
        for (const AffineTables::Part& whole : wholes_)
            descend_affine(model_, whole, std::span(&query, 1), thread_scratch());
    }

    void answer_all(ClippedRays& /*rays*/, Wanted /*wanted*/, std::span<DescentQuery> queries) const override {
        for (const AffineTables::Part& whole : wholes_)
            descend_affine(model_, whole, queries, thread_scratch());
    }

    bool smooth_;
    UnitSystem unit_system_;
    AffineModel model_;
    std::vector<AffineTables::Part> wholes_;  // The shown sets.
};

}  // namespace

std::shared_ptr<const Shape> make_affine_descent(const BvhBuilder& builder, const UnstoredAffine& attractor,
                                                 const BeadStyle& style, const ShapeOptions& options) {
    return std::make_shared<AffineDescent>(builder, attractor, style, options);
}

}  // namespace filigree
