#include "primitives/dynamics/lyapunov.hpp"

#include <numeric>
#include <utility>
#include "primitives/base/algebra.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"
#include "primitives/integrators/field_jumps.hpp"
#include "primitives/integrators/map_lanes.hpp"

namespace filigree {
namespace {

/// One orbit's mean rates of growth: those of the first half of its time, and then those of the second.
using GrowthRates = std::vector<double>;

struct MeasuredGrowth {
    std::vector<GrowthRates> orbits;
    /// The rate that a vector would seem to have if it grew only as the square of the time. Those of a regular
    /// orbit may grow as the time does, though their exponents are 0.
    double shear;
};

/// The orbits that are averaged. Each runs for a while to align its basis, and is then measured in two halves.
struct TangentRuns {
    const TrialOrbit& trial;
    std::size_t batches, lanes;
    double half;

    double least_alignment() const { return half / 10 + 8 * trial.turn; }
    /// The orbits of a cycle must not keep in step, or their errors would not show as differences.
    double warm_up(std::size_t orbit) const {
        return trial.settled + least_alignment() * Random(orbit).uniform(1, 2);
    }

    /// The state, and then a basis that is nowhere near the axes, one vector after another. It is not yet
    /// orthonormal.
    State start(std::size_t orbit) const {
        Random random(mix(orbit, 1));
        State state = trial.start;
        for (std::size_t k = 0; k < state.size(); ++k) state[k] += 1e-9 * trial.sizes[k] * random.uniform();
        for (std::size_t k = 0; k < square(trial.start.size()); ++k) state.push_back(random.uniform(-1, 1));
        return state;
    }

    /// `run(first orbit)` gives the rates of those of a batch's orbits that did not fail.
    template <class Run>
    MeasuredGrowth all(const Run& run) const {
        std::vector<std::vector<GrowthRates>> parts(batches);
        parallel_try_each(batches, [&](std::size_t batch) { parts[batch] = run(batch * lanes); });
        std::vector<GrowthRates> joined;
        for (const auto& part : parts) joined.insert(joined.end(), part.begin(), part.end());
        return {joined, std::log1p(2 * half / least_alignment()) / half};
    }
};

/// The modified Gram–Schmidt process. `at(k)` is a reference to number k of the n vectors. Returns the squares
/// of their lengths before they were scaled.
template <class At>
std::array<double, max_variables> orthonormalise(std::size_t n, const At& at) {
    std::array<double, max_variables> squares{};
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            double product = 0;
            for (std::size_t k = 0; k < n; ++k) product += at(i * n + k) * at(j * n + k);
            const double scale = j < i ? product : 1 / std::sqrt(product);
            for (std::size_t k = 0; k < n; ++k)
                at(i * n + k) = j < i ? at(i * n + k) - scale * at(j * n + k) : scale * at(i * n + k);
            squares[i] = product;
        }
    }
    return squares;
}

std::vector<Expressions> vectors_in(const Expressions& numbers, std::size_t first, std::size_t n) {
    std::vector<Expressions> vectors(n);
    for (std::size_t k = 0; k < n * n; ++k) vectors[k / n].push_back(numbers[first + k]);
    return vectors;
}

/// The Jacobian of the system at the point, applied to each vector.
std::vector<Expressions> stretched(const DynamicalSystem& system, const SystemPoint& point,
                                   const std::vector<Expressions>& vectors) {
    const Expressions rates = system.rates(point);
    std::vector<Expressions> rows(system.size()), images(vectors.size());
    for (const Expression variable : point.state) {
        const Expressions column = derivatives(rates, variable);
        for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(column[i]);
    }
    for (std::size_t j = 0; j < vectors.size(); ++j) {
        for (const Expressions& row : rows) images[j].push_back(dot_product(row, vectors[j]));
    }
    return images;
}

