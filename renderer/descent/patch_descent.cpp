#include "renderer/descent/patch_descent.hpp"

#include "primitives/attractor/patch_grid.hpp"
#include "primitives/surface/closure.hpp"
#include "renderer/descent/patch_piece.hpp"
#include "renderer/descent/piece_descent.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/shapes/bead.hpp"

namespace filigree {
namespace {

constexpr std::size_t most_top_pieces = 40000;
/// Where points lie closer than this many radii, rays test a coarser grid of them, and only the hit is refined.
constexpr double sparse_enough = 0.7;

/// Hit::place holds u and v, and Hit::primitive the top piece.
class PatchDescent final : public PieceDescent {
public:
    PatchDescent(const BvhBuilder& builder, const UnstoredPatches& attractor, const BeadStyle& style,
                 Labelling labelling, ShapeRole role)
        : PieceDescent(padded(control_bounds(attractor.patches),
                              attractor.iterations == limit_iterations ? 0 : attractor.radius.value_or(0)),
                       role, !style.discs && attractor.iterations != limit_iterations),
          patches_(attractor.patches),
          limit_(attractor.iterations == limit_iterations),
          cells_(std::ldexp(1.0, attractor.iterations)),
          discs_(style.discs),
          smooth_(style.surface_normals),
          label_by_patch_(labelling == Labelling::patch),
          tolerance_(1e-8 + 4e-15 * space_.origin.norm() * space_.scale) {
        int level = 0;
        while (patches_.size() << (2 * level + 2) <= most_top_pieces &&
               (limit_ || level < attractor.iterations))
            ++level;
        for (std::uint32_t p = 0; p < patches_.size(); ++p) {
            patches_[p].transform(Affine(Eigen::Scaling(space_.scale) * Eigen::Translation3d(-space_.origin)));
            split_patch(patches_[p].net, p, level, pieces_);
        }
        const GapClosing closing(patches_);
        std::vector<Box> boxes;
        for (const PatchPiece& piece : pieces_) {
            Grid& grid = grids_.emplace_back(Grid{Vec2::Constant(cells_), 0});
            if (!limit_) {
                const double share =
                    closing.share(patches_[piece.patch], piece.range.low.x() == 0, piece.range.low.y() == 0);
                grid.radius =
                    attractor.radius ? *attractor.radius * space_.scale : share * piece.diagonal / cells_;
                for (int axis = 0; axis < 2; ++axis) {
                    while (grid.cells[axis] > 1 << level &&
                           2 * piece.speed[axis] / grid.cells[axis] <= sparse_enough * grid.radius)
                        grid.cells[axis] /= 2;
                }
            }
            boxes.push_back(padded(piece.hull, grid.radius));
        }
        set_pieces(builder, boxes);
        traits_.tolerance = limit_ ? 64 * tolerance_ * unit_ : 0;
        if (limit_ && role == ShapeRole::solid) closure_ = closure_of(attractor.patches);
        if (closure_ != Closure::open) traits_.walls = Walls::unoriented;
    }

    const Interior* interior() const override {
        return closure_ == Closure::open ? PieceDescent::interior() : this;
    }
    Form form() const override { return closure_ == Closure::open ? Form::primitives : Form::enclosed; }

    /// The limit surface is tested by the winding number, so that parts which overlap count as one solid.
    bool contains(const Ray& ray) const override {
        if (closure_ == Closure::open) return PieceDescent::contains(ray);
        int winding = 0;
        Ray out{ray.origin, askew(ray.direction)};
        for (Hit hit = first_hit(*this, out); hit.object != no_object; hit = first_hit(*this, out)) {
            const SurfaceInteraction wall = surface(out, hit);
            winding += wall.front ? 1 : -1;
            out.origin = wall.beyond + 64 * tolerance_ * unit_ * out.direction;
        }
        return closure_ == Closure::oriented ? winding != 0 : winding % 2 != 0;
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const std::uint32_t index = pieces_[hit.primitive].patch;
        Vec2 at = hit.place.head<2>();
        SurfaceInteraction result =
            limit_ ? limit_surface(ray, patches_[index], at) : point_surface(ray, hit, at);
        result.label = label_by_patch_ ? index : (at.x() > 0.5 ? 2U : 0U) + (at.y() > 0.5 ? 1U : 0U);
        return result;
    }

private:
    /// The points that rays test in one top piece.
    struct Grid {
        Vec2 cells;
        double radius;
    };

