#include "primitives/equations/formula_maps.hpp"

#include <deque>
#include <numeric>
#include "primitives/base/random.hpp"
#include "primitives/bytecode/lowering.hpp"
#include "primitives/bytecode/program.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t game_lanes = PointBlock::most_rows, steps_in_game = 1024;
/// The steps that an orbit takes before it is taken to lie on the attractor.
constexpr double burn_in_steps = 64;

Program compiled_map(const std::variant<Affine, std::vector<ParsedFormula>>& map) {
    ExpressionGraph graph;
    const Expressions point = graph.inputs(3);
    Expressions image(3, graph.constant(0));
    const auto* affine = std::get_if<Affine>(&map);
    for (int i = 0; affine != nullptr && i < 3; ++i)
        image[i] = (*affine)(i, 0) * point[0] + (*affine)(i, 1) * point[1] + (*affine)(i, 2) * point[2] +
                   (*affine)(i, 3);
    for (std::size_t i = 0; affine == nullptr && i < std::get<1>(map).size(); ++i)
        image[i] = expression_of(std::get<1>(map)[i], graph, point);
    return Program(image);
}

/// Many orbits side by side. At each step they are dealt out to the maps, and each map runs on all of its own.
class FormulaGame {
public:
    FormulaGame(const std::vector<Program>& maps, const std::vector<double>& totals, std::uint64_t seed)
        : totals_(totals), random_(seed), members_(maps.size()) {
        for (const Program& map : maps) machines_.emplace_back(map, game_lanes);
        for (std::size_t lane = 0; lane < game_lanes; ++lane) restart(lane);
    }

    /// Returns how many orbits had to start again.
    std::size_t step() {
        for (std::vector<std::uint32_t>& own : members_) own.clear();
        for (std::uint32_t lane = 0; lane < game_lanes; ++lane) {
            const double drawn = random_.uniform() * totals_.back();
            const auto map = static_cast<std::size_t>(std::count_if(
                totals_.begin(), totals_.end() - 1, [&](double total) { return total <= drawn; }));
            for (int axis = 0; axis < 3; ++axis)
                machines_[map].input(axis)[members_[map].size()] = points_[lane][axis];
            members_[map].push_back(lane);
        }
        std::size_t lost = 0;
        for (std::size_t map = 0; map < machines_.size(); ++map) {
            Machine& machine = machines_[map];
            machine.run(members_[map].size());
            for (std::size_t k = 0; k < members_[map].size(); ++k) {
                const std::size_t lane = members_[map][k];
                points_[lane] = {machine.output(0)[k], machine.output(1)[k], machine.output(2)[k]};
                if (!(points_[lane].array().abs() <= max_magnitude).all()) {
                    restart(lane);
                    ++lost;
                }
                const bool is_settled = ++ages_[lane] > burn_in_steps;
                for (int axis = 0; axis < 3; ++axis)
                    rows_[axis * game_lanes + lane] = is_settled ? points_[lane][axis] : std::nan("");
                rows_[3 * game_lanes + lane] = static_cast<double>(map);
            }
        }
        return lost;
    }

    PointBlock block(std::size_t count) const { return {rows_.data(), game_lanes, count}; }

private:
    void restart(std::size_t lane) {
        for (double& coordinate : points_[lane]) coordinate = random_.uniform(-0.5, 0.5);
        ages_[lane] = 0;
    }

    const std::vector<double>& totals_;
    Random random_;
    std::deque<Machine> machines_;
    std::vector<std::vector<std::uint32_t>> members_;
    std::array<Vec3, game_lanes> points_;
    std::array<double, game_lanes> ages_{};
    std::array<double, 4 * game_lanes> rows_{};
};

}  // namespace

PointStream stream_of(const FormulaMaps& system, std::uint64_t points, std::uint64_t seed) {
    std::vector<Program> maps;
    std::ranges::transform(system.maps, std::back_inserter(maps), compiled_map);
    std::vector<double> totals(system.weights.size());
    std::partial_sum(system.weights.begin(), system.weights.end(), totals.begin());
    static constexpr std::uint64_t in_batch = game_lanes * steps_in_game;
    return {(points + in_batch - 1) / in_batch,
            [maps, totals, points, seed](std::size_t batch, const PointSink& sink, WorkMeter& meter) {
                FormulaGame game(maps, totals, mix(seed, batch));
                for (int k = 0; k < burn_in_steps; ++k) game.step();
                const std::uint64_t wanted = std::min(in_batch, points - batch * in_batch);
                std::size_t lost = 0;
                for (std::uint64_t made = 0; made < wanted; made += game_lanes) {
                    lost += game.step();
                    sink(game.block(std::min<std::uint64_t>(game_lanes, wanted - made)));
                }
                meter.add(static_cast<double>(wanted) / static_cast<double>(points));
                return std::string(lost == 0 ? ""
                                             : "the chaos game blows up, or meets a point where a map has no "
                                               "value, and starts again each time");
            }};
}

}  // namespace filigree