/// The state, the basis Q, and the logarithm of each vector's growth. The basis turns with the flow but stays
/// orthonormal (Goldhirsch, Sulem and Orszag, 1987), so that no vector is lost in a stiff step.
VectorField tangent_field(const DynamicalSystem& system) {
    const std::size_t n = system.size();
    return {n * (n + 2), [&system, n](SystemPoint point) {
                const std::vector<Expressions> basis = vectors_in(point.state, n, n);
                point.state.resize(n, point.time);
                Expressions rates = system.rates(point);
                const std::vector<Expressions> images = stretched(system, point, basis);
                for (std::size_t j = 0; j < n; ++j) {
                    for (std::size_t k = 0; k < n; ++k) {
                        Expression sum = point.time.with(0);
                        for (std::size_t i = 0; i < n; ++i) {
                            if (i != j)
                                sum = (i > j ? dot_product(basis[i], images[j])
                                             : -dot_product(basis[j], images[i])) *
                                          basis[i][k] +
                                      sum;
                        }
                        rates.push_back(sum);
                    }
                }
                for (std::size_t j = 0; j < n; ++j) rates.push_back(dot_product(basis[j], images[j]));
                return rates;
            }};
}

/// Follows a batch's orbits through their transient, which needs no basis, and begins the tangent lanes there.
void begin_settled(const FlowMethod& plain, const TangentRuns& runs, std::size_t first, FlowLanes& tangents,
                   WorkMeter& meter) {
    const std::size_t n = plain.size();
    FlowLanes lanes(plain, runs.lanes);
    for (std::size_t lane = 0; lane < runs.lanes; ++lane) {
        lanes.begin(lane, runs.start(first + lane), runs.trial.share);
        lanes.run_until(lane, runs.trial.settled);
    }
    while (lanes.advance([](std::size_t /*lane*/) {})) meter.add(0);
    for (std::size_t lane = 0; lane < runs.lanes; ++lane) {
        State state = runs.start(first + lane);
        for (std::size_t k = 0; k < n; ++k)
            state[k] = lanes.failure(lane) ? std::nan("") : lanes.state(lane, k);
        orthonormalise(n, [&](std::size_t k) -> double& { return state[n + k]; });
        state.resize(n * (n + 2));
        tangents.begin(lane, state, runs.trial.share, runs.trial.settled);
    }
}

/// Refuses orbits whose steps are far shorter than the trial orbit's, since they would take days.
void check_pace(const FlowLanes& lanes, const TangentRuns& runs, double steps) {
    double latest = 0;
    for (std::size_t lane = 0; lane < runs.lanes; ++lane) latest = std::max(latest, lanes.time(lane));
    if (steps > 1e5 + 200 * (latest - runs.trial.settled) / runs.trial.mean_step)
        throw InputError(
            "the exponents cannot be measured, because the steps become too short, as they do where an orbit "
            "sticks to a jump in its equations");
}

MeasuredGrowth flow_growth(const DynamicalSystem& system, const TrialOrbit& trial, double effort,
                           WorkMeter& meter) {
    constexpr double tolerance = 1e-7;
    const std::size_t n = system.size();
    const FlowMethod plain(system, tolerance, false), method(tangent_field(system), tolerance, false);
    const std::optional<JumpProgram> jumps = jump_program(system);
    // The longer a step's program is, the fewer steps are taken. Stiff steps are taken one lane at a time.
    const double steps = 6e7 / static_cast<double>(method.step().code.size());
    const double turns =
        std::max(effort * std::clamp(steps * trial.mean_step / trial.turn / 2, 40.0, 2000.0), 10.0);
    const TangentRuns runs{trial, effort < 0.05 ? 1U : 4U, trial.is_stiff ? 4U : 32U, turns * trial.turn};
    return runs.all([&](std::size_t first) {
        FlowLanes lanes(method, runs.lanes);
        begin_settled(plain, runs, first, lanes, meter);
        std::optional<JumpWatcher> watcher;
        if (jumps) watcher.emplace(*jumps, lanes, runs.lanes, trial.share);
        std::vector<GrowthRates> rates(runs.lanes, GrowthRates(2 * n));
        double done = 0, steps_taken = 0;
        for (std::size_t phase = 0; phase < 3; ++phase) {
            for (std::size_t lane = 0; lane < runs.lanes; ++lane)
                lanes.run_until(lane, runs.warm_up(first + lane) + static_cast<double>(phase) * runs.half);
            const auto use = [&](std::size_t lane) {
                orthonormalise(n, [&](std::size_t k) -> double& { return lanes.end_state(lane, n + k); });
                for (std::size_t k = 0; k < n; ++k) {
                    const double growth = std::exchange(lanes.end_state(lane, n + n * n + k), 0);
                    if (phase > 0) rates[lane][(phase - 1) * n + k] += growth / runs.half;
                }
            };
            while (lanes.advance(use)) {
                check_pace(lanes, runs, ++steps_taken);
                if (watcher) watcher->look();
                for (std::size_t lane = 0; watcher && lane < runs.lanes; ++lane) {
                    if (!watcher->carry_across(lane)) continue;
                    const auto squares =
                        orthonormalise(n, [&](std::size_t k) -> double& { return lanes.state(lane, n + k); });
                    for (std::size_t k = 0; phase > 0 && k < n; ++k)
                        rates[lane][(phase - 1) * n + k] += std::log(squares[k]) / (2 * runs.half);
                }
                const double share = (lanes.time(0) - trial.settled) /
                                     (runs.warm_up(first) - trial.settled + 2 * runs.half) /
                                     static_cast<double>(runs.batches);
                meter.add(share - std::exchange(done, share));
            }
        }
        std::vector<GrowthRates> kept;
        for (std::size_t lane = 0; lane < runs.lanes; ++lane) {
            if (!lanes.failure(lane)) kept.push_back(rates[lane]);
        }
        return kept;
    });
}

