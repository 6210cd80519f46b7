#include "primitives/curve/grammar_text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

Grammar typed_grammar(const std::string& axiom, const std::string& rules = "", std::uint64_t seed = 0) {
    GrammarReader reader(60, "", {{"R", 2}});
    reader.set_axiom(axiom);
    const std::vector<RuleText> all = split_rules(rules).value();
    for (const RuleText& rule : all) reader.add_rule(rule);
    return reader.grammar(seed);
}

TEST_CASE("arguments give lengths, angles and widths") {
    const PlaneCurve triangle =
        grammar_curve(typed_grammar("F(2R) +(90) !(0.5) F(3) -(-90 - atan(3/4) / deg) !(0.25) F(5)"), 0);
    REQUIRE(triangle.strands.size() == 3);
    CHECK(triangle.widths == std::vector<float>{1, 0.5, 0.25});
    CHECK((triangle.points[3] - Vec2(1, 0.75)).norm() < 1e-12);
    CHECK((triangle.points.back() - triangle.points.front()).norm() < 1e-12);
}

TEST_CASE("conditions and the count of arguments choose a rule") {
    const Grammar tree = typed_grammar(
        "A(1)", "A(s) : s > 0.1 -> F(s) [+(30) A(s / R)] [-(30) A(max(s / 2, 0))]; A(s, w) -> FFF");
    CHECK(grammar_size(tree, 3).steps == 7);
    CHECK(grammar_size(tree, 50).steps == 15);
    CHECK(grammar_curve(tree, 50).steps() == 15);
    CHECK(grammar_size(typed_grammar("A(0)", "A(n) : n == 2 -> F, A(n) : n != 2 -> FF A(n + 1)"), 9).steps ==
          5);
}

TEST_CASE("conditions and the level roll are read as the book writes them") {
    CHECK(grammar_size(typed_grammar("A(0)", "A(n) : n >= 0 & n < 3 -> F A(n + 1), A(n) : n = 3 -> FF"), 9)
              .steps == 5);
    // After a level roll, a turn to the left gains no height.
    const PlaneCurve curve = grammar_curve(typed_grammar("+(50) /(37) F $ +(90) F"), 0);
    CHECK(curve.points[2].x() == Approx(curve.points[1].x()));
}

TEST_CASE("rules are chosen by their weights, from the seed") {
    const auto steps = [&](std::uint64_t seed) {
        return grammar_size(
                   typed_grammar(
                       "A(12)",
                       "A(n) : n > 0 -> A(n - 1) A(n - 1), A(n) : n <= 0 -> B, B -> (0.3) F, B -> (0.9) f",
                       seed),
                   20)
            .steps;
    };
    CHECK(steps(1) == Approx(1024).margin(4 * 28));
    CHECK(steps(1) == steps(1));
    CHECK(steps(1) != steps(2));
}

TEST_CASE("a tapered branch has the cross-section of those that it carries") {
    Grammar grammar = typed_grammar("F [+F] [-F [+F] [-F] F]");
    grammar.tapers = true;
    std::vector<float> sections;
    for (const float width : grammar_curve(grammar, 0).widths)
        sections.push_back(std::round(4 * width * width * 1000) / 1000);
    std::ranges::sort(sections);
    CHECK(sections == std::vector<float>{1, 1, 1, 1, 3, 4});
}

TEST_CASE("braces make outlines only for leaves") {
    Grammar grammar = typed_grammar("F {f +(120) f +(120) f} {. f . [+ f .] f}");
    CHECK(grammar_curve(grammar, 0).leaves.empty());
    grammar.has_leaves = true;
    const PlaneCurve curve = grammar_curve(grammar, 0);
    REQUIRE(curve.leaves.size() == 2);
    CHECK(curve.leaves[0].size() == 4);
    CHECK(curve.leaves[1].size() == 3);
}

TEST_CASE("plain grammars keep their meaning") {
    for (const char* rules :
         {"F -> F+(F--F)+F", "F:F+F--F+F", "F=!F+{F--F}+F", "F \u2192 F+F--F(Fe)+", "F=F+F--F+F,G=G"}) {
        INFO(rules);
        const Grammar koch = typed_grammar("F", rules);
        CHECK_FALSE(koch.parametric);
        CHECK(grammar_curve(koch, 3).steps() == 64);
    }
}

TEST_CASE("faults in a parametric grammar are refused") {
    CHECK_HAS(refusal([] { typed_grammar("A(1)", "A(size) -> F(siez)"); }), "size");
    CHECK_HAS(refusal([] { typed_grammar("A(1)", "A(s, s) -> F"); }), "a name of its own");
    CHECK_HAS(refusal([] { typed_grammar("F", "F -> FF, F -> F"); }), "two rules");
    CHECK_HAS(refusal([] { typed_grammar("[(2) F]"); }), "follow no symbol");
    CHECK_HAS(refusal([] { grammar_curve(typed_grammar("A(0)", "A(s) -> F(1 / s)"), 1); }), "no finite value");
    CHECK_HAS(refusal([] { grammar_curve(typed_grammar("!(-1) F"), 0); }), "width");
}

}  // namespace
}  // namespace filigree::test
