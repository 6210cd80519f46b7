#include "renderer/descent/affine_descent.hpp"

#include <bit>

#include "primitives/base/simd.hpp"
#include "renderer/accel/limit_traversal.hpp"
#include "renderer/descent/descent.hpp"
#include "renderer/descent/fanout.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/shapes/bead.hpp"

namespace filigree {
namespace {

constexpr std::size_t top_pieces = 4096;
/// A piece this much smaller than the points' radius is drawn as one of its points.
constexpr double negligible_share = 1.0 / 24;
/// The depth that stands for the limit set. By then even a map that shrinks by only 2% has exhausted double
/// precision.
constexpr int deepest_level = 2000;

/// An upper bound on the spectral norm, from Gershgorin's bound on the largest eigenvalue of MᵀM. It is exact
/// for a similarity, and does not change when the matrix is rotated into ray space.
double norm_bound(const Mat3& matrix) {
    return std::sqrt((matrix.transpose() * matrix).cwiseAbs().rowwise().sum().maxCoeff());
}

class AffineDescent final : public DescentShape {
public:
    AffineDescent(const BvhBuilder& builder, const UnstoredAffine& attractor, const BeadStyle& style,
                  const ShapeOptions& options)
        : DescentShape(
              padded(mapped(attractor.system.placement, attractor.bounds.box), attractor.radius.value_or(0)),
              options.role, !style.discs),
          iterations_(attractor.iterations == limit_iterations ? deepest_level : attractor.iterations),
          radius_(attractor.radius.value_or(0) * space_.scale),
          by_view_(attractor.by_view),
          discs_(style.discs),
          smooth_(style.surface_normals && style.plane),
          plane_(style.plane),
          bounds_(attractor.bounds) {
        normalise(attractor);
        const auto maps = static_cast<double>(system_.maps.size());
        for (int stride = 1; stride == 1 || (stride <= 4 && std::pow(maps, stride) <= fanout_lanes); ++stride) {
            pieces_.push_back(make_fanout(system_, stride, half_box_, nullptr));
            points_.push_back(make_fanout(system_, stride, half_box_, &start_));
        }
        if (options.role == ShapeRole::surface && suits_limit_traversal())
            limit_traversal_.emplace(system_, half_box_, !similar_);
        traits_.has_avx2_traversal = limit_traversal_.has_value();
        traits_.uses_detail = by_view_;
        traits_.uses_camera = by_view_ || (discs_ && !plane_);
        const double largest_leaf = least_leaf_ + options.largest_leaf * space_.scale;
        build_top(builder, by_view_ ? largest_leaf : negligible_share * radius_,
                  by_view_ ? largest_leaf : radius_);
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const Vec3 centre = space_.to_world(hit.place);
        const double radius = hit.size * unit_;
        const Vec3 normal = discs_ || smooth_ ? disc_normal(ray.camera) : Vec3::Zero();
        const double ray_offset = 1e-4 * radius + 4e-12 * unit_;
        SurfaceInteraction result = discs_
                                        ? disc_surface(ray, ray.at(hit.distance), centre, normal, ray_offset)
                                        : sphere_surface(ray, ray.at(hit.distance), centre, radius, ray_offset);
        if (smooth_)
            smooth_over(result, ray, centre, normal, by_view_ ? 4 * radius : radius + ray_offset, discs_);
        result.label = hit.primitive;
        return result;
    }

private:
    /// The state of one ray's traversal of one top piece. `camera` is in ray space.
    struct Traversal {
        DescentQuery& query;
        Vec3 camera;
        // A piece is drawn once its radius is down to leaf_base + leaf_slope × its distance from the camera.
        double leaf_base, leaf_slope;
        // The hit's label: the piece's outermost map. Negative while the piece is the whole attractor.
        int label;
    };

    Vec3 disc_normal(const LocalCamera* camera) const { return plane_ ? *plane_ : Vec3(-camera->forward); }

    /// How far a piece's final points, `remaining` levels down, may stick out of it when each has its own
    /// radius.
    double overhang(double size, int remaining) const {
        return radius_ > 0 || remaining > max_iterations ? 0 : size * bounds_.greatest_norm(remaining);
    }

