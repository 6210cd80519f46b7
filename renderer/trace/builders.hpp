// One builder for each kind of geometry. Those given a shared body use its arrays in place.
#pragma once

#include "renderer/trace/shape.hpp"

namespace filigree {

std::shared_ptr<Shape> make_points(const std::shared_ptr<const Body>& body, Use use);
std::shared_ptr<Shape> make_yarn(const Body& body, Use use);
std::shared_ptr<Shape> make_triangles(const std::shared_ptr<const Body>& body, Use use);
std::shared_ptr<Shape> make_patch_descent(const Body& body, Use use);
std::shared_ptr<Shape> make_affine_descent(const Body& body, Use use);

}  // namespace filigree
