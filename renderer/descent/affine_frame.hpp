// A piece of an affine attractor as one ray sees it, and the test of that ray against the piece's descendants.
//
// The piece is carried into ray space, where the ray is the Z axis (Hart and DeFanti, 1991). No map is
// inverted, so singular and shearing maps work, and balls stay round.
#pragma once

#include "renderer/accel/walk.hpp"
#include "renderer/descent/affine_tables.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// How far the drawn balls may stick out of the bounds of a piece's descendants, in local space.
struct Margins {
    double box, ball;
    double inset;     ///< How much less, in the piece's own coordinates, they stick out of a box.
    double swelling;  ///< How far they may stick out of a ball that is grown by AffineTables::nesting.
    /// A part of at most the size `drawn` is sure to be drawn, as a ball of its own size or of `least_radius`.
    double drawn = 0, least_radius = 0;
};

class alignas(64) AffineFrame {
public:
    using Row = std::array<double, 4>;

    /// The map from the attractor to ray space. The last column is the piece's centre.
    std::array<Row, 3> rows;
    double size;         ///< No less than the map's norm, and so the radius of a ball around the piece.
    double least_size;   ///< No more than the norm.
    double leaf;         ///< The radius at which a piece here is drawn as a ball.
    int remaining;       ///< How many iterations lie below it.
    std::int16_t label;  ///< That of the outermost map, or for a whole set, -1 less its own.
    std::int16_t set;    ///< As in Piece.

    FILIGREE_INLINE Vec3 centre() const { return {rows[0][3], rows[1][3], rows[2][3]}; }

    /// Becomes a part of a larger piece.
    FILIGREE_INLINE void enter(const AffineFrame& parent, const AffineTables::Part& part) {
        const Double4 a = load<4>(part.rows[0].data()), b = load<4>(part.rows[1].data()),
                      c = load<4>(part.rows[2].data());
        static constexpr Row last{0, 0, 0, 1};
        for (std::size_t i = 0; i < 3; ++i) {
            const Row& row = parent.rows[i];
            store(rows[i].data(), (row[0] * a + row[1] * b) + (row[2] * c + row[3] * load<4>(last.data())));
        }
        least_size = size = parent.size * part.norm;
        remaining = parent.remaining - part.depth;
        label = static_cast<std::int16_t>(parent.label < 0 && part.depth > 0 ? part.first : parent.label);
        set = static_cast<std::int16_t>(part.set);
    }

    /// Lowers `size` to Gershgorin's bound on the largest eigenvalue of MᵀM, which is exact for a similarity,
    /// and the same from every ray.
    FILIGREE_INLINE void tighten_size(bool right_angled) {
        if (right_angled) {
            const Double4 x = load<4>(rows[0].data()), y = load<4>(rows[1].data()), z = load<4>(rows[2].data());
            static constexpr Row columns{1, 1, 1, 0};
            least_size = size = std::sqrt(greatest_of((x * x + y * y + z * z) * load<4>(columns.data())));
            return;
        }
        const Vector3<Float4> m = scaled_rows(1 / (size + 1e-300), 0);
        const Float4 across = abs(dot(m, rolled(m, 1)));
        least_size = size * std::sqrt(greatest_of(dot(m, m)));
        size *=
            first_lane(min(Pack<float, 1>(std::sqrt(greatest_of(dot(m, m) + across + rolled(across, 2)))), 1));
    }

    /// Prepares the tests. Single precision will do, as everything lies within about `size` of the centre.
    /// `fits_boxes` says that no test of a ball would cull what the boxes do not.
    FILIGREE_INLINE void prepare(double near, double far, const Margins& margins, bool similar,
                                 bool fits_boxes) {
        constexpr float slack = 1e-5F;
        inverse_size_ = 1 / size;
        const auto margin = static_cast<float>(margins.box * inverse_size_) + slack;
        ball_margin_ = static_cast<float>(margins.ball * inverse_size_) + slack;
        swelling_ = static_cast<float>(margins.swelling * inverse_size_) + slack;
        drawn_ = static_cast<float>(margins.drawn * inverse_size_) - slack;
        least_radius_ = static_cast<float>(margins.least_radius * inverse_size_);
        lead_ = 2 + ball_margin_;
        from_ = std::max(own_distance(near) - 2 * slack, 1e-30F);
        end_at(far);
        Vector3<Float4> m = scaled_rows(inverse_size_, inverse_size_);
        store(scaled_[0].data(), m.x);
        store(scaled_[1].data(), m.y);
        store(scaled_[2].data(), m.z);
        order_ = Octant::of(bits_of(m.z < 0) & 7U);
        ball_tests_ = fits_boxes ? 0 : AffineTables::is_part;
        // Lane i of `normal` is that of the boxes' faces across axis i. For a similarity it is column i.
        Vector3<Float4> normal = m;
        const auto inset = static_cast<float>(margins.inset);
        Float4 volume = 1, reach = margin - inset;
        if (!similar) {
            // A singular matrix has no slabs, so it is nudged, by far less than the margin.
            const float nudge = std::min(0.02F * margin, 0.01F);
            static constexpr std::array<float, 6> one{0, 0, 1, 0, 0, 0};
            m = m + nudge * Vector3<Float4>{load<4>(&one[2]), load<4>(&one[1]), load<4>(one.data())};
            const Vector3<Float4> a = rolled(m, 1), b = rolled(m, 2);
            normal = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
            const float determinant = first_lane(dot(normal, m));
            volume = determinant + std::copysign(1e-20F, determinant);
            const Float4 rounding = (1e-6F * lead_) * sqrt(dot(a, a) * dot(b, b)) + 1e-15F;
            reach = (margin + nudge) * sqrt(dot(normal, normal)) + (rounding - inset * std::abs(determinant));
            // The slabs of a flat piece cull too little even among the tree's inner nodes.
            ball_tests_ = std::abs(determinant) < 0.02F ? -1 : ball_tests_;
        }
        const Float4 inverse = 1 / (normal.z + copysign(Float4(1e-18F), normal.z)), slope = volume * inverse;
        const Float4 offset = (normal.x * scaled_[0][3] + normal.y * scaled_[1][3]) * inverse + lead_;
        store(slope_.data(), slope);
        store(offsets_[0].data(), offset - reach * abs(inverse));
        store(offsets_[1].data(), offset + reach * abs(inverse));
        sides_ = Octant::of(bits_of(slope < 0) & 7U);
    }

