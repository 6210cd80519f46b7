#include "renderer/descent/affine_walk.hpp"

#include <new>

#include "renderer/descent/affine_frame.hpp"
#include "renderer/platform/limits.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// One ray on its way down. A place on its stack is a child of a table's node, with the level of the frame that
/// the table is seen in as the bits above `level_shift`.
class alignas(64) AffineWalk {
public:
    FILIGREE_INLINE static const AffineTables::Part& part_at(const AffineModel& model, std::int32_t place) {
        return model.tables.parts[place & index_bits];
    }

    /// Makes the piece `top` the pending one.
    FILIGREE_INLINE void begin(const AffineModel& model, const AffineTables::Part& top, DescentQuery& query) {
        query_ = &query;
        places_[0] = walk_over;
        top_ = 1;
        camera_ = Vec3::Zero();
        leaf_base_ = AffineModel::negligible_share * model.radius;
        leaf_slope_ = 0;
        if (model.by_view && model.radius == 0) {
            const double fineness = power(model.log_detail_range, query.detail);
            camera_ = query.to_ray_space(model.space.to_local(query.camera->position));
            leaf_base_ = fineness * (model.least_leaf + query.camera->pixel_base / 2 * model.space.scale);
            leaf_slope_ = fineness * query.camera->pixel_slope / 2;
        }
        // The origin is taken off before the turn into ray space, so that a deep zoom loses no precision.
        AffineTables::Part moved = top;
        AffineFrame turn;
        for (int i = 0; i < 3; ++i) {
            moved.rows[i][3] -= query.origin[i];
            const Vec3& axis = i == 0 ? query.axes.x : i == 1 ? query.axes.y : query.axes.z;
            turn.rows[i] = {axis.x(), axis.y(), axis.z(), 0};
        }
        turn.size = 1;
        turn.remaining = model.iterations;
        turn.label = static_cast<std::int16_t>(-1 - top.first);
        pending_ = 0;
        frames_[0].enter(turn, moved);
    }

    /// Makes the part at this place the pending piece.
    FILIGREE_INLINE void enter(const AffineModel& model, std::int32_t place) {
        pending_ = level_of(place) + 1;
        frames_[pending_].enter(frames_[pending_ - 1], part_at(model, place));
    }

    /// Returns whether the pending piece is to be drawn, and not opened.
    FILIGREE_INLINE bool is_leaf(const AffineModel& model) {
        AffineFrame& frame = frames_[pending_];
        if (!model.similar) frame.tighten_size(model.right_angled);
        frame.leaf = leaf_base_ + leaf_slope_ * (frame.centre() - camera_).norm();
        return static_cast<int>(frame.size <= frame.leaf) + static_cast<int>(frame.remaining == 0) +
                   static_cast<int>(pending_ + 1 == most_levels) >
               0;
    }

    /// Chooses the table by which to open the pending piece, and returns the place of its root.
    FILIGREE_INLINE std::int32_t open_piece(const AffineModel& model) {
        if (top_ + stack_size > places_.size()) query_->give_up();
        if (!query_->step()) return walk_over;
        AffineFrame& frame = frames_[pending_];
        const AffineTables& tables = model.tables;
        const double largest = frame.leaf + leaf_slope_ * frame.size;
        static_assert(AffineTables::most_tables == 8);
        const unsigned usable = bits_of((load<8>(tables.least_skipped.data()) * static_cast<float>(frame.size) >
                                         static_cast<float>(largest)) &
                                        !(load<8>(tables.depths.data()) > frame.remaining));
        const int table = std::countr_one(usable | 1U) - 1;
        const bool has_leaves = frame.size * tables.least_stretches[table] <= std::max(largest, model.radius);
        const bool fits_boxes = static_cast<int>(tables.turns) + static_cast<int>(has_leaves) +
                                    static_cast<int>(frame.remaining <= tables.depths[table]) ==
                                0;
        frame.prepare(query_->near, query_->far, margins(model, frame, largest, table), model.similar,
                      fits_boxes);
        return tables.roots[frame.set][table] | pending_ << level_shift;
    }

