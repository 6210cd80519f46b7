// Finds the vectors in a user's data, and the size of the arrows that show them.
#pragma once

#include "renderer/objects/common/kind.hpp"

namespace filigree {

/// The columns of the position if the file holds a field in the plane, such as x, y, u and v. A reader would
/// take the vector's first component for z.
std::optional<std::vector<ColumnKey>> flat_field_columns(const InputFile& file, const std::string& entry,
                                                         const std::optional<std::vector<ColumnKey>>& named);

/// Returns each row's vector, from the columns that are `named`, or else from those whose names suggest it,
/// such as u, v and w. It adds their lengths to the data, as the column `magnitude`. A vector that is not
/// finite becomes zero, with a warning.
Buffer<Vec3> take_vectors(DataSet& data, const std::optional<std::vector<ColumnKey>>& named,
                          const LoadOptions& loading);

struct ArrowSizes {
    double factor;  ///< What the vectors are multiplied by.
    double radius;  ///< That of the shaft.
};

/// Without a `factor`, the longer arrows come out about as long as the gaps between their tails.
ArrowSizes arrow_sizes(std::span<const Vec3> tails, std::span<const Vec3> vectors, const Box& core,
                       const std::optional<double>& factor);

}  // namespace filigree