/// A map's step, which also takes a basis, and gives the next one and the logarithm of each vector's growth
/// (Benettin and others, 1980).
Program tangent_step(const DynamicalSystem& system, bool nudged) {
    const std::size_t n = system.size();
    ExpressionGraph graph;
    const MapInputs inputs(graph, n);
    const std::vector<Expressions> basis = vectors_in(graph.inputs(n * n), 0, n);
    std::vector<Expressions> images = stretched(system, inputs.point, basis);
    Expressions results = inputs.next(system, nudged), growths;
    for (std::size_t i = 0; i < n; ++i) {
        const Expression whole = sqrt_of(dot_product(images[i], images[i]));
        // A second pass removes what rounding leaves of a vector that has all but collapsed.
        for (std::size_t j = 0; j < 2 * i; ++j) {
            const Expression product = dot_product(images[i], images[j % i]);
            for (std::size_t k = 0; k < n; ++k) images[i][k] = images[i][k] - product * images[j % i][k];
        }
        // A vector that is mapped to nothing, or to mere rounding beside the others, keeps its old direction.
        constexpr double least = 1e-150;
        const Expression length = sqrt_of(dot_product(images[i], images[i])), scale = 1 / length;
        const Expression is_lost = is_less(length, 1e-15 * whole + least);
        for (std::size_t k = 0; k < n; ++k)
            results.push_back(images[i][k] = either(is_lost, basis[i][k], scale * images[i][k]));
        growths.push_back(log_of(either(is_lost, length.with(least), length)));
    }
    results.insert(results.end(), growths.begin(), growths.end());
    return Program(results);
}