    /// Tests the boxes of the children of the node at this place. Returns whether `test_balls` should follow.
    FILIGREE_INLINE bool test_boxes(const AffineModel& model, std::int32_t place, Entries& found) const {
        const AffineTables::Node& node = model.tables.nodes[place & index_bits];
        const AffineFrame& frame = frames_[level_of(place)];
        const Spans spans = frame.test_boxes(node);
        store(found.data(), spans.entries());
        return (spans.met() & frame.ball_tests(node)) != 0;
    }

    FILIGREE_INLINE void test_balls(const AffineModel& model, std::int32_t place, Entries& found) const {
        store(found.data(),
              frames_[level_of(place)].test_balls(model.tables.nodes[place & index_bits], model.tables.nesting,
                                                  load<WideBvh::arity>(found.data())));
    }

    /// Pushes the children that the tests have found, and returns the next place.
    template <Wanted Goal>
    FILIGREE_INLINE std::int32_t push(const AffineModel& model, std::int32_t place, const Entries& found) {
        const AffineTables::Node& node = model.tables.nodes[place & index_bits];
        Int8 enter = load<WideBvh::arity>(found.data()),
             children = load<WideBvh::arity>(node.children.data()) | (place & ~index_bits);
        if constexpr (Goal == Wanted::nearest) {
            const Int8 order = frames_[level_of(place)].order(node);
            enter = permuted(enter, order);
            children = permuted(children, order);
        }
        const unsigned met = bits_of(enter < 0) ^ 0xFFU;
        const std::uint32_t size = top_;
        store_chosen(&places_[size], children, met);
        if constexpr (Goal == Wanted::nearest) store_chosen(&entries_[size], enter, met);
        top_ = size + __builtin_popcount(met) - 1;
        return places_[top_];
    }

    /// Offers the pending piece to the query, and returns the next place.
    FILIGREE_INLINE std::int32_t draw(const AffineModel& model) {
        DescentQuery& query = *query_;
        const AffineFrame& frame = frames_[pending_];
        Vec3 centre = frame.centre();
        double radius = model.radius > 0 ? model.radius : std::max(frame.size, least_leaf_share * frame.leaf);
        if (model.radius > 0 || frame.remaining == 0) draw_as_point(model, frame, centre, radius);
        if (model.discs ? query.offer_disc(centre, query.axes.to_local(model.disc_normal(query.camera)), radius)
                        : query.offer_sphere(centre, radius)) {
            if (query.goal == DescentQuery::Goal::any) return walk_over;
            query.record = {0, 0, static_cast<std::uint32_t>(frame.label < 0 ? -1 - frame.label : frame.label),
                            query.from_ray_space(centre), radius};
            drop_hidden_places();
        }
        return query.step() ? places_[--top_] : walk_over;
    }

private:
    static constexpr int most_levels = 100, level_shift = 24;
    static constexpr std::int32_t index_bits = (1 << level_shift) - 1;

    FILIGREE_INLINE static int level_of(std::int32_t place) { return place >> level_shift & 0x7F; }

