// Places the vertices of a flow's lines by their curvature.
#pragma once

#include "primitives/dynamics/flow_readers.hpp"

namespace filigree {

/// The most fields that a line's rows may have.
inline constexpr std::size_t max_line_fields = 4;

/// It breaks a line where its position jumps or has no value.
std::unique_ptr<FlowReader> make_line_reader(const FlowBatch& batch);

}  // namespace filigree
