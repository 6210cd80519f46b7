// A descended shape whose top pieces are in a BVH. Each piece that a ray meets is descended by itself.
#pragma once

#include "renderer/descent/descent.hpp"

namespace filigree {

/// Embree leads single rays to the pieces, and a WideBvh leads batches.
class PieceDescent : public DescentShape {
protected:
    using DescentShape::DescentShape;

    /// Builds the BVHs over the boxes of the top pieces, which are in local space.
    void set_pieces(const BvhBuilder& builder, const std::vector<Box>& boxes);
    virtual void descend(std::uint32_t piece, DescentQuery& query) const = 0;

private:
    template <class Arguments>
    static void callback(const Arguments* arguments);
    void answer(DescentQuery& query, const Interval& inside) const final;
    void answer_all(ClippedRays& rays, Wanted wanted, std::span<DescentQuery> queries) const final;

    embree::Scene scene_;
    std::optional<WideBvh> tree_;
};

}  // namespace filigree
