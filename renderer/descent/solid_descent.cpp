#include "renderer/descent/solid_descent.hpp"

#include <bit>

#include "primitives/base/parallel.hpp"
#include "primitives/surface/closure.hpp"
#include "renderer/descent/child_boxes.hpp"
#include "renderer/descent/piece_descent.hpp"
#include "renderer/descent/solid_leaf.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {
namespace {

bool holds_a_volume(const Solid& solid) {
    const auto* mesh = std::get_if<TriangleSet>(&solid);
    return mesh == nullptr || closure_of(*mesh) != Closure::open;
}

/// Whether the starting solid contains the attractor's convex hull, and has so few faces that it is worth
/// testing as a bounding volume in place of a box.
bool is_simple_hull(const SolidSystem& solid) {
    const auto* convex = std::get_if<Polyhedron>(&solid.starts[0].solid);
    if (convex == nullptr || solid.system.graph || convex->faces.size() > 12 || solid.thins) return false;
    const auto is_upright = [](const Polyhedron::Face& face) {
        return face.plane.normal.cwiseAbs().maxCoeff() > 1 - 1e-12;
    };
    const auto holds_hull = [&](const Polyhedron::Face& face) {
        return std::ranges::all_of(solid.starts[0].hull_corners, [&](const Vec3& corner) {
            return face.plane.height(corner) < 1e-9 * solid.bounds.radius;
        });
    };
    return !std::ranges::all_of(convex->faces, is_upright) && std::ranges::all_of(convex->faces, holds_hull);
}

class SolidDescent final : public PieceDescent {
public:
    SolidDescent(const BvhBuilder& builder, const SolidPieces& pieces, const ShapeOptions& options)
        : PieceDescent(mapped(pieces.solid->system.placement, pieces.solid->whole_box(pieces.keeps)),
                       options.role, holds_a_volume(pieces.solid->starts[0].solid)),
          solid_(pieces.solid),
          by_view_(follows_view(pieces)),
          keeps_(pieces.keeps),
          labels_depths_(pieces.labels_depths) {
        for (const StartSolid& start : solid_->starts) {
            sets_.push_back({SolidLeaf(builder, start.solid, options.role)});
            own_box_.extend(start.box);
        }
        if (keeps_) own_box_ = solid_->whole_box(true);
        own_size_ = own_box_.diagonal().norm();
        roughness_ = sets_[0].leaf.roughness();
        const Affine placement(Eigen::Scaling(space_.scale) * Eigen::Translation3d(-space_.origin) *
                               solid_->system.placement);
        whole_size_ = spectral_norm(placement.linear()) * own_box_.sizes().head(solid_->dimensions).norm() / 2;
        const bool own_hull = solid_->overhang < 1e-9 * own_size_;
        hull_holds_all_ = own_hull && is_simple_hull(*solid_);
        prepare_children(keeps_                                     ? 2
                         : by_view_ || (own_hull && !solid_->thins) ? 1
                                                                    : std::clamp(pieces.iterations, 1, 24));
        build_top(builder, pieces, placement, options.largest_leaf * space_.scale);
        if (traits_.walls != Walls::open) traits_.walls = Walls::joined;
        traits_.uses_detail = traits_.uses_camera = by_view_;
        traits_.tolerance = by_view_ ? 0 : (1e-8 + roughness_) * largest_leaf_ * unit_;
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const double rounding = 2e-14 * ((ray.origin - space_.origin).norm() + whole_size_ * unit_);
        SurfaceInteraction result = facing_surface(ray, ray.at(hit.distance), hit.place.normalized(),
                                                   (1e-7 + roughness_) * hit.size * unit_ + rounding);
        result.label = hit.primitive;
        result.radius = hit.size * unit_;
        return result;
    }

private:
    static constexpr int deepest_level = 2000;

    struct Child {
        Affine map, inverse;
        double norm;
        int set;
    };

