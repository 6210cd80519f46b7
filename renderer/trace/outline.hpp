// Balls that stand for a body, from which its Extent is found however it is turned.
#pragma once

#include "renderer/trace/body.hpp"
#include "renderer/trace/extent.hpp"

namespace filigree {

class Outline {
public:
    /// The body is no Ground, and must outlive the outline.
    explicit Outline(const Body& body);
    Outline(const Outline&) = delete;
    Outline& operator=(const Outline&) = delete;

    std::size_t size() const { return balls_->size(); }
    /// Keeps only the outermost ball of each small cell, so that many turns are quick to measure.
    void thin();
    /// The grid has `side` cells each way.
    Extent extent(const Mat3& rotation, int side) const;

private:
    const Body& body_;
    PointSet own_;
    const Buffer<Ball>* balls_ = &own_.points;
};

}  // namespace filigree