    /// `base` to a power from 0 to 1, where `base` is given by its logarithm and is at least a third. The
    /// library's function would not give the same bits on every processor.
    FILIGREE_INLINE static double power(double log_base, double exponent) {
        const double x = log_base * exponent / 4;
        return square(square(1 + x * (1 + x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120)))))));
    }

    /// Moves the ball of a finite iteration's piece to the piece's own point.
    static void draw_as_point(const AffineModel& model, const AffineFrame& frame, Vec3& centre,
                              double& radius) {
        Mat3 matrix;
        for (int i = 0; i < 9; ++i) matrix(i / 3, i % 3) = frame.rows[i / 3][i % 3];
        centre += matrix * model.starts[frame.set];
        if (model.radius == 0 && !model.similar)
            radius = std::max(spectral_norm(matrix), least_leaf_share * frame.leaf);
    }

    /// `leaf` bounds the radius at which any piece within the frame is drawn.
    FILIGREE_INLINE static Margins margins(const AffineModel& model, const AffineFrame& frame, double leaf,
                                           int table) {
        if (model.radius > 0) return {model.radius, model.radius, 0, model.radius};
        const AffineTables& tables = model.tables;
        // These bound the pieces' relative sizes at the first level at which any may be drawn. Farther down
        // than this looks, the margins hardly matter.
        const auto shrunk = static_cast<float>(frame.least_size * tables.least_stretches[table]) *
                            to<float>(load<4>(tables.least_stretch_powers.data()));
        const int deeper = __builtin_popcount(bits_of(shrunk > static_cast<float>(leaf)) & 7U);
        const double least = tables.least_stretches[table] * tables.least_stretch_powers[deeper],
                     most = tables.greatest_norms[table] * tables.greatest_norm_powers[deeper];
        const double largest = std::min(frame.size * most, leaf), swollen = least_leaf_share * leaf;
        // A ball's centre may lie outside its piece's hull by this share of its radius.
        const double overhang = 1.001 - std::min(tables.reach, 0.0);
        if (model.iterations < AffineModel::deepest_level) {
            // The last iteration's balls may be of any size, and stand at points of the attractor.
            const double last = frame.size * model.bounds.greatest_norm(frame.remaining);
            const double ball = std::max(2 * largest + swollen, last);
            return {std::max(overhang * largest + swollen, last), ball, 0, ball};
        }
        const double least_leaf = 2 * frame.leaf - leaf;
        const bool all_drawn = frame.size * most <= least_leaf,
                   all_drawn_next = frame.size * most * tables.greatest_norms[0] <= least_leaf;
        const double narrowest =
            least * std::array{0.0, tables.least_stretches[0],
                               1.0}[static_cast<int>(all_drawn) + static_cast<int>(all_drawn_next)];
        const double smallest = std::max(frame.least_size * narrowest,
                                         least_leaf * (model.similar ? tables.least_stretches[0] : 0));
        const double swelling = std::max(swollen - smallest, 0.0), within = std::max(tables.reach, 0.0);
        if (model.similar)
            return {(overhang - within) * largest + swelling,
                    2 * largest + swelling,
                    0,
                    swelling,
                    least_leaf,
                    swollen};
        return {std::max(overhang * largest, swollen + (overhang - 1) * largest),
                2 * largest + swelling,
                within * narrowest,
                swelling,
                least_leaf,
                swollen};
    }

    FILIGREE_INLINE void drop_hidden_places() {
        for (int level = 0; level < pending_; ++level) frames_[level].end_at(query_->far);
        std::uint32_t kept = 1;
        for (std::uint32_t k = 1; k < top_; ++k) {
            const std::int32_t place = places_[kept] = places_[k], entry = entries_[kept] = entries_[k];
            kept += frames_[level_of(place)].reaches(entry) ? 1 : 0;
        }
        top_ = kept;
    }

    DescentQuery* query_;
    Vec3 camera_;  // In ray space.
    // A piece is drawn once its radius is down to leaf_base_ + leaf_slope_ × its distance from the camera.
    double leaf_base_, leaf_slope_;
    std::uint32_t top_;
    int pending_;  // The level of the piece that has been entered, and not yet opened or drawn.
    std::array<std::int32_t, 1032> places_, entries_;
    std::array<AffineFrame, most_levels> frames_;
    // An odd number of cache lines spreads the walks over the cache's sets.
    [[maybe_unused]] std::array<char, 64> padding_;
};

static_assert(sizeof(AffineWalk) / 64 % 2 == 1);