    /// What a piece that is an image of one set is made of.
    struct SetParts {
        SolidLeaf leaf;
        std::vector<Child> children = {};
        // Indexed by a count of remaining levels: the box of a piece with that many levels below it, and the
        // boxes of all such children in their parent's coordinates.
        std::vector<Box> boxes = {};
        std::vector<std::vector<ChildBoxes>> child_boxes = {};
    };

    struct Top {
        Affine inverse;  // From local space to the piece's own coordinates.
        double size;
        int remaining, label, set;
    };

    struct Traversal {
        DescentQuery& query;
        // At the limit, a piece is drawn once its size is down to leaf_base + leaf_slope × its distance from
        // the camera.
        Vec3 camera = Vec3::Zero();
        double leaf_base = 0, leaf_slope = 0;
    };

    /// Builds the children's boxes for each count of remaining levels below `tables`. The last table also
    /// serves for all greater counts.
    void prepare_children(int tables) {
        double least_norm = 1;
        const AffineSystem& system = solid_->system;
        for (std::size_t k = 0; k < system.maps.size(); ++k) {
            const Affine map = solid_->thickened(system.maps[k]);
            const double norm = spectral_norm(system.maps[k].linear());
            sets_[system.to(k)].children.push_back({map, map.inverse(), norm, system.from(k)});
            least_norm = std::min(least_norm, norm);
            turns_ = turns_ || (map.linear().array() != 0).count() > 3;
        }
        log_detail_ = std::log(std::clamp(least_norm, 1.0 / 3, 0.7));
        least_norm_ = least_norm;
        for (int level = 0; level < tables; ++level) {
            for (int set = 0; set < system.sets(); ++set)
                sets_[set].boxes.push_back(box_for(set, level, level + 1 == tables));
            for (SetParts& set : sets_) set.child_boxes.push_back(boxes_of(set.children));
        }
    }

    Box box_for(int set, int level, bool is_last) const {
        if (keeps_ && is_last) return solid_->box_of_all_iterations(set);
        Box box = solid_->box_of_iteration(level, set);
        for (int deeper = level + 1; is_last && deeper <= 256; ++deeper)
            box.extend(by_view_ ? solid_->starts[set].set_box : solid_->box_of_iteration(deeper, set));
        return box;
    }

    /// The images of the sets' latest boxes.
    std::vector<ChildBoxes> boxes_of(const std::vector<Child>& children) const {
        std::vector<ChildBoxes> blocks;
        for (const Child& child : children) {
            if (blocks.empty() || blocks.back().count == ChildBoxes::width) blocks.emplace_back();
            ChildBoxes& block = blocks.back();
            const Box image = mapped(child.map, sets_[child.set].boxes.back());
            for (int axis = 0; axis < 3; ++axis) {
                block.centre[axis][block.count] = image.center()[axis];
                block.half[axis][block.count] = image.sizes()[axis] / 2;
            }
            ++block.count;
        }
        return blocks;
    }

    static std::size_t table_for(const SetParts& set, int remaining) {
        return std::min<std::size_t>(remaining, set.boxes.size() - 1);
    }

