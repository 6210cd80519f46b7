#include "renderer/trace/similar_walk.hpp"

#include <stdexcept>

#include "renderer/trace/affine_detail.hpp"
#include "renderer/trace/avx2.hpp"

namespace filigree {

namespace {

SimilarWalk::Table table_of(const std::vector<Piece>& pieces, const Vec3& half_box, unsigned octant) {
    const Vec3 sign((octant & 1U) != 0 ? -1 : 1, (octant & 2U) != 0 ? -1 : 1, (octant & 4U) != 0 ? -1 : 1);
    SimilarWalk::Table table;
    for (const Piece& piece : pieces) table.parts.emplace_back(piece);
    std::ranges::stable_sort(table.parts, {},
                             [&](const SimilarWalk::Part& part) { return part.centre.dot(sign); });
    table.blocks.resize((pieces.size() + 7) / 8);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        const SimilarWalk::Part& part = table.parts[i];
        const Vec3 half = (part.size * part.turn.cwiseAbs() * half_box).cwiseProduct(sign);
        SimilarWalk::Block& block = table.blocks[i / 8];
        for (int axis = 0; axis < 3; ++axis) {
            block.centre[axis][i % 8] = static_cast<float>(part.centre[axis]);
            block.near[axis][i % 8] = static_cast<float>(part.centre[axis] - half[axis]);
            block.far[axis][i % 8] = static_cast<float>(part.centre[axis] + half[axis]);
        }
        block.size[i % 8] = static_cast<float>(part.size);
        table.least_size = std::min(table.least_size, part.size);
        table.greatest_size = std::max(table.greatest_size, part.size);
    }
    return table;
}

}  // namespace

SimilarWalk::Part::Part(const Piece& piece)
    : centre(piece.map.translation()),
      size(piece.map.linear().col(0).norm()),
      inverse_size(1 / size),
      turn(piece.map.linear() / size),
      first(piece.first) {
    // A map of the plane has no third column.
    if (turn.col(2).norm() < 0.5) turn.col(2) = turn.col(0).cross(turn.col(1));
    is_turned = !turn.isIdentity(1e-14);
}

SimilarWalk::SimilarWalk(const AffineSystem& system, const Vec3& half_box) {
    constexpr double most_at_once = 32;
    const auto maps = static_cast<double>(system.maps.size());
    for (int stride = 1; stride == 1 || (stride <= 4 && std::pow(maps, stride) <= most_at_once); ++stride) {
        const std::vector<Piece> pieces = split_into_pieces(system, 1U << 20U, stride, -1);
        std::array<Table, 8>& tables = tables_.by_stride.emplace_back();
        for (unsigned octant = 0; octant < 8; ++octant) tables[octant] = table_of(pieces, half_box, octant);
    }
    const Table& children = tables_.by_stride[0][0];
    if (children.greatest_size < children.least_size * (1 + 1e-9)) tables_.common_size = children.greatest_size;
    tables_.turns = std::ranges::any_of(children.parts, [&](const Part& part) {
        return (part.turn.cwiseAbs() * half_box - half_box).norm() > 1e-6;
    });
    tables_.overhang = tables_.turns ? 1.25 : 1.001 - half_box.minCoeff();
}

