// Builds the tables of child pieces that a LimitTraversal tests rays against.
#include "renderer/accel/limit_traversal.hpp"

namespace filigree {
namespace {

LimitTraversal::Table table_of(const std::vector<Piece>& pieces, const Vec3& half_box, bool stretched,
                               unsigned octant) {
    const Vec3 sign((octant & 1U) != 0 ? -1 : 1, (octant & 2U) != 0 ? -1 : 1, (octant & 4U) != 0 ? -1 : 1);
    LimitTraversal::Table table;
    for (const Piece& piece : pieces) table.parts.emplace_back(piece, stretched);
    std::ranges::stable_sort(table.parts, {},
                             [&](const LimitTraversal::Part& part) { return part.centre.dot(sign); });
    table.blocks.resize((pieces.size() + 7) / 8);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        const LimitTraversal::Part& part = table.parts[i];
        const Vec3 half = (part.size * part.turn.cwiseAbs() * half_box).cwiseProduct(sign);
        LimitTraversal::Block& block = table.blocks[i / 8];
        for (int axis = 0; axis < 3; ++axis) {
            block.centre[axis][i % 8] = static_cast<float>(part.centre[axis]);
            block.near[axis][i % 8] = static_cast<float>(part.centre[axis] - half[axis]);
            block.far[axis][i % 8] = static_cast<float>(part.centre[axis] + half[axis]);
        }
        block.size[i % 8] = static_cast<float>(part.size);
        table.least_size = std::min(table.least_size, part.size);
        table.greatest_size = std::max(table.greatest_size, part.size);
        table.least_width = std::min(table.least_width, part.size / spectral_norm(part.back));
    }
    return table;
}

}  // namespace

LimitTraversal::Part::Part(const Piece& piece, bool stretched)
    : centre(piece.map.translation()),
      size(stretched ? piece.norm : piece.map.linear().col(0).norm()),
      inverse_size(1 / size),
      turn(piece.map.linear() / size),
      first(piece.first) {
    // A planar map's third column is zero, so complete it to an orthogonal matrix.
    if (!stretched && turn.col(2).norm() < 0.5) turn.col(2) = turn.col(0).cross(turn.col(1));
    back = turn.inverse();
    is_turned = !turn.isIdentity(1e-14);
    is_diagonal = turn.isDiagonal(0);
}

LimitTraversal::LimitTraversal(const AffineSystem& system, const Vec3& half_box, bool stretched) {
    tables_.stretched = stretched;
    for (int axis = 0; axis < 3; ++axis) tables_.half_box[axis] = static_cast<float>(half_box[axis]);
    constexpr double most_at_once = 32;
    const auto maps = static_cast<double>(system.maps.size());
    for (int stride = 1; stride == 1 || (stride <= 4 && std::pow(maps, stride) <= most_at_once); ++stride) {
        const std::vector<Piece> pieces = split_into_pieces(system, 1U << 20U, stride, -1);
        std::array<Table, 8>& tables = tables_.by_stride.emplace_back();
        for (unsigned octant = 0; octant < 8; ++octant)
            tables[octant] = table_of(pieces, half_box, stretched, octant);
    }
    const Table& children = tables_.by_stride[0][0];
    tables_.diagonal = std::ranges::all_of(children.parts, &Part::is_diagonal);
    if (!stretched && children.greatest_size < children.least_size * (1 + 1e-9))
        tables_.common_size = children.greatest_size;
    double excess = 0;
    for (const Part& part : children.parts) excess = std::max(excess, part.centre.norm() + part.size - 1);
    tables_.nesting = static_cast<float>(1.0001 + excess / (1 - children.greatest_size));
    tables_.turns = std::ranges::any_of(children.parts, [&](const Part& part) {
        return stretched ? (part.turn.array().abs() > 1e-9).count() > 3
                         : (part.turn.cwiseAbs() * half_box - half_box).norm() > 1e-6;
    });
    tables_.overhang = tables_.turns ? 1.25 : 1.001 - (stretched ? 0 : half_box.minCoeff());
}

}  // namespace filigree