    /// Changes the maps' coordinates so that the attractor's bounding ball is the unit ball, and makes the
    /// placement map that ball into local space.
    void normalise(const UnstoredAffine& attractor) {
        const double radius =
            std::max(attractor.bounds.radius, 1e-12 * attractor.bounds.box.center().norm() + 1e-30);
        const Affine from_unit(Eigen::Translation3d(attractor.bounds.box.center()) * Eigen::Scaling(radius));
        const Affine to_unit = from_unit.inverse();
        const bool planar = is_planar(attractor.system);
        similar_ = similarity_ratio(attractor.system.placement.linear(), false).has_value();
        for (const Affine& map : attractor.system.maps) {
            system_.maps.push_back(to_unit * map * from_unit);
            similar_ = similar_ && similarity_ratio(map.linear(), planar);
            least_ratio_ = std::min(least_ratio_, spectral_norm(map.linear()));
        }
        system_.placement = Eigen::Scaling(space_.scale) *
                            (Eigen::Translation3d(-space_.origin) * attractor.system.placement * from_unit);
        half_box_ = attractor.bounds.box.sizes() / (2 * radius);
        start_ = to_unit * starting_point(attractor.system);
        log_detail_ = std::log(std::clamp(least_ratio_, 1.0 / 3, 0.7));
    }

    bool suits_limit_traversal() const {
        const auto is_round = [&](const Affine& map) {
            return similar_ || spectral_norm(map.linear()) * spectral_norm(map.linear().inverse()) <=
                                   1 / LimitTraversal::least_roundness;
        };
        const auto is_usual = [&](const Affine& map) {
            return spectral_norm(map.linear()) <= LimitTraversal::greatest_ratio && is_round(map);
        };
        return has_avx2() && by_view_ && (similar_ || system_.placement.linear().determinant() != 0) &&
               iterations_ == deepest_level && !discs_ && system_.maps.size() <= LimitTraversal::most_maps &&
               least_ratio_ >= LimitTraversal::least_ratio && std::ranges::all_of(system_.maps, is_usual);
    }

    void build_top(const BvhBuilder& builder, double least_size, double margin) {
        // With many maps, the LimitTraversal's tables are quicker than Embree below the second level.
        const std::size_t maps = system_.maps.size();
        top_ = split_into_pieces(system_, limit_traversal_ && maps >= 16 ? maps * maps : top_pieces,
                                 iterations_, least_size / spectral_norm(system_.placement.linear()));
        std::vector<Box> boxes;
        for (Piece& piece : top_) {
            piece.map = system_.placement * piece.map;
            piece.norm = similar_ ? spectral_norm(piece.map.linear()) : norm_bound(piece.map.linear());
            boxes.push_back(padded(mapped(piece.map, Box(-half_box_, half_box_)),
                                   std::max(margin, overhang(piece.norm, iterations_ - piece.depth))));
            if (limit_traversal_) top_parts_.emplace_back(piece, !similar_);
        }
        set_pieces(builder, boxes);
    }

    /// The leaf size for this ray. Ray::detail scales it by up to about one map's contraction, so a pixel's
    /// samples blend two depths, and no seam or flicker shows where the depth changes.
    LeafRule leaf_rule(const DescentQuery& query) const {
        const double fineness = std::exp(static_cast<float>(log_detail_) * query.detail);
        return {space_.to_local(query.camera->position),
                fineness * (least_leaf_ + query.camera->pixel_base / 2 * space_.scale),
                fineness * query.camera->pixel_slope / 2};
    }

    void descend(std::uint32_t index, DescentQuery& query) const override {
        const Piece& top = top_[index];
        const int label = top.depth == 0 ? -1 : top.first;
        const LeafRule rule = by_view_ ? leaf_rule(query) : LeafRule{Vec3::Zero(), 0, 0};
        if (limit_traversal_) return limit_traversal_->descend(top_parts_[index], label, rule, query);
        RayPiece piece{{}, query.to_ray_space(top.map.translation()), top.norm};
        for (int j = 0; j < 3; ++j) piece.matrix.col(j) = query.axes.to_local(top.map.linear().col(j));
        Traversal traversal{query, query.to_ray_space(rule.camera), rule.base, rule.slope, label};
        visit(traversal, piece, iterations_ - top.depth);
    }

    void offer(const Traversal& traversal, const Vec3& centre, double radius) const {
        DescentQuery& query = traversal.query;
        if (discs_ ? query.offer_disc(centre, query.axes.to_local(disc_normal(query.camera)), radius)
                   : query.offer_sphere(centre, radius)) {
            query.record = {0, 0, static_cast<std::uint32_t>(std::max(traversal.label, 0)),
                            query.from_ray_space(centre), radius};
        }
    }