    SurfaceInteraction limit_surface(const Ray& ray, const Patch& patch, const Vec2& at) const {
        const Jet jet = patch.net.jet(at.x(), at.y());
        const Vec3 smooth = patch.normal(at.x(), at.y());
        const Vec3 geometric = patch.normal(at.x(), at.y(), jet.along_u, jet.along_v);
        SurfaceInteraction result =
            facing_surface(ray, space_.to_world(jet.point), geometric, 64 * tolerance_ * unit_);
        result.normal = std::copysign(1.0, smooth.dot(result.normal)) * smooth;
        return result;
    }

    SurfaceInteraction point_surface(const Ray& ray, const Hit& hit, Vec2& at) const {
        const Patch& patch = patches_[pieces_[hit.primitive].patch];
        const Grid& grid = grids_[hit.primitive];
        const Vec3 origin = space_.to_local(ray.origin);
        double distance = hit.distance * space_.scale;
        Jet jet = patch.net.jet(at.x(), at.y());
        // Refine a hit on the coarser grid. The full grid's point nearest to the hit has a sphere that contains
        // the hit, and which the ray therefore enters earlier.
        const bool entering = (origin + distance * ray.direction - jet.point).dot(ray.direction) < 0;
        for (int round = 0; round < 3 && !discs_ && grid.cells.minCoeff() < cells_; ++round) {
            Eigen::Matrix<double, 3, 2> tangents;
            tangents << jet.along_u, jet.along_v;
            const Vec2 shift = (tangents.transpose() * tangents).inverse() *
                               (tangents.transpose() * (origin + distance * ray.direction - jet.point));
            if (!shift.allFinite()) break;
            const Vec2 next = ((at + shift) * cells_).array().round().max(1).min(cells_) / cells_;
            if (next == at) break;
            const Jet moved = patch.net.jet(next.x(), next.y());
            const Interval span = sphere_interval(origin, ray.direction, moved.point, grid.radius);
            if (entering ? !(span.enter < distance && span.enter > 0) : !(span.leave > distance)) break;
            at = next;
            jet = moved;
            distance = entering ? span.enter : span.leave;
        }
        const Vec3 centre = space_.to_world(jet.point);
        const double radius = grid.radius * unit_;
        const double ray_offset = 1e-4 * radius + 4e-12 * unit_;
        const Vec3 normal = discs_ || smooth_ ? patch.normal(at.x(), at.y()) : Vec3::Zero();
        const Vec3 near = ray.at(distance * unit_);
        SurfaceInteraction result = discs_ ? disc_surface(ray, near, centre, normal, ray_offset)
                                           : sphere_surface(ray, near, centre, radius, ray_offset);
        if (smooth_) smooth_over(result, ray, centre, normal, (discs_ ? 0.5 : 1.25) * radius, discs_);
        return result;
    }

    static Jet in_ray_space(const DescentQuery& query, const Jet& jet) {
        return {query.to_ray_space(jet.point), query.axes.to_local(jet.along_u),
                query.axes.to_local(jet.along_v)};
    }

    void descend(std::uint32_t index, DescentQuery& query) const override {
        visit(index, query, pieces_[index].range, true);
    }

    /// Shrinks the box to the grid points inside it, and returns their counts along u and v.
    Vec2 snap(std::uint32_t index, ParameterBox& box) const {
        const Vec2& cells = grids_[index].cells;
        const Vec2 own_first = pieces_[index].range.low.cwiseProduct(cells) + Vec2::Ones();
        const Vec2 first = box.low.cwiseProduct(cells).array().ceil().max(own_first.array());
        const Vec2 last = box.high.cwiseProduct(cells).array().floor();
        box = {first.cwiseQuotient(cells), last.cwiseQuotient(cells)};
        return last - first + Vec2::Ones();
    }

