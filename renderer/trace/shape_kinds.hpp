// A shape for each kind of geometry. Those given a shared body use its arrays in place.
#pragma once

#include "renderer/trace/shape.hpp"

namespace filigree {

std::shared_ptr<const Shape> make_points(const Builder& builder, const std::shared_ptr<const Body>& body,
                                         const ShapeOptions& options);
std::shared_ptr<const Shape> make_yarn(const Builder& builder, const Body& body, const ShapeOptions& options);
std::shared_ptr<const Shape> make_triangles(const Builder& builder, const std::shared_ptr<const Body>& body,
                                            Use use);
std::shared_ptr<const Shape> make_patch_descent(const Builder& builder, const Body& body, Use use);
std::shared_ptr<const Shape> make_affine_descent(const Builder& builder, const Body& body,
                                                 const ShapeOptions& options);

std::shared_ptr<const Shape> make_solid_descent(const Builder& builder, const SolidPieces& pieces,
                                                const ShapeOptions& options);

}  // namespace filigree