MeasuredGrowth map_growth(const DynamicalSystem& system, const TrialOrbit& trial, double effort,
                          WorkMeter& meter) {
    const std::size_t n = system.size(), basis_input = 2 * n + 3;
    const Program step = tangent_step(system, trial.died.has_value());
    const TangentRuns runs{
        trial, 4, 64, std::ceil(std::clamp(effort * 5e6 / static_cast<double>(step.code.size()), 1e3, 5e4))};
    return runs.all([&](std::size_t first) {
        MapLanes lanes(step, n, runs.lanes);
        Machine& machine = lanes.machine;
        for (std::size_t lane = 0; lane < runs.lanes; ++lane) {
            const State state = runs.start(first + lane);
            lanes.begin(lane, state, trial.share, static_cast<double>(first + lane));
            for (std::size_t k = 0; k < n * n; ++k) machine.input(basis_input + k)[lane] = state[n + k];
        }
        std::vector<GrowthRates> rates(runs.lanes, GrowthRates(2 * n));
        const auto half = static_cast<std::int64_t>(runs.half),
                   lead = static_cast<std::int64_t>(runs.warm_up(first));
        for (std::int64_t at = -lead; at < 2 * half; ++at) {
            if (at % 256 == 0) {
                lanes.revive_fixed();
                meter.add(256 / static_cast<double>((lead + 2 * half) * runs.batches));
            }
            lanes.advance();
            std::copy_n(machine.output(n + 1), n * n * machine.stride(), machine.input(basis_input));
            for (std::size_t k = 0; at >= 0 && k < n; ++k) {
                for (std::size_t lane = 0; lane < runs.lanes; ++lane)
                    rates[lane][(at < half ? 0 : n) + k] += machine.output(n + 1 + n * n + k)[lane];
            }
        }
        std::vector<GrowthRates> kept;
        for (std::size_t lane = 0; lane < runs.lanes; ++lane) {
            for (double& rate : rates[lane]) rate /= runs.half;
            if (lanes.is_bounded(lane)) kept.push_back(rates[lane]);
        }
        return kept;
    });
}

LyapunovSpectrum spectrum_with(const DynamicalSystem& system, const TrialOrbit& trial, double effort,
                               WorkMeter& meter) {
    auto [orbits, shear] = (system.is_flow() ? flow_growth : map_growth)(system, trial, effort, meter);
    std::erase_if(orbits, [](const GrowthRates& rates) {
        return !std::isfinite(std::accumulate(rates.begin(), rates.end(), 0.0));
    });
    if (orbits.size() < 2)
        throw InputError(
            "the exponents cannot be measured, because the orbit or its derivatives do not stay finite for "
            "long enough");
    const std::size_t n = system.size();
    const auto count = static_cast<double>(orbits.size());
    std::vector<std::pair<double, double>> found;
    for (std::size_t k = 0; k < n; ++k) {
        double mean = 0, drift = 0, squares = 0;
        for (const GrowthRates& rates : orbits) {
            mean += (rates[k] + rates[n + k]) / (2 * count);
            drift += (rates[n + k] - rates[k]) / count;
        }
        for (const GrowthRates& rates : orbits) squares += square((rates[k] + rates[n + k]) / 2 - mean);
        found.emplace_back(mean, std::max(3 * std::sqrt(squares / (count * (count - 1))), 2 * std::abs(drift)));
    }
    std::ranges::sort(found, std::greater());
    // The steps themselves have an error, which no average shows.
    const double least_error =
        system.is_flow() ? std::max(1e-5 / trial.turn, -1e-7 * found.back().first) : 1e-12;
    LyapunovSpectrum spectrum;
    for (const auto& [exponent, error] : found) {
        spectrum.exponents.push_back(exponent);
        spectrum.errors.push_back(
            std::max({error, least_error, std::abs(exponent) < shear ? std::abs(exponent) : 0}));
    }
    return spectrum;
}

}  // namespace

double LyapunovSpectrum::dimension() const {
    double sum = 0, error = 0;
    for (std::size_t j = 0; j < exponents.size(); ++j) {
        const double next = std::abs(exponents[j]) <= errors[j] ? 0 : exponents[j];
        if (next != 0) error += errors[j];
        // The exponents of a flow or a map that keeps volumes add up to 0.
        if (sum + next < (j + 1 == exponents.size() ? -error : 0))
            return static_cast<double>(j) + sum / std::abs(next);
        sum += next;
    }
    return static_cast<double>(exponents.size());
}

LyapunovSpectrum lyapunov_spectrum(const DynamicalSystem& system, const TrialOrbit& trial, double effort,
                                   WorkMeter& meter) {
    // Most flows need only short orbits.
    if (system.is_flow() && effort > 0.25) {
        WorkMeter brief = meter.silent();
        LyapunovSpectrum first = spectrum_with(system, trial, effort / 8, brief);
        if (first.errors[0] < std::max(0.004 * std::abs(first.exponents[0]), 5e-4 / trial.turn) ||
            trial.is_stiff)
            return first;
    }
    return spectrum_with(system, trial, effort, meter);
}

}  // namespace filigree