    void build_top(const BvhBuilder& builder, const SolidPieces& pieces, const Affine& placement,
                   double largest_view_leaf) {
        constexpr std::size_t most_on_top = 10000;
        const int depth = pieces.iterations == limit_iterations ? deepest_level : pieces.iterations;
        std::vector<Piece> kept;
        std::vector<Piece> top = by_view_        ? split_into_pieces(solid_->system, most_on_top, depth,
                                                                     (largest_view_leaf + least_size_) / whole_size_,
                                                              keeps_ ? &kept : nullptr)
                                 : pieces.stored ? pieces.all()
                                                 : pieces.split(most_on_top, (pieces.iterations + 1) / 2);
        const std::size_t unfinished = pieces.stored ? 0 : top.size();
        top.insert(top.end(), kept.begin(), kept.end());
        top_.resize(top.size());
        forward_.resize(by_view_ ? top.size() : 0);
        std::vector<Box> boxes(top.size());
        parallel_each(top.size(), [&](std::size_t i) {
            const Affine map = placement * solid_->thickened(top[i].map);
            const int remaining = i >= unfinished                         ? 0
                                  : pieces.iterations == limit_iterations ? deepest_level
                                                                          : depth - top[i].depth;
            const SetParts& set = sets_[top[i].set];
            top_[i] = {map.inverse(), whole_size_ * top[i].norm, remaining, pieces.label_of(top[i]),
                       top[i].set};
            boxes[i] = mapped(map, set.boxes[table_for(set, remaining)]);
            if (by_view_) forward_[i] = map;
        });
        double least_leaf = infinity;
        for (const Top& piece : top_) {
            least_leaf = std::min(least_leaf, piece.size * std::pow(least_norm_, piece.remaining));
            largest_leaf_ = std::max(largest_leaf_, piece.size * solid_->bounds.greatest_norm(piece.remaining));
        }
        // The gap is wide enough that pieces still touch if a ratio such as 1/3 is typed to only four digits.
        widest_gap_ = std::max(std::min(3e-4 * whole_size_, 0.03 * least_leaf), 4 * roughness_ * largest_leaf_);
        set_pieces(builder, boxes);
    }

    PieceRay seen_by(const Affine& inverse, const Vec3& origin, const Vec3& direction) const {
        const Vec3 own = inverse * origin;
        return {own, inverse.linear() * direction, 1e-9 * own_size_ + 1e-15 * own.lpNorm<1>()};
    }

    void descend(std::uint32_t index, DescentQuery& query) const override {
        const Top& top = top_[index];
        Traversal traversal{query};
        if (by_view_) {
            // As in AffineDescent, Ray::detail scales the leaf size, so that no seam shows where the depth
            // changes.
            // A kept piece that is drawn whole shows only its first solid, and so must be smaller still.
            const double fineness = std::exp(log_detail_ * query.detail) * (keeps_ ? 0.5 : 1);
            traversal.camera = space_.to_local(query.camera->position);
            traversal.leaf_base = fineness * query.camera->pixel_base * space_.scale;
            traversal.leaf_slope = fineness * query.camera->pixel_slope;
        }
        const PieceRay ray = seen_by(top.inverse, query.origin, query.axes.z);
        // A stored piece is already a leaf, so it skips the call to `visit`, which is not inlined.
        const bool found = top.remaining == 0
                               ? offer_leaf(query, sets_[top.set], ray, top.size, 0)
                               : visit(traversal, sets_[top.set], ray, by_view_ ? &forward_[index] : nullptr,
                                       top.size, top.remaining);
        if (!found || query.goal == DescentQuery::Goal::any) return;
        query.record.place = top.inverse.linear().transpose() * query.record.place;
        query.record.primitive = top.label + (labels_depths_ ? top.remaining - query.record.primitive : 0);
    }

    /// A better hit has the levels that remain below it as its `primitive`.
    static bool offer_leaf(DescentQuery& query, const SetParts& set, const PieceRay& ray, double size,
                           int remaining) {
        const bool leaving = query.goal == DescentQuery::Goal::exit_point;
        const auto wall = leaving ? set.leaf.exit_point(ray, {query.near, query.far})
                                  : set.leaf.next_wall(ray, query.near, query.inner_walls);
        if (!wall || (leaving ? wall->distance <= query.distance : !query.offer_distance(wall->distance, size)))
            return false;
        query.distance = wall->distance;
        query.record.place = wall->normal;
        query.record.size = size;
        query.record.primitive = remaining;
        return query.found = true;
    }

