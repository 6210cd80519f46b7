#include "primitives/dynamics/line_reader.hpp"

namespace filigree {
namespace {

/// The square of the sine of the angle, 2°, by which a line may turn within one chord. Its corners then cannot
/// be seen from any distance.
constexpr double greatest_bend = 0.035 * 0.035;

struct LineVertex {
    std::array<double, orbit_column + 1 + max_line_fields> row;
    Vec3 place;  ///< In the space in which the fineness is measured.
};

/// Whether a chord of the length √`squared_length` can stand for an arc that has these two directions in it.
bool is_straight(const Vec3& before, const Vec3& after, double squared_length, const LineFineness& fineness) {
    const double across = before.cross(after).squaredNorm(), both = before.squaredNorm() * after.squaredNorm();
    return before.dot(after) >= 0 && across <= greatest_bend * both &&
           across * squared_length <= square(4 * fineness.deviation) * both &&
           squared_length <= square(fineness.longest);
}

/// Each step is halved until its pieces are nearly straight, and then as many pieces are joined as one chord
/// can stand for.
class LineReader final : public FlowReader {
public:
    explicit LineReader(const FlowBatch& batch)
        : batch_(batch),
          fineness_(*batch.orbits.plan.lines),
          readout_(batch.orbits.readout, 1),
          chords_(batch.count) {}

    void read_step(std::size_t lane) override {
        Chord& chord = chords_[lane];
        if (!chord.step_end) add(chord, chord.step_end.emplace(vertex(lane, 0)));
        const LineVertex first = *chord.step_end;
        chord.step_end = vertex(lane, 1);
        // The middle of an S lies on its chord, so the step is cut once elsewhere.
        constexpr double cut = 0.47;
        const LineVertex inner = vertex(lane, cut);
        divide(lane, 0, first, cut, inner, 0);
        divide(lane, cut, inner, 1, *chord.step_end, 0);
    }

    void finish() override {
        for (Chord& chord : chords_) close(chord);
    }

private:
    struct Chord {
        std::optional<LineVertex> step_end;
        std::optional<Vec3> start;      // The last vertex that was passed on.
        std::optional<LineVertex> end;  // The farthest that the chord from there is known to reach.
        Vec3 heading = Vec3::Zero();
        std::optional<Vec3> origin;  // The orbit's first vertex.
    };

    /// An orbit that runs far away gets ever coarser chords, or one that blows up would fill the memory.
    LineFineness fineness_at(const Chord& chord, const Vec3& place) const {
        const double squared = chord.origin ? (place - *chord.origin).squaredNorm() : 0;
        const double near = fine_chords * fineness_.longest;
        if (!(squared > near * near)) return fineness_;
        const double scale = std::sqrt(squared) / near;
        return {fineness_.stretch, scale * fineness_.deviation, scale * fineness_.longest};
    }

    LineVertex vertex(std::size_t lane, double s) {
        if (++evaluated_ % 65536 == 0) batch_.meter.add(0);
        batch_.evaluate(readout_, lane, s);
        LineVertex result{};
        for (std::size_t k = 0; k < batch_.orbits.readout.outputs; ++k) result.row[k] = *readout_.output(k);
        result.place = Vec3(result.row.data()).cwiseProduct(fineness_.stretch);
        if (std::isnan(result.place.sum()))
            batch_.report.first_undefined = std::min(batch_.report.first_undefined,
                                                     batch_.lanes.time(lane) + s * batch_.lanes.length(lane));
        return result;
    }

    void divide(std::size_t lane, double low, const LineVertex& first, double high, const LineVertex& last,
                int depth) {
        constexpr int deepest = 40, deepest_in_a_gap = 3;
        const double s = (low + high) / 2;
        const LineVertex middle = vertex(lane, s);
        const Vec3 before = middle.place - first.place, after = last.place - middle.place;
        const double early = before.squaredNorm(), late = after.squaredNorm();
        // Halves of very different lengths may hide a jump.
        const bool is_even = early < 9 * late && late < 9 * early;
        const LineFineness fineness = fineness_at(chords_[lane], first.place);
        if (early + late <= square(fineness.deviation) ||
            (is_even && is_straight(before, after, (before + after).squaredNorm(), fineness))) {
            add(chords_[lane], middle);
            return add(chords_[lane], last);
        }
        const bool in_gap = !first.place.allFinite() && !middle.place.allFinite() && !last.place.allFinite();
        if (depth >= (in_gap ? deepest_in_a_gap : deepest)) {
            break_line(chords_[lane], last);
            return add(chords_[lane], last);
        }
        divide(lane, low, first, s, middle, depth + 1);
        divide(lane, s, middle, high, last, depth + 1);
    }

    void add(Chord& chord, const LineVertex& next) {
        if (!next.place.allFinite()) return;
        if (!chord.origin) chord.origin = next.place;
        if (!chord.start) return pass_on(chord, next);
        if (chord.end) {
            const double squared_length = (next.place - *chord.start).squaredNorm();
            const LineFineness fineness = fineness_at(chord, *chord.start);
            if (squared_length > square(fineness.deviation) &&
                !is_straight(chord.heading, next.place - chord.end->place, squared_length, fineness))
                close(chord);
        }
        if (!chord.end || chord.heading.isZero(0)) chord.heading = next.place - *chord.start;
        chord.end = next;
    }

    void pass_on(Chord& chord, const LineVertex& vertex) {
        batch_.sink({vertex.row.data(), 1, 1});
        chord.start = vertex.place;
    }

    void close(Chord& chord) {
        if (chord.end) pass_on(chord, *chord.end);
        chord.end.reset();
    }

    void break_line(Chord& chord, LineVertex gap) {
        if (!chord.start) return;
        close(chord);
        gap.row[0] = std::nan("");
        pass_on(chord, gap);
        chord.start.reset();
    }

    FlowBatch batch_;
    LineFineness fineness_;
    Machine readout_;
    std::vector<Chord> chords_;
    std::uint64_t evaluated_ = 0;
};

}  // namespace

std::unique_ptr<FlowReader> make_line_reader(const FlowBatch& batch) {
    return std::make_unique<LineReader>(batch);
}

}  // namespace filigree
