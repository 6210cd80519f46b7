#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <set>

#include "tests/primitives/dynamics/orbit_support.hpp"
#include "tests/support/kernel_test.hpp"

namespace filigree::test {
namespace {

using TrialFate = TrialOrbit::Fate;

/// Families of more than one batch, which between them use both integrators and every reader.
std::vector<OrbitPlan> varied_families() {
    std::vector<OrbitPlan> plans{
        plan_from(catalogued("thomas"), {1, 0, 0}, 50, 4000),
        plan_from(typed_flow({"x'' = mu * (1 - x^2) * x' - x"}, {{"mu", 1, 200}}), {2, 0}, 10, 4000),
        plan_from(catalogued("lorenz"), {1, 1, 1}, 20, 4000),
        plan_from(catalogued("lorenz"), {1, 1, 1}, 0.3, 1),
        plan_from(catalogued("ikeda"), {0.1, 0.1}, 0, 90'001)};
    plans[2].readings.section = {plans[2].readings.position[0], plans[2].readings.position[1]};
    plans[3].lines = {Vec3::Ones(), 0.01, 1};
    for (OrbitPlan& plan : plans) {
        plan.orbits = plan.system->is_flow() ? 35 : 300;
        plan.spread.assign(plan.start.size(), 0.1);
        plan.skip = 2;
        plan.tolerance = 1e-8;
    }
    return plans;
}

bool same_rows(const DataSet& a, const DataSet& b) {
    return a.size() > 100 && a.positions == b.positions && a.breaks == b.breaks && a.fields == b.fields;
}

}  // namespace

KERNEL_TEST(orbits_same_bits, "orbits have the bits that the plain kernels give them") {
    static const std::vector<DataSet> wanted = [] {
        const ForcedInstructionSet plain(InstructionSet::plain);
        std::vector<DataSet> all;
        for (const OrbitPlan& plan : varied_families()) all.push_back(table_from(plan).data);
        return all;
    }();
    const std::vector<OrbitPlan> plans = varied_families();
    for (std::size_t i = 0; i < plans.size(); ++i) {
        INFO(i);
        CHECK(same_rows(table_from(plans[i]).data, wanted[i]));
    }
}

TEST_CASE("an orbit's bits depend neither on the threads nor on the orbits beside it") {
    const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 5);
    for (OrbitPlan plan : varied_families()) {
        const auto on_threads = [&](int count) {
            return tbb::task_arena(count).execute([&] { return table_from(plan).data; });
        };
        const DataSet family = on_threads(5);
        CHECK(same_rows(family, on_threads(1)));
        CHECK(family.breaks.size() == plan.orbits - 1);
        // The only orbit of a range is in its middle.
        const std::size_t orbit = plan.orbits / 2;
        plan.start = plan.start_of(orbit);
        plan.points = plan.points_of(orbit);
        plan.spread.clear();
        plan.orbits = 1;
        CHECK(std::ranges::equal(table_from(plan).data.positions,
                                 std::span(family.positions.data() + family.breaks[orbit - 1],
                                           family.positions.data() + family.breaks[orbit])));
    }
}

TEST_CASE("a map's orbit is that of a plain loop, from the step after those that are skipped") {
    OrbitPlan plan = plan_from(catalogued("henon"), {0.1, 0.2}, 0, 1000);
    plan.skip = 3;
    const DataSet rows = table_from(plan).data;
    Buffer<Vec3> wanted;
    Vec3 p(0.1, 0.2, 0);
    for (int step = 0; step < 1003; ++step) {
        if (step >= 3) wanted.push_back(p);
        p = Vec3(1 - 1.4 * (p.x() * p.x()) + p.y(), 0.3 * p.x(), 0);
    }
    REQUIRE((rows.positions == wanted));
    CHECK(rows.fields[0].doubles.back() == 1002);
    plan.readings.position.resize(1);
    CHECK(table_from(plan).data.positions[0] == Vec3(wanted[0].x(), wanted[1].x(), 0));
}

TEST_CASE("a family shares out its points exactly, and starts evenly within its spread") {
    OrbitPlan plan = plan_from(typed_map({"x' = x", "y' = y"}), {5, 0}, 0, 4321);
    plan.orbits = 2000;
    plan.spread = {1, 3};
    const DataSet rows = table_from(plan).data;
    REQUIRE(rows.size() == 4321);
    CHECK(rows.breaks[320] == 3 * 321);
    CHECK(rows.breaks[321] == 3 * 321 + 2);
    const auto share_within = [&](double radius) {
        return std::ranges::count_if(
                   rows.positions, [&](const Vec3& p) { return std::hypot(p.x() - 5, p.y() / 3) <= radius; }) /
               4321.0;
    };
    CHECK(share_within(1) == 1);
    CHECK(share_within(0.5) == Approx(0.25).margin(0.03));
}

TEST_CASE("orbits that fill a range cover it evenly") {
    OrbitPlan plan = plan_from(typed_map({"x' = x"}, {{"r", 2, 4}}), {0}, 0, 70'000);
    plan.readings.position[0] = parse_formula("r", plan.system->names());
    plan.orbits = 20;
    plan.fills_range = true;
    std::array<int, 7> columns{};
    const OrbitTable table = table_from(plan);
    for (const Vec3& point : table.data.positions)
        ++columns.at(static_cast<int>(std::floor(3.5 * (point.x() - 2))));
    for (const int count : columns) CHECK(count == Approx(10'000).epsilon(0.005));
}

TEST_CASE("a table is given up if it has too many rows, however small its batches") {
    OrbitPlan plan = plan_from(catalogued("henon"), {0, 0}, 0, 1000);
    WorkMeter meter;
    for (const int orbits : {1, 10, 1000}) {
        plan.orbits = orbits;
        CHECK(tabulate_orbits(plan, 1000, meter).has_value());
        CHECK_FALSE(tabulate_orbits(plan, 999, meter).has_value());
    }
}

TEST_CASE("a map that fails is reported with its step") {
    const auto warning_of = [](const char* equation) {
        WorkMeter meter;
        return stream_of(plan_from(typed_map({equation}), {2}, 0, 1000))
            .generate(
                0, [](const PointBlock&) {}, meter);
    };
    CHECK_HAS(warning_of("x' = x^2"), "the orbit blows up at step 7,");
    CHECK_HAS(warning_of("x' = log(x)"), "cannot be followed beyond step 3,");
    CHECK(warning_of("x' = cos(x)").empty());
}

TEST_CASE("endless orbits and surveys stop when they are cancelled") {
    OrbitPlan lines = plan_from(catalogued("lorenz"), {1, 1, 1}, 1e7, 1);
    lines.lines = {Vec3::Ones(), 0.01, 1};
    for (const OrbitPlan& plan : {lines, plan_from(catalogued("henon"), {0, 0}, 0, 1'000'000'000'000),
                                  plan_from(typed_flow({"x' = 1"}), {0}, 1e-7, 1'000'000'000'000)}) {
        std::atomic<bool> flag = false;
        WorkMeter meter("", {}, Cancel(flag));
        std::size_t rows = 0;
        const auto cancel = [&](const PointBlock& block) {
            flag = true;
            rows += block.count;
            if (rows > 100'000) throw std::logic_error("the orbit goes on");
        };
        CHECK_THROWS_AS(stream_of(plan).generate(0, cancel, meter), Interrupted);
        CHECK_THROWS_AS(survey_system(*plan.system, {.cancel = Cancel(flag)}), Interrupted);
    }
}

TEST_CASE("a survey finds fixed points and cycles, and when they are reached") {
    const TrialOrbit sink = survey_system(*typed_flow({"x' = 3 - x"}), {State{2}});
    CHECK(sink.fate == TrialFate::rests);
    CHECK(sink.end[0] == Approx(3).epsilon(1e-6));
    CHECK(sink.settled == Approx(std::log(1e4)).margin(2));
    CHECK_FALSE(sink.never_moves());
    CHECK(survey_system(*catalogued("lorenz"), {State{0, 0, 0}}).never_moves());
    CHECK(survey_system(*typed_flow({"x'' = -x - x' / 50"}), {}).fate == TrialFate::rests);
    for (const auto& [r, period] : {std::pair(2.8, 1U), {3.2, 2U}, {3.5, 4U}, {3.83, 3U}, {3.9, 0U}}) {
        INFO(r);
        const TrialOrbit trial = survey_system(*typed_map({"x' = r * x * (1 - x)"}, {{"r", r}}), {State{0.3}});
        CHECK(trial.period == period);
        CHECK(trial.fate == (period == 0   ? TrialFate::moves
                             : period == 1 ? TrialFate::rests
                                           : TrialFate::cycles));
        CHECK_FALSE(trial.died);
    }
}

TEST_CASE("a survey looks for a start that works, and heeds a horizon") {
    // Every orbit that starts within the unit circle dies.
    const TrialOrbit far = survey_system(
        *typed_flow({"x' = g * x - y", "y' = x + g * y", "g = (x^2 + y^2 - 1) * (4 - x^2 - y^2)"}), {});
    CHECK(far.fate == TrialFate::moves);
    CHECK(far.sizes[0] == Approx(4).epsilon(0.01));
    CHECK(far.turn == Approx(2 * pi).epsilon(0.02));
    const SharedSystem pole = typed_flow({"x' = x^2"});
    const TrialOrbit endless = survey_system(*pole, {State{1}});
    CHECK(endless.fate == TrialFate::fails);
    CHECK(failure_text(endless.failure, true) == "blows up at t = 1");
    CHECK(survey_system(*pole, {.start = State{1}, .horizon = 0.9}).sizes[0] == Approx(9).epsilon(1e-5));
    CHECK(survey_system(*typed_flow({"x' = 1"}), {}).fate == TrialFate::fails);
}

TEST_CASE("a survey tells a slow approach to rest from a drift") {
    const SharedSystem robertson =
        typed_flow({"a' = -0.04a + 1e4 * b * c", "b' = 0.04a - 1e4 * b * c - 3e7 * b^2", "c' = 3e7 * b^2"});
    const TrialOrbit reaction = survey_system(*robertson, {State{1, 0, 0}});
    REQUIRE(reaction.fate == TrialFate::rests);
    CHECK(reaction.end[2] == Approx(1).epsilon(1e-5));
    const SharedSystem phases = typed_flow({"a' = 1 + 0.2sin(b - a)", "b' = 1.1 + 0.2sin(a - b)"});
    const TrialOrbit locked = survey_system(*phases, {State{0.11, 0.14}});
    CHECK(locked.fate == TrialFate::fails);
    CHECK(locked.failure.time > 1e15);
}

TEST_CASE("maps whose orbits die in floating point keep their true densities") {
    struct Dying {
        const char* equation;
        double start;
        double (*share_below)(double);
    };
    const auto even = [](double x) { return x; };
    for (const auto& [equation, start, share_below] :
         {Dying{"x' = mod(2x, 1)", 0.3, even},
          {"x' = 1 - |1 - 2x|", 0.3, even},
          {"x' = x < 0.5 ? 2x : 2 - 2x", 0.25, even},
          {"x' = 4x * (1 - x)", 0.5, [](double x) { return 2 / pi * std::asin(std::sqrt(x)); }}}) {
        INFO(equation);
        OrbitPlan plan = plan_from(typed_map({equation}), {start}, 0, 200'000);
        const TrialOrbit trial = survey_system(*plan.system, {plan.start});
        CHECK(trial.fate == TrialFate::moves);
        CHECK(trial.died.value_or(infinity) < 60);
        plan.nudged = true;
        plan.skip = trial.settled;
        std::array<double, 10> counts{};
        const OrbitTable table = table_from(plan);
        for (const Vec3& point : table.data.positions)
            ++counts.at(static_cast<int>(std::floor(9.999999 * point.x())));
        for (int k = 0; k < 10; ++k)
            CHECK(counts[k] / 200'000 ==
                  Approx(share_below((k + 1) / 10.0) - share_below(k / 10.0)).epsilon(0.03));
    }
}

TEST_CASE("an orbit that lands on a repelling point by rounding does not pile up there") {
    const DataSet rows = table_from(plan_from(catalogued("logistic"), {0.5}, 0, 10'000)).data;
    CHECK(rows.positions[2].x() == 0);
    CHECK(std::ranges::count(rows.positions, Vec3(0, 0, 0)) <= 256);
}

TEST_CASE("every system of the catalogue moves, and stays bounded") {
    const std::vector<std::string> names = system_names();
    CHECK(std::set(names.begin(), names.end()).size() == names.size());
    CHECK(names.size() >= 25);
    for (const NamedSystem& named : system_catalogue()) {
        INFO(named.name);
        const SharedSystem system = catalogued(named.name);
        REQUIRE(named.start.size() == system->size());
        for (std::size_t k = 0; k < named.parameters.size(); ++k) CHECK(system->uses_parameter(k, {}));
        const TrialOrbit trial = survey_system(*system, {named.start});
        REQUIRE(trial.fate == TrialFate::moves);
        CHECK_FALSE(trial.died);
        OrbitPlan plan = plan_from(system, named.start, 300 * trial.turn, 20'000);
        plan.skip = trial.settled;
        plan.tolerance = 1e-7;
        const OrbitTable table = table_from(plan);
        REQUIRE(table.data.size() == 20'000);
        Box late;
        for (std::size_t i = 18'000; i < 20'000; ++i) late.extend(table.data.positions[i]);
        CHECK(late.sizes().x() > trial.sizes[0] / 4);
        CHECK(late.sizes().x() < trial.sizes[0] * 4);
    }
}

}  // namespace filigree::test
