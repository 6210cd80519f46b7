#include "primitives/equations/equation_head.hpp"
#include "primitives/equations/formula_maps.hpp"
#include "tests/primitives/dynamics/orbit_support.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

/// The system's rates at a state, and then the formulas' values. The time is 10, and the orbit's number is 7.
State values_at_state(const DynamicalSystem& system, const State& state, const Words& formulas = {},
                      double share = 0) {
    ExpressionGraph graph;
    SystemPoint point{{}, graph.constant(10), graph.constant(share), graph.constant(7)};
    for (const double value : state) point.state.push_back(graph.constant(value));
    Expressions results = system.rates(point);
    for (const std::string& formula : formulas)
        results.push_back(system.evaluate({parse_formula(formula, system.names())}, point)[0]);
    State values;
    for (const Expression result : results) values.push_back(result.constant().value());
    return values;
}

std::vector<ParsedFormula> map_of_formulas(const char* x, const char* y) {
    return {parse_formula(x, space_names()), parse_formula(y, space_names())};
}

}  // namespace

TEST_CASE("an equation's left side may be written in any of the usual ways") {
    using enum EquationHead::Form;
    struct Head {
        const char *text, *name;
        EquationHead::Form form;
        int order = 1;
    };
    for (const auto& [text, name, form, order] : {Head{"x' =#", "x", primed},
                                                  {" θ′(t) =#", "θ", primed},
                                                  {"x'' =#", "x", primed, 2},
                                                  {"dx/dt =#", "x", derivative},
                                                  {"d V1 / d t =#", "V1", derivative},
                                                  {"d²x/dt² =#", "x", derivative, 2},
                                                  {"ẋ =#", "x", derivative},
                                                  {"x_dot =#", "x", derivative},
                                                  {"x_ddot =#", "x", derivative, 2},
                                                  {"x_next =#", "x", next},
                                                  {"x(n + 1) =#", "x", next},
                                                  {"x_{n+1} =#", "x", next},
                                                  {"x -># == 1", "x", next},
                                                  {"x ↦#", "x", next},
                                                  {"phase =# <= 1", "phase", plain, 0}}) {
        INFO(text);
        const EquationHead head = read_equation_head(text);
        CHECK(head.name == name);
        CHECK(head.form == form);
        CHECK(head.order == order);
        CHECK(head.body == std::string_view(text).find('#'));
    }
    for (const char* text : {"", "x + 1", "x' == 1", "= 1", "2x' = 1", "x'' + x = 0", "dx/dy = 1"}) {
        INFO(text);
        CHECK_THROWS_AS(read_equation_head(text), FormulaError);
    }
}

TEST_CASE("a system's variables come in the order written, and its definitions in any") {
    const SharedSystem flow = typed_flow({"y' = f + t", "f = 2g", "x'' = y' - k * x'", "g = x"}, {{"k", 5}});
    REQUIRE(flow->size() == 3);
    CHECK(Words{flow->variable(0), flow->variable(1), flow->variable(2)} == Words{"y", "x", "x'"});
    CHECK(values_at_state(*flow, {1, 2, 3}, {"f", "x''", "orbit"}) == State{14, 3, -1, 4, -1, 7});
    CHECK(values_at_state(*typed_flow({"x' = 3", "y' = -4"}), {1, 1}, {"speed"}).back() == 5);
    CHECK(values_at_state(*typed_flow({"t' = t + e", "e' = 0"}), {1, 2}) == State{3, 0});
}

TEST_CASE("a map's equations use the old values, unless they name the new ones") {
    CHECK(values_at_state(*typed_map({"x = x + 3", "y = x - 4"}), {1, 1}, {"speed"}) == State{4, -3, 5});
    CHECK(values_at_state(*typed_map({"x' = y_next + 1", "y_next = 2y", "z' = x'"}), {0, 3, 0}) ==
          State{7, 6, 7});
}

TEST_CASE("a parameter that is a range follows the orbit's share of it") {
    const SharedSystem map = typed_map({"x' = r"}, {{"a", 1}, {"r", 2, 4}});
    CHECK(map->range()->name == "r");
    CHECK(values_at_state(*map, {0}, {}, 0.25) == State{2.5});
    CHECK(map->uses_parameter(1, {}));
    CHECK_FALSE(map->uses_parameter(0, {}));
    CHECK(map->uses_parameter(0, {parse_formula("a", map->names())}));
}

