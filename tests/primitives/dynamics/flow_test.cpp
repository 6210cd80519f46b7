#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include "tests/primitives/dynamics/orbit_support.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {
namespace {

/// The greatest distance of a table's rows from the exact positions at their times.
double worst_distance(const DataSet& rows, const std::function<Vec3(double)>& exact) {
    double worst = 0;
    for (std::size_t i = 0; i < rows.size(); ++i)
        worst = std::max(worst, (rows.positions[i] - exact(rows.fields[0].doubles[i])).norm());
    return worst;
}

OrbitPlan with_section(OrbitPlan plan, const char* left, const char* right) {
    plan.readings.section = {parse_formula(left, plan.system->names()),
                             parse_formula(right, plan.system->names())};
    return plan;
}

OrbitPlan with_lines(OrbitPlan plan, double deviation, double longest) {
    plan.lines = {Vec3::Ones(), deviation, longest};
    return plan;
}

/// How many good steps an orbit takes, and how many of them are the stiff method's.
std::pair<int, int> count_flow_steps(const SharedSystem& system, const State& start, double time) {
    const FlowMethod method(*system, 1e-7, false);
    FlowLanes lanes(method, 1);
    lanes.begin(0, start, 0);
    lanes.run_until(0, time);
    int all = 0, stiff = 0;
    while (lanes.advance([&](std::size_t lane) {
        ++all;
        stiff += lanes.is_stiff(lane) ? 1 : 0;
    })) {
    }
    CHECK(lanes.time(0) == time);
    return {all, stiff};
}

}  // namespace

TEST_CASE("flows agree with their closed forms, at the ends of their steps and between them") {
    using std::cos, std::exp, std::sin;
    struct Solved {
        const char* name;
        SharedSystem system;
        double time;
        std::function<Vec3(double)> exact;
    };
    for (const auto& [name, system, time, exact] :
         {Solved{"oscillator", typed_flow({"x'' = -x"}), 1000,
                 [](double t) { return Vec3(cos(t), -sin(t), 0); }},
          {"logistic growth", typed_flow({"x' = x * (1 - x)"}), 40,
           [](double t) { return Vec3(1 / (1 + 999999 * exp(-t)), 0, 0); }},
          {"forced from rest", typed_flow({"x' = sin(t) - x"}), 100,
           [](double t) { return Vec3((sin(t) - cos(t) + exp(-t)) / 2, 0, 0); }},
          {"stiff", typed_flow({"x' = 99998x + 199998y", "y' = -99999x - 199999y"}), 10,
           [](double t) { return Vec3(2 * exp(-t) - exp(-1e5 * t), exp(-1e5 * t) - exp(-t), 0); }},
          {"stiff and forced", typed_flow({"x' = -1e6 * (x - cos(t)) - sin(t)"}), 20,
           [](double t) { return Vec3(cos(t), 0, 0); }},
          {"with a jump", typed_flow({"x' = t < 1 ? 1 : -2"}), 3,
           [](double t) { return Vec3(t < 1 ? t : 3 - 2 * t, 0, 0); }}}) {
        INFO(name);
        const Vec3 first = exact(0);
        const OrbitTable table =
            table_from(plan_from(system, State(first.data(), first.data() + system->size()), time, 2001));
        REQUIRE(table.data.size() == 2001);
        CHECK(table.data.fields[0].doubles[1000] == Approx(time / 2).epsilon(1e-12));
        CHECK(worst_distance(table.data, exact) < 1e-6);
        CHECK(table.report.end[0] == Approx(exact(time).x()).epsilon(0).margin(1e-6));
    }
}

