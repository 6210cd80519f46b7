// An object's geometry of any kind, and all that the rest of Filigree may ask of it.
#pragma once

#include "renderer/geometry/kinds.hpp"

namespace filigree {

/// The beads or the strands of some geometry, as far as they are revealed.
struct RevealedMeasures {
    std::size_t beads = 0, segments = 0;
    double length = 0;
};

/// The geometry is in the object's own coordinates. Functions that forward to the kind's function of the same
/// name are described in kind.hpp.
class Geometry : public std::enable_shared_from_this<Geometry> {
public:
    explicit Geometry(GeometryKind kind, GeometryTraits traits = {})
        : kind_(std::move(kind)), traits_(std::move(traits)) {}

    const GeometryTraits& traits() const { return traits_; }

    /// Whether it is a floor, the one kind that the scene treats apart: framing ignores it, it lies under the
    /// rest, and its shape is in world coordinates.
    bool is_endless() const;
    /// Whether the picture shows only the shadows that fall on it.
    bool is_shadow_catcher() const;
    /// The height of a floor in the world. `floor_level` is as in Detail.
    double level(const Similarity& placement, double floor_level) const;

    /// The outline refers to this geometry, which must outlive it.
    Outline outline() const;

    Refinement refinement(const Detail& detail) const;
    /// The geometry to trace in place of this one, or nothing if this one serves as it is.
    std::optional<Geometry> refined(const Refinement& refinement, const Warn& warn) const;

    ShapeOptions shape_options(const Detail& detail) const;
    /// The geometry must be held by a shared pointer, since the shape may keep it alive.
    std::shared_ptr<const Shape> make_shape(const BvhBuilder& builder, const ShapeOptions& options,
                                            const Detail& detail = {}) const;

    double triangle_count(double primitives, int sides) const;
    /// These two apply the cuts, and free the geometry's arrays if they return anything.
    ExportedMesh take_mesh(std::span<const Plane> cuts, int sides);
    std::optional<ExportPart> take_points_or_lines(std::span<const Plane> cuts);

    void visit_stored(const PrimitiveVisitor& visitor) const;
    RevealedMeasures measure_revealed(const Window& reveal = {}) const;

private:
    GeometryKind kind_;
    GeometryTraits traits_;
};

}  // namespace filigree