/// Takes a ray from `place` to the end of its walk.
template <Wanted Goal>
void finish_alone(const AffineModel& model, AffineWalk& walk, std::int32_t place) {
    while (place != walk_over) {
        if (place >= 0) {
            Entries found;
            if (walk.test_boxes(model, place, found)) walk.test_balls(model, place, found);
            place = walk.push<Goal>(model, place, found);
        } else {
            walk.enter(model, place);
            place = walk.is_leaf(model) ? walk.draw(model) : walk.open_piece(model);
        }
    }
}

template <Wanted Goal>
void descend_together(const AffineModel& model, const AffineTables::Part& top, std::span<DescentQuery> queries,
                      AffineWalk* walks) {
    Schedule<AffineWalk> schedule(walks);
    auto& [next, to_nodes, to_parts] = schedule.visits;
    alignas(64) std::array<Entries, most_walks> found;
    // The walks from this one on in `next` have a pending piece.
    std::size_t first_pending = 0;
    for (auto waiting = queries.begin();;) {
        for (; schedule.has_room() && waiting != queries.end(); ++waiting) {
            const std::int32_t number = schedule.take_idle();
            schedule[number].begin(model, top, *waiting);
            next.add(number, walk_over);
        }
        std::uint64_t to_draw = 0;
        for (std::size_t k = first_pending; k < next.count; ++k)
            to_draw |= static_cast<std::uint64_t>(schedule[next.walks[k]].is_leaf(model)) << k;
        const std::uint64_t pending = (std::uint64_t{1} << next.count) - (std::uint64_t{1} << first_pending);
        for (std::uint64_t rest = pending ^ to_draw; rest != 0; rest &= rest - 1)
            next.places[std::countr_zero(rest)] =
                schedule[next.walks[std::countr_zero(rest)]].open_piece(model);
        for (std::uint64_t rest = to_draw; rest != 0; rest &= rest - 1)
            next.places[std::countr_zero(rest)] = schedule[next.walks[std::countr_zero(rest)]].draw(model);
        if (next.count <= few_walks) break;

        schedule.sort();
        const std::size_t node_count = to_nodes.count, part_count = to_parts.count;
        for (std::size_t k = 0; k < part_count; ++k)
            prefetch_all(AffineWalk::part_at(model, to_parts.places[k]));

        std::uint64_t to_refine = 0;
        for (std::size_t k = 0; k < node_count; ++k)
            to_refine |= static_cast<std::uint64_t>(
                             schedule[to_nodes.walks[k]].test_boxes(model, to_nodes.places[k], found[k]))
                         << k;
        for (; to_refine != 0; to_refine &= to_refine - 1) {
            const std::size_t k = std::countr_zero(to_refine);
            schedule[to_nodes.walks[k]].test_balls(model, to_nodes.places[k], found[k]);
        }
        for (std::size_t k = 0; k < node_count; ++k)
            next.places[k] = schedule[next.walks[k] = to_nodes.walks[k]].template push<Goal>(
                model, to_nodes.places[k], found[k]);
        for (std::size_t k = 0; k < part_count; ++k)
            schedule[next.walks[node_count + k] = to_parts.walks[k]].enter(model, to_parts.places[k]);
        first_pending = node_count;
        next.count = node_count + part_count;
    }
    for (std::size_t k = 0; k < next.count; ++k)
        finish_alone<Goal>(model, schedule[next.walks[k]], next.places[k]);
}

}  // namespace

void descend_affine(const AffineModel& model, const AffineTables::Part& top, std::span<DescentQuery> queries,
                    AffineScratch& scratch) {
    using Walks = std::array<AffineWalk, most_walks>;
    static_assert(sizeof(Walks) <= sizeof(scratch));
    auto* walks = new (&scratch) Walks;
    queries.front().goal == DescentQuery::Goal::any
        ? descend_together<Wanted::any>(model, top, queries, walks->data())
        : descend_together<Wanted::nearest>(model, top, queries, walks->data());
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