    /// Descends a piece, and returns whether it found a better hit. That hit's normal is then in
    /// `record.place`, in the piece's own coordinates. For the limit set, `forward` maps the piece to local
    /// space; otherwise it is null.
    [[gnu::noinline]] bool visit(Traversal& traversal, const SetParts& set, const PieceRay& ray,
                                 const Affine* forward, double size, int remaining) const {
        DescentQuery& query = traversal.query;
        const double leaf =
            forward != nullptr
                ? traversal.leaf_base +
                      traversal.leaf_slope * (*forward * own_box_.center() - traversal.camera).norm()
                : 0;
        if (remaining == 0 || size <= leaf + least_size_) return offer_leaf(query, set, ray, size, remaining);
        Interval span{query.near, query.far};
        if (hull_holds_all_) {
            const Interval inside = set.leaf.span({ray.origin, ray.direction, 4 * ray.slack});
            span = {std::max(span.enter, inside.enter), std::min(span.leave, inside.leave)};
        } else if (turns_) {
            span = clip_to_box(ray.origin, ray.direction,
                               padded(set.boxes[table_for(set, remaining)], 4 * ray.slack), span);
        }
        if (span.empty()) return false;
        bool found = keeps_ && offer_leaf(query, set, ray, size, remaining);
        const Child* children = set.children.data();
        for (const ChildBoxes& block : set.child_boxes[table_for(set, remaining - 1)]) {
            if (!query.step()) break;
            alignas(32) ChildBoxes::Lanes entry;
            for (std::uint32_t mask = test_child_boxes(block, ray, span, entry); mask != 0;) {
                int lane = std::countr_zero(mask);
                for (std::uint32_t rest = mask & (mask - 1); rest != 0; rest &= rest - 1)
                    lane = entry[std::countr_zero(rest)] < entry[lane] ? std::countr_zero(rest) : lane;
                if (entry[lane] > query.far || (query.found && query.goal == DescentQuery::Goal::any)) break;
                mask &= ~(1U << static_cast<unsigned>(lane));
                const Child& child = children[lane];
                Affine next;
                double next_size = size * child.norm;
                if (forward != nullptr) {
                    next = *forward * child.map;
                    // The product of the norms is loose for maps that stretch unevenly.
                    next_size =
                        std::min(next_size, next.linear().leftCols(solid_->dimensions).norm() * own_size_ / 2);
                }
                if (!visit(traversal, sets_[child.set], seen_by(child.inverse, ray.origin, ray.direction),
                           forward != nullptr ? &next : nullptr, next_size, remaining - 1))
                    continue;
                found = true;
                query.record.place = child.inverse.linear().transpose() * query.record.place * child.norm;
            }
            children += block.count;
        }
        return found;
    }

    std::shared_ptr<const SolidSystem> solid_;
    bool by_view_, keeps_, labels_depths_;
    std::vector<SetParts> sets_;
    // The box of the starting solids, or with kept iterations that of them all, in their own coordinates; and
    // its diagonal.
    Box own_box_;
    double own_size_ = 0;
    double roughness_ = 0;  // As in SolidLeaf.
    // A size is about a piece's radius, in local space.
    double whole_size_ = 0, largest_leaf_ = 0;
    // The smallest leaf size, in local space. Double precision can tell no smaller pieces apart.
    double least_size_ = 1e-12 * (1024 + space_.origin.norm() * space_.scale);
    double log_detail_ = 0, least_norm_ = 1;
    bool turns_ = false, hull_holds_all_ = false;
    std::vector<Top> top_;
    std::vector<Affine> forward_;
};

}  // namespace

bool follows_view(const SolidPieces& pieces) {
    return pieces.iterations == limit_iterations || (pieces.keeps && !pieces.stored);
}

std::shared_ptr<const Shape> make_solid_descent(const BvhBuilder& builder, const SolidPieces& pieces,
                                                const ShapeOptions& options) {
    return std::make_shared<SolidDescent>(builder, pieces, options);
}

}  // namespace filigree
