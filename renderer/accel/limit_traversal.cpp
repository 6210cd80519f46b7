#include "renderer/accel/limit_traversal.hpp"

#include <stdexcept>

#include "renderer/accel/limit_level.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

#ifdef FILIGREE_AVX2
namespace avx2 {
namespace {

FILIGREE_AVX2_INLINE void find_leaf_size(Level& level, const LimitTraversal::Tables& tables,
                                         const LeafRule& rule) {
    // A piece is settled once the leaf size varies by under 3% across it. Such a step between neighbours does
    // not show, since the leaf sizes of different paths (by Ray::detail) differ by 40% or more.
    constexpr double small_share = 1.0 / 32;
    level.leaf = rule.base + rule.slope * level.size * __builtin_sqrt(dot(level.camera, level.camera));
    level.settled = rule.slope * level.size < small_share * level.leaf || level.size <= level.leaf;
    double largest = level.leaf + (level.settled ? 0 : rule.slope * level.size);
    if (level.settled && tables.common_size && *tables.common_size < 0.6) {
        for (largest = level.size; largest > level.leaf;) largest *= *tables.common_size;
    }
    const double smallest = level.leaf * tables.common_size.value_or(0);
    level.swelling = std::max(least_leaf_share * (level.settled ? level.leaf : largest) - smallest, 0.0);
    level.margin = tables.overhang * largest + level.swelling;
}

/// Bounds the leaves within a stretched piece. Returns the margin that their balls need around the children's
/// boxes, and the least width of a leaf piece, by which that margin may be reduced (0 if the maps turn boxes).
/// The results, the leaf radius `leaf` and the piece's least true size `least` are in units of Level::size.
FILIGREE_AVX2_INLINE std::pair<double, double> leaf_extents(const LimitTraversal::Tables& tables,
                                                            const LimitTraversal::Table& table, double least,
                                                            double leaf) {
    const LimitTraversal::Table& step = tables.by_stride[0][0];
    double largest = table.greatest_size, width = table.least_width;
    for (; least * width > leaf; width *= step.least_width) largest *= step.greatest_size;
    const double radius = std::max(std::min(largest, leaf), least_leaf_share * leaf);
    while (largest > leaf) {
        largest *= step.greatest_size;
        width *= step.least_width;
    }
    return {tables.overhang * radius, tables.turns ? 0 : width};
}

/// Tests the ray against the piece's children, and sets `waiting` to those that it may hit. Single precision
/// will do, as everything lies within about 1 of the piece's centre.
template <class Kind>
FILIGREE_AVX2_INLINE void open(Kind& level, const LimitTraversal::Tables& tables, const DescentQuery& query) {
    constexpr float slack = 1e-5F;
    const double scale = 1 / level.size;
    const double leaf = level.leaf * scale;
    double margin = level.margin * scale;
    // A long stride must not pass over a level at which a piece would be drawn.
    const std::array<LimitTraversal::Table, 8>* stride = tables.by_stride.data();
    const double largest_leaf = level.settled ? leaf : leaf + margin / tables.overhang;
    while (stride != &tables.by_stride.back() && (*stride)[0].least_width > largest_leaf) ++stride;
    const LimitTraversal::Table& table = *(level.table = &(*stride)[level.octant]);
    double inset = 0;
    if constexpr (Kind::stretched) {
        if (level.settled)
            std::tie(margin, inset) = leaf_extents(tables, table, level.least_size * scale, leaf);
    }
    const __m256 from = all(static_cast<float>((query.near - level.distance) * scale) - slack);
    const __m256 to = all(static_cast<float>(std::min((query.far - level.distance) * scale, 1e30)) + slack);
    const Points8 origin = all_of(level.origin), direction = level.unit_direction(query);
    const __m256 leaf_size = all(level.settled ? static_cast<float>(leaf) : 0),
                 grow = all(static_cast<float>(margin) + slack);
    const bool has_leaves = level.settled && static_cast<float>(table.least_size) <= leaf_size[0];
    std::uint64_t met = 0, leaves = 0;
    unsigned shift = 0;
    if (!has_leaves || static_cast<float>(table.greatest_size) > leaf_size[0]) {
        const Points8 inverse{all(level.inverse[0]), all(level.inverse[1]), all(level.inverse[2])};
        const __m256 sign = all(-0.0F);
        Points8 widths = level.widths(grow);
        if constexpr (Kind::stretched)
            widths = moved(widths, all(static_cast<float>(-inset)), all(tables.half_box));
        const Points8 wider{_mm256_xor_ps(widths.x, _mm256_and_ps(inverse.x, sign)),
                            _mm256_xor_ps(widths.y, _mm256_and_ps(inverse.y, sign)),
                            _mm256_xor_ps(widths.z, _mm256_and_ps(inverse.z, sign))};
        const Points8 early{(origin.x + wider.x) * inverse.x, (origin.y + wider.y) * inverse.y,
                            (origin.z + wider.z) * inverse.z};
        const Points8 late{(origin.x - wider.x) * inverse.x, (origin.y - wider.y) * inverse.y,
                           (origin.z - wider.z) * inverse.z};
        for (const LimitTraversal::Block& block : table.blocks) {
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
                const Points8 centres = level.unstretched(seen_from(origin, block)),
                              aside = moved(centres, -dot(centres, direction), direction);
                const __m256 radius =
                    _mm256_min_ps(load(block.size) + grow,
                                  _mm256_fmadd_ps(load(block.size), all(tables.nesting),
                                                  all(static_cast<float>(level.swelling * scale) + slack)));
                hit = _mm256_and_ps(hit, _mm256_cmp_ps(dot(aside, aside), radius * radius, _CMP_LE_OQ));
            }
            _mm256_store_ps(&level.entries[shift], first);
            met |= std::uint64_t{signs(bits(hit))} << shift;
            shift += 8;
        }
    }
    for (shift = 0; has_leaves && shift < table.parts.size(); shift += 8) {
        const LimitTraversal::Block& block = table.blocks[shift / 8];
        const __m256 is_leaf = _mm256_cmp_ps(load(block.size), leaf_size, _CMP_LE_OQ);
        const __m256 radius = _mm256_max_ps(load(block.size), leaf_size * all(least_leaf_share));
        __m256 first, last;
        cross_balls(level.unstretched(seen_from(origin, block)), direction, radius * radius, first, last);
        // A stretched piece's ball may turn out smaller than this bound, and so be entered later.
        const __m256 hit = _mm256_and_ps(_mm256_cmp_ps(from, Kind::stretched ? last : first, _CMP_LE_OQ),
                                         _mm256_cmp_ps(first, to, _CMP_LE_OQ));
        _mm256_store_ps(&level.entries[shift],
                        _mm256_blendv_ps(_mm256_load_ps(&level.entries[shift]), first, is_leaf));
        const std::uint64_t these = std::uint64_t{signs(bits(is_leaf))} << shift;
        met = (met & ~these) | (std::uint64_t{signs(bits(hit))} << shift & these);
        leaves |= these;
    }
    level.waiting = _bzhi_u64(met, table.parts.size());
    level.leaves = leaves;
}

/// Intersects the ray with the ball of the leaf `part`, and records the hit if it is the best so far. `levels`
/// is the bottom of the stack, in local space, and `level` is the part's parent.
template <class Kind>
FILIGREE_AVX2_INLINE void offer(const Kind* levels, const Kind* level, const LimitTraversal::Part& part,
                                double leaf, int label, DescentQuery& query) {
    const Offer ball = level->offer(part, query);
    const double radius = std::max(ball.size, least_leaf_share * leaf);
    const double inside = radius * radius - dot(ball.aside, ball.aside);
    if (inside < 0 || !query.offer_distance(ball.distance - __builtin_sqrt(inside), radius) ||
        query.goal == DescentQuery::Goal::any)
        return;
    Vec3 aside(ball.aside);
    for (const Kind* each = level; !Kind::stretched && each != levels; --each) {
        if (each->part->is_turned) aside = each->part->turn * aside;
    }
    const int first = level - levels >= 2 ? levels[2].part->first : part.first;
    query.record = {0, 0, static_cast<std::uint32_t>(label >= 0 ? label : first),
                    query.origin + ball.distance * query.axes.z - aside, radius};
}

template <class Kind>
FILIGREE_AVX2 void descend_limit(const LimitTraversal::Tables& tables, const LimitTraversal::Part& top,
                                 int label, const LeafRule& rule, DescentQuery& query) {
    std::array<Kind, LimitTraversal::most_levels> levels;
    Kind* level = levels.data();
    level->begin();
    for (int i = 0; i < 3; ++i) {
        level->origin[i] = query.origin[i];
        level->direction[i] = query.axes.z[i];
        level->camera[i] = rule.camera[i];
    }
    level->distance = level->leaf = level->margin = level->swelling = 0;
    level->size = 1;
    level->settled = false;
    level->waiting = 0;
    aim(*level);
    for (const LimitTraversal::Part* part = &top; part != nullptr;) {
        level[1].enter(level[0], *part);
        level[1].part = part;
        level[1].leaf = level->leaf;
        level[1].margin = level->margin;
        level[1].swelling = level->swelling;
        level[1].settled = level->settled;
        if (!level[1].settled) find_leaf_size(level[1], tables, rule);
        if (((Kind::stretched || !level->settled) && level[1].size <= level[1].leaf) ||
            level + 2 == levels.data() + levels.size()) {
            offer(levels.data(), level, *part, level[1].leaf, label, query);
        } else {
            open(*++level, tables, query);
        }
        for (part = nullptr; part == nullptr && level != levels.data();) {
            if (level->waiting == 0) {
                --level;
                continue;
            }
            if (!query.step()) return;
            const std::uint64_t lane = _tzcnt_u64(level->waiting);
            level->waiting = _blsr_u64(level->waiting);
            if (query.found && level->distance + level->size * (level->entries[lane] - 1e-5F) > query.far)
                continue;
            if ((level->leaves >> lane & 1U) == 0) {
                part = &level->table->parts[lane];
            } else {
                offer(levels.data(), level, level->table->parts[lane], level->leaf, label, query);
            }
        }
    }
}

}  // namespace
}  // namespace avx2

void LimitTraversal::descend(const Part& top, int label, const LeafRule& rule, DescentQuery& query) const {
    using namespace avx2;
    if (!tables_.stretched) {
        descend_limit<SimilarLevel>(tables_, top, label, rule, query);
    } else if (tables_.diagonal && top.is_diagonal) {
        descend_limit<StretchedLevel<Diagonal>>(tables_, top, label, rule, query);
    } else {
        descend_limit<StretchedLevel<Columns>>(tables_, top, label, rule, query);
    }
}
#else
void LimitTraversal::descend(const Part& /*top*/, int /*label*/, const LeafRule& /*rule*/,
                             DescentQuery& /*query*/) const {
    throw std::logic_error("this processor cannot take the quick descent");
}
#endif

}  // namespace filigree