    /// Sets where the ray ends, in local space.
    FILIGREE_INLINE void end_at(double far) { to_ = own_distance(far); }
    /// Whether the ray reaches one of the entries that the tests have given.
    FILIGREE_INLINE bool reaches(std::int32_t entry) const { return std::bit_cast<float>(entry) <= to_; }

    FILIGREE_INLINE Spans test_boxes(const AffineTables::Node& node) const {
        return {from_, to_, distances(node, false), distances(node, true)};
    }

    /// A bit for each child whose ball is worth testing too.
    FILIGREE_INLINE unsigned ball_tests(const AffineTables::Node& node) const {
        // Only parts are negative, and no child is 0.
        return bits_of(equal(load<WideBvh::arity>(node.children.data()) & ball_tests_, 0)) ^ 0xFFU;
    }

    /// Refines Spans::entries by the children's balls.
    FILIGREE_INLINE Int8 test_balls(const AffineTables::Node& node, float nesting, Int8 entries) const {
        const Vector3<Float8> centre{load(node.centre[0]), load(node.centre[1]), load(node.centre[2])};
        const Float8 x = dot(splat<Float8>(scaled_[0]), centre) + scaled_[0][3],
                     y = dot(splat<Float8>(scaled_[1]), centre) + scaled_[1][3],
                     z = dot(splat<Float8>(scaled_[2]), centre) + lead_;
        const Float8 own = load(node.radius);
        const Float8 radius =
            select((own <= drawn_) & (load<WideBvh::arity>(node.children.data()) < 0),
                   max(own, least_radius_) + 1e-5F, min(own + ball_margin_, own * nesting + swelling_));
        const Float8 depth = sqrt(radius * radius - (x * x + y * y));
        // An entry that is negative as an integer is a NaN as a float, and `max` hands that on.
        const Float8 enter = max(z - depth, bits_as<float>(entries));
        return select(enter <= min(Float8(to_), z + depth), bits_as<std::int32_t>(enter), -1);
    }

    /// The slots of a node's children, from far to near.
    FILIGREE_INLINE Int8 order(const AffineTables::Node& node) const { return order_.order(node); }

private:
    using Double4 = Pack<double, 4>;
    using Float4 = Pack<float, 4>;

    /// The rows of the matrix and of the centre, each times a factor. The centre's depth is left out.
    FILIGREE_INLINE Vector3<Float4> scaled_rows(double matrix, double centre) const {
        static constexpr Row first{1, 1, 1, 0}, last{0, 0, 0, 1};
        const Double4 linear = matrix * load<4>(first.data()), both = linear + centre * load<4>(last.data());
        return {to<float>(both * load<4>(rows[0].data())), to<float>(both * load<4>(rows[1].data())),
                to<float>(linear * load<4>(rows[2].data()))};
    }

    /// Lane i takes lane i + `by` of the first three.
    FILIGREE_INLINE static Float4 rolled(Float4 v, int by) {
        static constexpr std::int32_t orders[3][4]{{0, 1, 2, 3}, {1, 2, 0, 3}, {2, 0, 1, 3}};
        return permuted(v, load<4>(orders[by]));
    }
    FILIGREE_INLINE static Vector3<Float4> rolled(Vector3<Float4> m, int by) {
        return {rolled(m.x, by), rolled(m.y, by), rolled(m.z, by)};
    }

    /// A distance along the ray in the frame's own terms, rounded up.
    FILIGREE_INLINE float own_distance(double distance) const {
        return static_cast<float>(std::min((distance - rows[2][3]) * inverse_size_, 1e30)) + (lead_ + 1e-5F);
    }

    FILIGREE_INLINE Vector3<Float8> distances(const AffineTables::Node& node, bool far) const {
        const std::array<float, 4>& offset = offsets_[far ? 1 : 0];
        return {sides_.planes(node, 0, far) * slope_[0] + offset[0],
                sides_.planes(node, 1, far) * slope_[1] + offset[1],
                sides_.planes(node, 2, far) * slope_[2] + offset[2]};
    }

    // Lengths are in units of `size`. Depths start `lead_` before the centre, so that none that matters is
    // negative. The ray crosses the plane at p on an axis between the depths p × slope + offset, for the two
    // offsets.
    alignas(64) std::array<float, 4> slope_;
    std::array<std::array<float, 4>, 2> offsets_;
    float from_, to_;
    Octant sides_;
    std::array<std::array<float, 4>, 3> scaled_;
    float lead_, ball_margin_, swelling_, drawn_, least_radius_;
    std::int32_t ball_tests_;  // The bits of a child, any of which calls for a test of its ball.
    Octant order_;
    double inverse_size_;
};

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
