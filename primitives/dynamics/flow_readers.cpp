#include "primitives/dynamics/flow_readers.hpp"

#include "primitives/dynamics/line_reader.hpp"

namespace filigree {
namespace {

/// Each point lies in the middle of an equal slice of its orbit's time.
class EvenReader final : public FlowReader {
public:
    explicit EvenReader(const FlowBatch& batch)
        : batch_(batch), writer_(batch.orbits, batch.sink), taken_(batch.count) {}

    void read_step(std::size_t lane) override {
        const OrbitPlan& plan = batch_.orbits.plan;
        const std::size_t size = plan.system->size(), orbit = batch_.first + lane;
        const auto wanted = static_cast<double>(plan.points_of(orbit));
        const double pitch = plan.time / wanted, start = batch_.lanes.time(lane),
                     length = batch_.lanes.length(lane);
        const double reached = std::min(std::floor((start + length - plan.skip) / pitch + 0.5), wanted);
        for (double& taken = taken_[lane]; taken < reached;) {
            const auto count =
                static_cast<std::size_t>(std::min(reached - taken, static_cast<double>(writer_.room())));
            const double time = plan.skip + (taken + 0.5) * pitch;
            for (std::size_t k = 0; k < size; ++k)
                sample_step(batch_.lanes.polynomial(lane, k), (time - start) / length, pitch / length, count,
                            writer_.next(k));
            double* const times = writer_.next(size);
            for (int i = 0; i < static_cast<int>(count); ++i) times[i] = time + i * pitch;
            std::fill_n(writer_.next(size + 1), count, plan.share_of(orbit));
            std::fill_n(writer_.next(size + 2), count, static_cast<double>(orbit));
            writer_.commit(count);
            taken += static_cast<double>(count);
            // One step may hold any number of points.
            if (count == PointBlock::most_rows) batch_.meter.add(0);
        }
    }

    void finish() override { writer_.flush(); }

private:
    FlowBatch batch_;
    RowWriter writer_;
    std::vector<double> taken_;
};

class SectionReader final : public FlowReader {
public:
    explicit SectionReader(const FlowBatch& batch)
        : batch_(batch),
          writer_(batch.orbits, batch.sink),
          section_(*batch.orbits.section, 1),
          taken_(batch.count),
          heights_(batch.count, std::nan("")) {}

    void read_step(std::size_t lane) override {
        // A step is searched in parts, since the orbit may cross and come back within it.
        constexpr int parts = 4;
        std::array<double, parts + 1> at{std::isnan(heights_[lane]) ? height(lane, 0) : heights_[lane]};
        for (int k = 1; k <= parts; ++k) {
            at[k] = height(lane, 1.0 * k / parts);
            std::array<double, 2>& span = batch_.report.left_side;
            span = {std::min(span[0], *section_.output(1)), std::max(span[1], *section_.output(1))};
        }
        heights_[lane] = at[parts];
        for (int k = 0; k < parts; ++k) {
            const std::array ends{1.0 * k / parts, (k + 1.0) / parts}, heights{at[k], at[k + 1]};
            // A parabola would stray from the part's chord by half of this.
            const int middle = std::max(k, 1);
            const double bulge = (2 * at[middle] - at[middle - 1] - at[middle + 1]) / 4;
            if (at[k] < 0 && at[k + 1] >= 0) {
                add_crossing(lane, ends, heights);
            } else if (at[k] < 0 ? std::max(at[k], at[k + 1]) + bulge >= 0
                                 : at[k + 1] >= 0 && std::min(at[k], at[k + 1]) + bulge < 0) {
                add_grazing(lane, ends, heights);
            }
        }
    }

    void finish() override { writer_.flush(); }

private:
    double height(std::size_t lane, double s) {
        batch_.evaluate(section_, lane, s);
        return *section_.output(0);
    }

    /// Looks for a brief visit to the section's other side, between two shares that are on the same one.
    void add_grazing(std::size_t lane, std::array<double, 2> ends, std::array<double, 2> heights) {
        const bool is_below = heights[0] < 0;
        for (double low = ends[0], high = ends[1]; high - low > 1e-5;) {
            const double s = std::lerp(low, high, 0.45), later = std::lerp(low, high, 0.55),
                         found = height(lane, s);
            if (is_below && found >= 0) return add_crossing(lane, {ends[0], s}, {heights[0], found});
            if (!is_below && found < 0) return add_crossing(lane, {s, ends[1]}, {found, heights[1]});
            if ((height(lane, later) > found) == is_below) {
                low = s;
            } else {
                high = later;
            }
        }
    }

    /// Finds the crossing between two shares of the step, by the Illinois variant of false position.
    void add_crossing(std::size_t lane, std::array<double, 2> ends, std::array<double, 2> heights) {
        const std::uint64_t wanted = batch_.orbits.plan.points_of(batch_.first + lane);
        const double rise = heights[1] - heights[0];
        double found = rise;
        for (int round = 0, last_side = -1;
             round < 60 && std::abs(found) > 1e-13 * rise && ends[1] - ends[0] > 1e-14; ++round) {
            const double s = ends[0] + (ends[1] - ends[0]) * heights[0] / (heights[0] - heights[1]);
            found = height(lane, s);
            const int side = found < 0 ? 0 : 1;
            if (side == last_side) heights[1 - side] /= 2;
            ends[side] = s;
            heights[side] = found;
            last_side = side;
        }
        // A jump, as of `mod` or `tan`, is no crossing.
        if (!(std::abs(found) <= 1e-3 * rise) || taken_[lane] == wanted) return;
        for (std::size_t k = 0; k < batch_.orbits.readout.inputs; ++k) *writer_.next(k) = *section_.input(k);
        writer_.commit(1);
        if (++taken_[lane] == wanted) batch_.lanes.run_until(lane, 0);
    }

    FlowBatch batch_;
    RowWriter writer_;
    Machine section_;
    std::vector<std::uint64_t> taken_;
    std::vector<double> heights_;  // At the end of each lane's last step.
};

}  // namespace

void FlowBatch::evaluate(Machine& machine, std::size_t lane, double s) const {
    const std::size_t size = orbits.plan.system->size();
    lanes.load(lane, s, machine);
    *machine.input(size + 1) = orbits.plan.share_of(first + lane);
    *machine.input(size + 2) = static_cast<double>(first + lane);
    machine.run();
}

std::unique_ptr<FlowReader> make_flow_reader(const FlowBatch& batch) {
    if (batch.orbits.section) return std::make_unique<SectionReader>(batch);
    if (batch.orbits.plan.lines) return make_line_reader(batch);
    return std::make_unique<EvenReader>(batch);
}

}  // namespace filigree