    /// Returns the stride (how many levels to descend at once), and the margin by which drawn points may stick
    /// out of the children's bounds. If the piece is a leaf, it is offered to the query, and the stride is 0.
    std::pair<int, double> plan_step(const Traversal& traversal, const RayPiece& piece, int remaining) const {
        const int longest = static_cast<int>(pieces_.size());
        if (radius_ > 0) {
            if (remaining > 0 && piece.size > negligible_share * radius_)
                return {(remaining - 1) % longest + 1, radius_};
            offer(traversal, piece.centre + piece.matrix * start_, radius_);
            return {0, 0};
        }
        const double leaf =
            traversal.leaf_base + traversal.leaf_slope * (piece.centre - traversal.camera).norm();
        if (remaining == 0) {
            const double size = similar_ ? piece.size : spectral_norm(piece.matrix);
            offer(traversal, piece.centre + piece.matrix * start_, std::max(size, least_leaf_share * leaf));
            return {0, 0};
        }
        if (piece.size <= leaf && by_view_) {
            offer(traversal, piece.centre, std::max(piece.size, least_leaf_share * leaf));
            return {0, 0};
        }
        // A long stride must not pass over a level at which a piece would be drawn.
        const double largest_leaf = leaf + traversal.leaf_slope * piece.size;
        int stride = 1;
        for (double size = piece.size * least_ratio_;
             stride < std::min(longest, remaining) && size > largest_leaf; size *= least_ratio_)
            ++stride;
        return {stride, std::max(std::min(largest_leaf, piece.size), overhang(piece.size, remaining))};
    }

    static int nearest_lane(std::uint32_t mask, const FanoutBlock::Lanes& entry) {
        int nearest = std::countr_zero(mask);
        while ((mask &= mask - 1) != 0) {
            const int lane = std::countr_zero(mask);
            nearest = entry[lane] < entry[nearest] ? lane : nearest;
        }
        return nearest;
    }

    FILIGREE_MULTIVERSION void visit(Traversal& traversal, const RayPiece& piece, int remaining) const {
        const auto [stride, margin] = plan_step(traversal, piece, remaining);
        if (stride == 0) return;
        DescentQuery& query = traversal.query;
        const bool last = remaining == stride && radius_ > 0;
        const bool whole = traversal.label < 0;
        for (const FanoutBlock& block : (last ? points_ : pieces_)[stride - 1]) {
            if (!query.step()) return;
            alignas(32) FanoutBlock::Lanes entry;
            for (std::uint32_t mask = block.test(piece, margin, query.near, query.far, entry); mask != 0;) {
                const int lane = nearest_lane(mask, entry);
                if (piece.centre.z() + entry[lane] > query.far ||
                    (query.found && query.goal == DescentQuery::Goal::any))
                    break;
                mask &= ~(1U << static_cast<unsigned>(lane));
                const Piece& child = block.children[lane];
                if (whole) traversal.label = child.first;
                const Vec3 centre = piece.centre + piece.matrix * child.map.translation();
                if (last) {
                    offer(traversal, centre, radius_);
                    continue;
                }
                RayPiece next{piece.matrix * child.map.linear(), centre, piece.size * child.norm};
                if (!similar_) next.size = std::min(next.size, norm_bound(next.matrix));
                visit(traversal, next, remaining - stride);
            }
        }
    }

    int iterations_;
    double radius_;  // The points' radius in local space, or 0 if each piece is drawn at its own size.
    bool by_view_, discs_, smooth_;
    std::optional<Vec3> plane_;
    AttractorBounds bounds_;
    AffineSystem system_;
    Vec3 half_box_, start_;
    bool similar_ = false;
    double least_ratio_ = 1;
    double log_detail_ = 0;
    std::vector<Fanout> pieces_, points_;  // Indexed by the stride minus 1.
    std::vector<Piece> top_;
    std::optional<LimitTraversal> limit_traversal_;
    std::vector<LimitTraversal::Part> top_parts_;  // `top_` in the form that `limit_traversal_` takes.
    // The smallest leaf radius, in local space. Double precision can tell no smaller pieces apart.
    double least_leaf_ = 1e-14 * (1024 + space_.origin.norm() * space_.scale);
};

}  // namespace

std::shared_ptr<const Shape> make_affine_descent(const BvhBuilder& builder, const UnstoredAffine& attractor,
                                                 const BeadStyle& style, const ShapeOptions& options) {
    return std::make_shared<AffineDescent>(builder, attractor, style, options);
}

}  // namespace filigree