#ifdef FILIGREE_AVX2
namespace avx2 {
namespace {

/// A piece that is being searched, and the ray in its coordinates.
struct Level {
    double origin[3], direction[3];  // The origin is the ray's nearest point to the centre.
    double distance, size;           // In the frame: of that point along the ray, and of the piece.
    double eye[3];
    /// In the frame. Once the piece is small beside its distance, these hold for all that is in it.
    double leaf, margin;
    bool settled;
    float inverse[3];
    unsigned octant;
    const SimilarWalk::Part* part;
    const SimilarWalk::Table* table;
    std::uint64_t waiting, leaves;
    alignas(32) std::array<float, SimilarWalk::most_maps> entries;
};

FILIGREE_STEP double dot(const double* a, const double* b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

FILIGREE_STEP void turn_into(const Mat3& turn, double* v) {
    const double* columns = turn.data();
    const double x = dot(columns, v), y = dot(columns + 3, v), z = dot(columns + 6, v);
    v[0] = x, v[1] = y, v[2] = z;
}

FILIGREE_STEP void aim(Level& level) {
    level.octant = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
        const auto step = static_cast<float>(level.direction[axis]);
        level.inverse[axis] = 1 / (step + __builtin_copysignf(1e-18F, step));
        level.octant |= (__builtin_signbit(step) != 0 ? 1U : 0U) << axis;
    }
}

/// From the part's centre to the ray's nearest point, which lies `along` beyond the level's origin.
FILIGREE_STEP double offset_from(const Level& level, const SimilarWalk::Part& part, double* offset) {
    for (int i = 0; i < 3; ++i) offset[i] = level.origin[i] - part.centre[i];
    const double along = -dot(offset, level.direction);
    for (int i = 0; i < 3; ++i) offset[i] += along * level.direction[i];
    return along;
}

FILIGREE_STEP void enter(const Level& from, const SimilarWalk::Part& part, Level& to) {
    double offset[3];
    to.distance = from.distance + from.size * offset_from(from, part, offset);
    to.size = from.size * part.size;
    for (int i = 0; i < 3; ++i) {
        to.origin[i] = offset[i] * part.inverse_size;
        to.direction[i] = from.direction[i];
        to.inverse[i] = from.inverse[i];
    }
    to.octant = from.octant;
    to.part = &part;
    to.leaf = from.leaf;
    to.margin = from.margin;
    to.settled = from.settled;
    if (!from.settled) {
        for (int i = 0; i < 3; ++i) to.eye[i] = (from.eye[i] - part.centre[i]) * part.inverse_size;
        if (part.is_turned) turn_into(part.turn, to.eye);
    }
    if (!part.is_turned) return;
    turn_into(part.turn, to.origin);
    turn_into(part.turn, to.direction);
    aim(to);
}

FILIGREE_STEP void find_leaf_size(Level& level, const SimilarWalk::Tables& tables, const LeafRule& rule) {
    // A step of 3% in size between neighbours is lost among the paths' own sizes, which differ by 40% or more.
    constexpr double small_share = 1.0 / 32;
    level.leaf = rule.base + rule.slope * level.size * __builtin_sqrt(dot(level.eye, level.eye));
    level.settled = rule.slope * level.size < small_share * level.leaf || level.size <= level.leaf;
    double largest = level.leaf + (level.settled ? 0 : rule.slope * level.size);
    if (level.settled && tables.common_size && *tables.common_size < 0.6) {
        for (largest = level.size; largest > level.leaf;) largest *= *tables.common_size;
    }
    level.margin = tables.overhang * largest +
                   std::max(least_leaf_share * level.leaf - (tables.common_size ? largest : 0), 0.0);
}

FILIGREE_STEP Points8 seen_from(const Points8& origin, const SimilarWalk::Block& block) {
    return {load(block.centre[0]) - origin.x, load(block.centre[1]) - origin.y,
            load(block.centre[2]) - origin.z};
}

/// Lists the children that the ray may meet. Floats will do, as all lies within about 1 of the centre.
FILIGREE_STEP void open(Level& level, const SimilarWalk::Tables& tables, const Probe& probe) {
    constexpr float slack = 1e-5F;
    const double scale = 1 / level.size;
    const double leaf = level.leaf * scale, margin = level.margin * scale;
    // A long stride must not pass over a level at which a piece would be drawn.
    const std::array<SimilarWalk::Table, 8>* stride = tables.by_stride.data();
    const double largest_leaf = level.settled ? leaf : leaf + margin / tables.overhang;
    while (stride != &tables.by_stride.back() && (*stride)[0].least_size > largest_leaf) ++stride;
    const SimilarWalk::Table& table = *(level.table = &(*stride)[level.octant]);
    const __m256 from = all(static_cast<float>((probe.near - level.distance) * scale) - slack);
    const __m256 to = all(static_cast<float>(std::min((probe.far - level.distance) * scale, 1e30)) + slack);
    const Points8 origin{all(static_cast<float>(level.origin[0])), all(static_cast<float>(level.origin[1])),
                         all(static_cast<float>(level.origin[2]))};
    const Points8 direction{all(static_cast<float>(level.direction[0])),
                            all(static_cast<float>(level.direction[1])),
                            all(static_cast<float>(level.direction[2]))};
    const __m256 leaf_size = all(level.settled ? static_cast<float>(leaf) : 0),
                 grow = all(static_cast<float>(margin) + slack);
    const bool has_leaves = level.settled && static_cast<float>(table.least_size) <= leaf_size[0];
    std::uint64_t met = 0, leaves = 0;
    unsigned shift = 0;
    if (!has_leaves || static_cast<float>(table.greatest_size) > leaf_size[0]) {
        const Points8 inverse{all(level.inverse[0]), all(level.inverse[1]), all(level.inverse[2])};
        const __m256 sign = all(-0.0F);
        const Points8 wider{_mm256_or_ps(grow, _mm256_and_ps(inverse.x, sign)),
                            _mm256_or_ps(grow, _mm256_and_ps(inverse.y, sign)),
                            _mm256_or_ps(grow, _mm256_and_ps(inverse.z, sign))};
        const Points8 early{(origin.x + wider.x) * inverse.x, (origin.y + wider.y) * inverse.y,
                            (origin.z + wider.z) * inverse.z};
        const Points8 late{(origin.x - wider.x) * inverse.x, (origin.y - wider.y) * inverse.y,
                           (origin.z - wider.z) * inverse.z};
        for (const SimilarWalk::Block& block : table.blocks) {
            const __m256 first =
                _mm256_max_ps(_mm256_max_ps(_mm256_fmsub_ps(load(block.near[0]), inverse.x, early.x),
                                            _mm256_fmsub_ps(load(block.near[1]), inverse.y, early.y)),
                              _mm256_max_ps(_mm256_fmsub_ps(load(block.near[2]), inverse.z, early.z), from));
            const __m256 last =
                _mm256_min_ps(_mm256_min_ps(_mm256_fmsub_ps(load(block.far[0]), inverse.x, late.x),
                                            _mm256_fmsub_ps(load(block.far[1]), inverse.y, late.y)),
                              _mm256_min_ps(_mm256_fmsub_ps(load(block.far[2]), inverse.z, late.z), to));
            __m256 hit = _mm256_cmp_ps(first, last, _CMP_LE_OQ);
            if (tables.turns) {
                const Points8 centres = seen_from(origin, block),
                              aside = moved(centres, -dot(centres, direction), direction);
                const __m256 radius = load(block.size) + grow;
                hit = _mm256_and_ps(hit, _mm256_cmp_ps(dot(aside, aside), radius * radius, _CMP_LE_OQ));
            }
            _mm256_store_ps(&level.entries[shift], first);
            met |= std::uint64_t{signs(bits(hit))} << shift;
            shift += 8;
        }
    }
    for (shift = 0; has_leaves && shift < table.parts.size(); shift += 8) {
        const SimilarWalk::Block& block = table.blocks[shift / 8];
        const __m256 is_leaf = _mm256_cmp_ps(load(block.size), leaf_size, _CMP_LE_OQ);
        const __m256 radius = _mm256_max_ps(load(block.size), leaf_size * all(least_leaf_share));
        __m256 first, last;
        cross_balls(seen_from(origin, block), direction, radius * radius, first, last);
        const __m256 hit =
            _mm256_and_ps(_mm256_cmp_ps(from, first, _CMP_LE_OQ), _mm256_cmp_ps(first, to, _CMP_LE_OQ));
        _mm256_store_ps(&level.entries[shift],
                        _mm256_blendv_ps(_mm256_load_ps(&level.entries[shift]), first, is_leaf));
        const std::uint64_t these = std::uint64_t{signs(bits(is_leaf))} << shift;
        met = (met & ~these) | (std::uint64_t{signs(bits(hit))} << shift & these);
        leaves |= these;
    }
    level.waiting = _bzhi_u64(met, table.parts.size());
    level.leaves = leaves;
}

/// `levels` lead from the frame to the one that holds the part.
FILIGREE_STEP void offer(const Level* levels, const Level* level, const SimilarWalk::Part& part, double leaf,
                         int label, Probe& probe) {
    double offset[3];
    const double distance = level->distance + level->size * offset_from(*level, part, offset);
    const double radius = std::max(level->size * part.size, least_leaf_share * leaf);
    const double inside = radius * radius - level->size * level->size * dot(offset, offset);
    if (inside < 0 || !probe.offer_distance(distance - __builtin_sqrt(inside), radius) ||
        probe.goal == Probe::Goal::any)
        return;
    Vec3 aside = level->size * Vec3(offset[0], offset[1], offset[2]);
    for (const Level* each = level; each != levels; --each) {
        if (each->part->is_turned) aside = each->part->turn * aside;
    }
    const int first = level - levels >= 2 ? levels[2].part->first : part.first;
    probe.record = {0, 0, static_cast<std::uint32_t>(label >= 0 ? label : first),
                    probe.origin + distance * probe.axes.z - aside, radius};
}

FILIGREE_AVX2 void descend_similar(const SimilarWalk::Tables& tables, const SimilarWalk::Part& top, int label,
                                   const LeafRule& rule, Probe& probe) {
    std::array<Level, SimilarWalk::most_levels> levels;
    Level* level = levels.data();
    for (int i = 0; i < 3; ++i) {
        level->origin[i] = probe.origin[i];
        level->direction[i] = probe.axes.z[i];
        level->eye[i] = rule.eye[i];
    }
    level->distance = level->leaf = level->margin = 0;
    level->size = 1;
    level->settled = false;
    level->waiting = 0;
    aim(*level);
    for (const SimilarWalk::Part* part = &top; part != nullptr;) {
        enter(level[0], *part, level[1]);
        if (!level[1].settled) find_leaf_size(level[1], tables, rule);
        if ((!level->settled && level[1].size <= level[1].leaf) || level + 2 == levels.data() + levels.size()) {
            offer(levels.data(), level, *part, level[1].leaf, label, probe);
        } else {
            open(*++level, tables, probe);
        }
        for (part = nullptr; part == nullptr && level != levels.data();) {
            if (level->waiting == 0) {
                --level;
                continue;
            }
            if (!probe.step()) return;
            const std::uint64_t lane = _tzcnt_u64(level->waiting);
            level->waiting = _blsr_u64(level->waiting);
            if (probe.found && level->distance + level->size * (level->entries[lane] - 1e-5F) > probe.far)
                continue;
            if ((level->leaves >> lane & 1U) == 0) {
                part = &level->table->parts[lane];
            } else {
                offer(levels.data(), level, level->table->parts[lane], level->leaf, label, probe);
            }
        }
    }
}

}  // namespace
}  // namespace avx2

void SimilarWalk::descend(const Part& top, int label, const LeafRule& rule, Probe& probe) const {
    avx2::descend_similar(tables_, top, label, rule, probe);
}
#else
void SimilarWalk::descend(const Part& /*top*/, int /*label*/, const LeafRule& /*rule*/,
                          Probe& /*probe*/) const {
    throw std::logic_error("this processor cannot take the quick descent");
}
#endif

}  // namespace filigree