    void offer_points(std::uint32_t index, DescentQuery& query, const ParameterBox& box,
                      const Vec2& counts) const {
        const Patch& patch = patches_[pieces_[index].patch];
        const Grid& grid = grids_[index];
        for (int i = 0; i < counts.x(); ++i) {
            const double u = box.low.x() + i / grid.cells.x();
            const BezierCurve row = patch.net.row(u);
            for (int j = 0; j < counts.y(); ++j) {
                const double v = box.low.y() + j / grid.cells.y();
                const Vec3 centre = query.to_ray_space(row(v));
                if (centre.head<2>().squaredNorm() > square(grid.radius)) continue;
                if (discs_ ? query.offer_disc(centre, query.axes.to_local(patch.normal(u, v)), grid.radius)
                           : query.offer_sphere(centre, grid.radius)) {
                    query.record = {0, 0, index, {u, v, 0}};
                }
            }
        }
    }

    void visit(std::uint32_t index, DescentQuery& query, ParameterBox box, bool whole) const {
        const PatchPiece& piece = pieces_[index];
        constexpr double few_points = 20;
        for (; query.step(); whole = false) {
            const Vec2 middle = box.middle();
            const Vec2 half = box.half();
            const Jet jet = in_ray_space(
                query, whole ? piece.middle : patches_[piece.patch].net.jet(middle.x(), middle.y()));
            const double sag = piece.sag(half);
            if (!clip_to_ray(box, jet, sag + grids_[index].radius + (limit_ ? tolerance_ : 1e-11), query.near,
                             query.far))
                return;
            Vec2 sides = Vec2(jet.along_u.norm(), jet.along_v.norm());
            if (limit_) {
                const Vec2 shift = box.middle() - middle;
                if (sag <= tolerance_ && sides.dot(box.half()) <= 16 * tolerance_) {
                    const double z = jet.point.z() + shift.x() * jet.along_u.z() + shift.y() * jet.along_v.z();
                    if (query.offer_distance(z))
                        query.record = {0, 0, index, {box.middle().x(), box.middle().y(), 0}};
                    return;
                }
            } else {
                const Vec2 counts = snap(index, box);
                if (counts.minCoeff() < 1) return;
                if (counts.prod() <= few_points) return offer_points(index, query, box, counts);
            }
            // The extent in space, along u and along v, of a box with half-sides h, allowing for curvature.
            const auto reach = [&](const Vec2& h) {
                return Vec2(h.cwiseProduct(sides + Vec2(piece.bend[0] * h.x(), piece.bend[2] * h.y())) +
                            1e-30 * h);
            };
            if (reach(box.half()).sum() < 0.6 * reach(half).sum()) continue;

            // Clipping has stalled, as it does for a grazing ray: halve the box, and take the nearer half
            // first.
            const int axis = reach(box.half()).x() > reach(box.half()).y() ? 0 : 1;
            ParameterBox first = box;
            const bool low_is_near = (axis == 0 ? jet.along_u : jet.along_v).z() > 0;
            (low_is_near ? first.high : first.low)[axis] = (low_is_near ? box.low : box.high)[axis] =
                box.middle()[axis];
            visit(index, query, first, false);
        }
    }

    std::vector<Patch> patches_;
    bool limit_;
    double cells_;
    bool discs_, smooth_, label_by_patch_;
    double tolerance_;  // The size, in local space, at which a piece of the limit counts as a point.
    Closure closure_ = Closure::open;
    std::vector<PatchPiece> pieces_;
    std::vector<Grid> grids_;
};

}  // namespace

std::shared_ptr<const Shape> make_patch_descent(const BvhBuilder& builder, const UnstoredPatches& attractor,
                                                const BeadStyle& style, Labelling labelling, ShapeRole role) {
    return std::make_shared<PatchDescent>(builder, attractor, style, labelling, role);
}

}  // namespace filigree