TEST_CASE("flows agree with Boost.Odeint over a short time") {
    using Three = std::array<double, 3>;
    struct Reference {
        const char* name;
        double time;
        Three (*rates)(double x, double y, double z);
    };
    for (const Reference& reference :
         {Reference{"lorenz", 10,
                    [](double x, double y, double z) {
                        return Three{10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3};
                    }},
          {"rossler", 100,
           [](double x, double y, double z) {
               return Three{-y - z, x + y / 5, 0.2 + z * (x - 5.7)};
           }},
          {"van-der-pol", 50, [](double x, double y, double) {
               return Three{y, (1 - x * x) * y - x, 0};
           }}}) {
        INFO(reference.name);
        const SharedSystem system = catalogued(reference.name);
        Three state{-5, 2, system->size() == 3 ? 1.0 : 0.0};
        const OrbitTable table = table_from(
            plan_from(system, State(state.data(), state.data() + system->size()), reference.time, 200));
        REQUIRE(table.data.size() == 200);
        boost::numeric::odeint::runge_kutta4<Three> stepper;
        const auto field = [&](const Three& at, Three& rates, double) {
            rates = reference.rates(at[0], at[1], at[2]);
        };
        double now = 0;
        const auto integrated = [&](double time) {
            constexpr int steps = 2000;
            for (int k = 0; k < steps; ++k) stepper.do_step(field, state, now, (time - now) / steps);
            now = time;
            return Vec3(state.data());
        };
        CHECK(worst_distance(table.data, integrated) < 1e-6);
    }
}