TEST_CASE("equations that make no system are refused") {
    CHECK_HAS(refusal([] { typed_flow({"x_next = x"}); }), "next values are for type = \"map\"");
    CHECK_HAS(refusal([] { typed_map({"dx/dt = x"}); }), "derivatives are for type = \"flow\"");
    CHECK_HAS(refusal([] { typed_map({"x'' = x"}); }), "derivatives are for type = \"flow\"");
    CHECK_HAS(refusal([] { typed_flow({"x = 1"}); }), "a flow needs a derivative");
    CHECK_HAS(refusal([] { typed_flow({"x' = 1", "x'' = 1"}); }), "'x' has two equations");
    CHECK_HAS(refusal([] { typed_flow({"x' = 1"}, {{"x", 1}}); }), "cannot be a parameter too");
    CHECK_HAS(refusal([] { typed_flow({"x' = f", "f = g", "g = x'"}); }), "in terms of itself");
    CHECK_HAS(refusal([] { typed_flow({"x' = speed"}); }), "'speed' is no variable");
    CHECK(typed_flow({"a'''' = 1", "b'''' = 1", "c'''' = 1", "d'''' = 1"})->size() == max_variables);
    CHECK_HAS(refusal([] {
                  typed_flow({"a'''' = 1", "b'''' = 1", "c'''' = 1", "d'''' = 1", "e' = 1"});
              }),
              "at most 16 variables");
}

TEST_CASE("a mistake is reported through its equation, at its byte of the whole") {
    std::size_t offset = 0;
    const TypedFormula faulty{"dy/dt = x + w", [&](const FormulaError& error) { offset = error.offset; }};
    CHECK_THROWS_AS(DynamicalSystem(SystemKind::flow, {{"x' = y"}, faulty}, {}), FormulaError);
    CHECK(offset == 12);
}

TEST_CASE("the chaos game takes formulas and matrices by their weights") {
    const FormulaMaps gasket{
        {map_of_formulas("x / 2", "y / 2"), map_of_formulas("7", "7"), map_of_formulas("(x + 1) / 2", "y / 2"),
         Eigen::Translation3d(0, 0.5, 0) * Affine(Eigen::Scaling(0.5))},
        {2, 0, 1, 1}};
    constexpr std::size_t count = 300'001;
    const PointStream stream = stream_of(gasket, count, 5);
    std::array<double, 4> uses{};
    std::size_t astray = 0;
    const auto look = [&](const PointBlock& block) {
        for (std::size_t row = 0; row < block.count; ++row) {
            const auto x = static_cast<int>(256 * block.column(0)[row]),
                       y = static_cast<int>(256 * block.column(1)[row]);
            const auto map = static_cast<std::size_t>(block.column(3)[row]);
            astray += (x & y) == 0 && map == (x >= 128 ? 2U : y >= 128 ? 3U : 0U) ? 0 : 1;
            ++uses.at(map);
        }
    };
    WorkMeter meter;
    for (std::size_t batch = 0; batch < stream.batches; ++batch)
        CHECK(stream.generate(batch, look, meter).empty());
    CHECK(astray == 0);
    CHECK(uses[0] + uses[2] + uses[3] == count);
    CHECK(uses[0] / count == Approx(0.5).margin(0.004));
    CHECK(uses[2] / count == Approx(0.25).margin(0.004));
    const Buffer<Vec3> points = collect_points(stream_of(gasket, 1000, 5), meter);
    CHECK((points != collect_points(stream_of(gasket, 1000, 6), meter)));
    const ForcedInstructionSet plain(InstructionSet::plain);
    CHECK((points == collect_points(stream_of(gasket, 1000, 5), meter)));
}

TEST_CASE("a chaos game that meets a point with no value warns, and shows nothing of its new start") {
    const FormulaMaps leaky{{map_of_formulas("x / 2 + 5", "y / 2"), map_of_formulas("sqrt(-x)", "y")},
                            {200, 1}};
    const PointStream stream = stream_of(leaky, 50'000, 1);
    WorkMeter meter;
    CHECK_HAS(stream.generate(
                  0, [](const PointBlock&) {}, meter),
              "starts again");
    const Buffer<Vec3> points = collect_points(stream, meter);
    CHECK(points.size() > 25'000);
    CHECK(points.size() < 45'000);
    CHECK(
        std::ranges::all_of(points, [](const Vec3& point) { return (point - Vec3(10, 0, 0)).norm() < 1e-9; }));
}

}  // namespace filigree::test
