#include "primitives/dynamics/orbit_batch.hpp"

#include <fmt/format.h>
#include <utility>
#include "primitives/dynamics/flow_readers.hpp"
#include "primitives/integrators/map_lanes.hpp"

namespace filigree {
namespace {

/// How many steps pass between two looks at the progress and at the orbits' health.
constexpr std::uint64_t steps_between_checks = 256;

/// Follows one orbit of a map again, to find the step at which it left all bounds.
OrbitFailure find_map_failure(const OrbitPlan& plan, const Program& step, std::size_t orbit, double latest) {
    const std::size_t size = plan.system->size();
    MapLanes lanes(step, size, 1);
    lanes.begin(0, plan.start_of(orbit), plan.share_of(orbit), static_cast<double>(orbit));
    while (lanes.is_bounded(0) && *lanes.machine.input(size) < latest) lanes.advance();
    const bool is_nan = std::any_of(lanes.machine.input(0), lanes.machine.input(size),
                                    [](double value) { return std::isnan(value); });
    return {is_nan ? OrbitFailure::Cause::undefined : OrbitFailure::Cause::blows_up,
            *lanes.machine.input(size)};
}

}  // namespace

void OrbitReport::add(const OrbitReport& later) {
    first_undefined = std::min(first_undefined, later.first_undefined);
    failures.insert(failures.end(), later.failures.begin(), later.failures.end());
    if (end.empty()) end = later.end;
    left_side = {std::min(left_side[0], later.left_side[0]), std::max(left_side[1], later.left_side[1])};
}

CompiledOrbits::CompiledOrbits(OrbitPlan given)
    : plan(std::move(given)),
      readout(readout_program(plan)),
      lanes_(plan.orbits < lane_group ? 1
             : plan.system->is_flow() ? 32
                                      : 128) {
    if (plan.readings.section) section = section_program(plan);
    if (plan.system->is_flow()) {
        flow_method_.emplace(*plan.system, plan.tolerance, true);
    } else {
        map_step_ = map_step(*plan.system, plan.nudged);
    }
}

OrbitReport CompiledOrbits::follow(std::size_t batch, const PointSink& sink, WorkMeter& meter) const {
    return flow_method_ ? follow_flow(batch, sink, meter) : follow_map(batch, sink, meter);
}

OrbitReport CompiledOrbits::follow_map(std::size_t batch, const PointSink& sink, WorkMeter& meter) const {
    const auto [first, end] = orbits_of(batch);
    const std::size_t size = plan.system->size(), count = end - first;
    MapLanes lanes(*map_step_, size, count);
    for (std::size_t i = first; i < end; ++i)
        lanes.begin(i - first, plan.start_of(i), plan.share_of(i), static_cast<double>(i));
    const auto skip = static_cast<std::uint64_t>(plan.skip);
    const std::uint64_t steps = skip + plan.points_of(first), shortest = skip + plan.points_of(end - 1);
    OrbitReport report;
    std::vector<bool> is_lost(count);
    const auto check_bounds = [&] {
        for (std::size_t lane = 0; lane < count; ++lane) {
            if (is_lost[lane] || lanes.is_bounded(lane)) continue;
            is_lost[lane] = true;
            const double now = lanes.machine.input(size)[lane];
            // Only a batch's first failure is ever put into words.
            report.failures.emplace_back(
                first + lane, report.failures.empty() ? find_map_failure(plan, *map_step_, first + lane, now)
                                                      : OrbitFailure{OrbitFailure::Cause::blows_up, now});
        }
    };
    RowWriter writer(*this, sink);
    for (std::uint64_t step = 0; step < steps && report.failures.size() < count; ++step) {
        if (step > 0) lanes.advance();
        const std::size_t wanted = step < skip       ? 0
                                   : step < shortest ? count
                                                     : plan.points % plan.orbits - first;
        for (std::size_t lane = 0, taken = 0; lane < wanted; lane += taken) {
            taken = std::min(wanted - lane, writer.room());
            for (std::size_t k = 0; k < size + 3; ++k)
                std::copy_n(lanes.machine.input(k) + lane, taken, writer.next(k));
            writer.commit(taken);
        }
        if ((step + 1) % steps_between_checks != 0) continue;
        check_bounds();
        lanes.revive_fixed();
        meter.add(steps_between_checks / (static_cast<double>(steps) * static_cast<double>(batches())));
    }
    writer.flush();
    check_bounds();
    meter.add(static_cast<double>(steps % steps_between_checks) /
              (static_cast<double>(steps) * static_cast<double>(batches())));
    for (std::size_t k = 0; k < size; ++k) report.end.push_back(*lanes.machine.input(k));
    return report;
}

OrbitReport CompiledOrbits::follow_flow(std::size_t batch, const PointSink& sink, WorkMeter& meter) const {
    const auto [first, end] = orbits_of(batch);
    const std::size_t count = end - first;
    FlowLanes lanes(*flow_method_, count);
    for (std::size_t i = first; i < end; ++i) lanes.begin(i - first, plan.start_of(i), plan.share_of(i));
    double done = 0;
    const auto run_until = [&](double time, const auto& use) {
        for (std::size_t lane = 0; lane < count; ++lane) lanes.run_until(lane, time);
        for (std::uint64_t step = 1; lanes.advance(use); ++step) {
            if (step % steps_between_checks != 0) continue;
            double sum = 0;
            for (std::size_t lane = 0; lane < count; ++lane) sum += lanes.time(lane);
            const double share = sum / (plan.skip + plan.time) / static_cast<double>(plan.orbits);
            meter.add(share - std::exchange(done, share));
        }
    };
    run_until(plan.skip, [](std::size_t /*lane*/) {});
    OrbitReport report;
    const std::unique_ptr<FlowReader> reader =
        make_flow_reader({*this, lanes, first, count, sink, meter, report});
    run_until(plan.skip + plan.time, [&](std::size_t lane) { reader->read_step(lane); });
    reader->finish();
    meter.add(static_cast<double>(count) / static_cast<double>(plan.orbits) - done);
    for (std::size_t lane = 0; lane < count; ++lane) {
        if (lanes.failure(lane)) report.failures.emplace_back(first + lane, *lanes.failure(lane));
    }
    for (std::size_t k = 0; k < plan.system->size(); ++k) report.end.push_back(lanes.state(0, k));
    return report;
}

RowWriter::RowWriter(const CompiledOrbits& orbits, const PointSink& sink)
    : plan_(orbits.plan), sink_(sink), machine_(orbits.readout, PointBlock::most_rows + lane_group) {}

void RowWriter::commit(std::size_t count) {
    count_ += count;
    if (room() == 0) flush();
}

void RowWriter::flush() {
    if (count_ == 0) return;
    double* const shares = machine_.input(plan_.system->size() + 1);
    const double slice = 0x1p-32 / static_cast<double>(plan_.orbits);
    constexpr std::uint32_t golden_turn = 0x9e3779b9U;
    for (std::size_t i = 0; plan_.fills_range && i < count_; ++i)
        shares[i] += slice * static_cast<std::int32_t>(jitter_ += golden_turn);
    machine_.run(count_);
    sink_({machine_.output(0), machine_.stride(), std::exchange(count_, 0)});
}

std::string failure_text(const OrbitPlan& plan, const std::pair<std::size_t, OrbitFailure>& failure) {
    std::string orbit = plan.orbits == 1 ? "the orbit" : fmt::format("orbit {}", failure.first);
    if (const Parameter* range = plan.system->range())
        orbit += fmt::format(" ({} = {:.6g})", range->name,
                             std::lerp(range->value, *range->last, plan.share_of(failure.first)));
    return orbit + " " + failure_text(failure.second, plan.system->is_flow());
}

PointStream stream_of(OrbitPlan plan) {
    const auto orbits = std::make_shared<const CompiledOrbits>(std::move(plan));
    return {orbits->batches(), [orbits](std::size_t batch, const PointSink& sink, WorkMeter& meter) {
                const OrbitReport report = orbits->follow(batch, sink, meter);
                return report.failures.empty() ? ""
                                               : failure_text(orbits->plan, report.failures[0]) +
                                                     ", and is counted only until then";
            }};
}

}  // namespace filigree