TEST_CASE("van der Pol's stiff oscillator has its known period, in few steps") {
    constexpr double mu = 1000;
    const SharedSystem system = typed_flow({"x'' = mu * (1 - x^2) * x' - x"}, {{"mu", mu}});
    const OrbitTable table = table_from(with_section(plan_from(system, {2, 0}, 5000, 100), "x", "0"));
    REQUIRE(table.data.size() == 3);
    // Dorodnitsyn's series.
    const double period =
        (3 - 2 * std::log(2.0)) * mu + 7.014322 / std::cbrt(mu) - (2 * std::log(mu) / 3 + 1.3233) / mu;
    CHECK(table.data.fields[0].doubles[2] - table.data.fields[0].doubles[1] == Approx(period).epsilon(1e-6));
    // The explicit method alone would take over a million.
    CHECK(count_flow_steps(system, {2, 0}, 5000).first < 10'000);
    CHECK(count_flow_steps(catalogued("lorenz"), {1, 1, 1}, 200).second == 0);
}

TEST_CASE("a section's points lie on it, where the orbit rises through it") {
    const OrbitPlan plan = with_section(plan_from(catalogued("lorenz"), {1, 1, 1}, 1e4, 500), "z", "rho - 1");
    const OrbitTable table = table_from(plan);
    REQUIRE(table.data.size() == 500);
    CHECK(std::ranges::all_of(table.data.positions, [](const Vec3& p) {
        return std::abs(p.z() - 27) < 1e-9 && p.x() * p.y() > 8 * p.z() / 3;
    }));
}

TEST_CASE("a section misses no crossing, and takes no jump for one") {
    struct Crossings {
        const char *left, *right;
        double first, period;
    };
    const OrbitPlan circle = plan_from(typed_flow({"x' = -y", "y' = x"}), {1, 0}, 100, 1000);
    for (const auto& [left, right, first, period] : {Crossings{"y", "0", 2 * pi, 2 * pi},
                                                     {"0.5", "x", pi / 3, 2 * pi},
                                                     {"y", "0.999", std::asin(0.999), 2 * pi},
                                                     {"y", "0.999999", std::asin(0.999999), 2 * pi},
                                                     {"-0.999999", "y", pi + std::asin(0.999999), 2 * pi},
                                                     {"mod(t, 2 + 1)", "0", 3, 3},
                                                     {"mod(2t, 3)", "1", 0.5, 1.5},
                                                     {"-tan(t)", "0", 1000, 1}}) {
        INFO(left << " = " << right);
        const OrbitTable table = table_from(with_section(circle, left, right));
        const Buffer<double>& times = table.data.fields[0].doubles;
        CHECK(static_cast<double>(times.size()) == std::max(std::ceil((100 - first) / period), 0.0));
        double worst = 0;
        for (std::size_t k = 0; k < times.size(); ++k)
            worst = std::max(worst, std::abs(times[k] - first - static_cast<double>(k) * period));
        CHECK(worst < 1e-6);
    }
    const OrbitTable missed = table_from(with_section(circle, "2x", "3"));
    CHECK(missed.data.size() == 0);
    CHECK(missed.report.left_side[0] == Approx(-2).margin(1e-3));
    CHECK(missed.report.left_side[1] == Approx(2).margin(1e-3));
}

TEST_CASE("a line's chords keep as near to the orbit as they are asked to") {
    for (const char* name : {"lorenz", "rossler", "chua", "hindmarsh-rose"}) {
        const OrbitPlan plan = plan_from(catalogued(name), {0.7, 0.1, 0.1}, 30, 150'000);
        const DataSet orbit = table_from(plan).data;
        for (const double deviation : {1e-2, 1e-4}) {
            INFO(name << " within " << deviation);
            const DataSet line = table_from(with_lines(plan, deviation, 0.5)).data;
            const Buffer<double>& times = line.fields[0].doubles;
            REQUIRE(line.breaks.empty());
            REQUIRE(times.front() == 0);
            REQUIRE(times.back() == Approx(30).epsilon(1e-14));
            double worst = 0, longest = 0;
            for (std::size_t i = 0, end = 1; i < orbit.size(); ++i) {
                while (times[end] < orbit.fields[0].doubles[i]) ++end;
                const Vec3 chord = line.positions[end] - line.positions[end - 1],
                           offset = orbit.positions[i] - line.positions[end - 1];
                const double along = std::clamp(offset.dot(chord) / chord.squaredNorm(), 0.0, 1.0);
                worst = std::max(worst, (offset - along * chord).norm());
                longest = std::max(longest, chord.norm());
            }
            CHECK(worst <= deviation);
            CHECK(worst > deviation / 50);
            CHECK(longest <= 0.5);
        }
    }
}

TEST_CASE("a line is broken where its position jumps or has no value") {
    OrbitPlan plan = with_lines(plan_from(typed_flow({"x'' = -x"}), {1, 0}, 20, 1), 1e-3, 0.1);
    plan.readings.position[2] = parse_formula("mod(t, 3)", plan.system->names());
    const DataSet wrapped = table_from(plan).data;
    REQUIRE(wrapped.breaks.size() == 6);
    CHECK(wrapped.fields[0].doubles[wrapped.breaks[1]] == Approx(6).epsilon(1e-9));
    plan.readings.position[2] = parse_formula("sqrt(x)", plan.system->names());
    const DataSet gapped = table_from(plan).data;
    REQUIRE(gapped.breaks.size() == 3);
    CHECK(gapped.fields[0].doubles[gapped.breaks[0]] == Approx(1.5 * pi).epsilon(1e-9));
}

TEST_CASE("a flow that fails is reported with the time at which it did") {
    using enum OrbitFailure::Cause;
    struct Failing {
        const char* equation;
        OrbitFailure::Cause cause;
        double time, margin;
    };
    for (const auto& [equation, cause, time, margin] : {Failing{"x' = x^2", blows_up, 2, 1e-6},
                                                        {"x' = x^5", blows_up, 4, 1e-6},
                                                        {"x' = exp(x)", blows_up, std::exp(-0.5), 1e-6},
                                                        {"x' = 1 / (1 - x)", undefined, 0.125, 1e-6},
                                                        {"x' = x", blows_up, std::log(2e30), 0.5},
                                                        {"x' = sqrt(3 - t)", undefined, 3, 1e-6},
                                                        {"x' = -1 / x", undefined, 0.125, 1e-6},
                                                        {"x' = log(-x)", undefined, 0, 0}}) {
        INFO(equation);
        const OrbitTable table = table_from(plan_from(typed_flow({equation}), {0.5}, 100, 1000));
        REQUIRE(table.report.failures.size() == 1);
        CHECK(table.report.failures[0].second.cause == cause);
        CHECK(table.report.failures[0].second.time == Approx(time).epsilon(0).margin(margin));
        CHECK(table.data.size() == 0);
    }
}

TEST_CASE("a line that blows up is left out, and the rest of its family is kept") {
    OrbitPlan plan =
        with_lines(plan_from(typed_flow({"x' = x^2 + a", "y' = 1"}, {{"a", -1, 1}}), {0, 0}, 3, 1), 1e-4, 0.03);
    plan.orbits = 2;
    const OrbitTable table = table_from(plan);
    REQUIRE(table.report.failures.size() == 1);
    CHECK(failure_text(plan, table.report.failures[0]) == "orbit 1 (a = 1) blows up at t = 1.5708");
    CHECK(table.data.positions.back().isApprox(Vec3(-std::tanh(3.0), 3, 0), 1e-9));
}

}  // namespace filigree::test
