// Expressions as a graph in which equal parts are shared and constant parts are worked out.
#pragma once

#include <array>
#include <optional>
#include <unordered_map>
#include <vector>
#include "primitives/bytecode/instruction.hpp"

namespace filigree {

class ExpressionGraph;

/// A node of a graph, which must outlive it.
struct Expression {
    ExpressionGraph* graph;
    std::uint32_t node;

    /// Its value, if that is the same for all inputs.
    std::optional<double> constant() const;
    /// A constant in the same graph.
    Expression with(double value) const;
};

using Expressions = std::vector<Expression>;

class ExpressionGraph {
public:
    /// A node's operands come before it.
    struct Node {
        Opcode opcode;
        std::array<std::uint32_t, 3> operands{};
        std::uint64_t bits = 0;  ///< A constant's value, or an input's number.

        bool operator==(const Node&) const = default;
    };

    ExpressionGraph() { constant(0); }
    ExpressionGraph(const ExpressionGraph&) = delete;
    ExpressionGraph& operator=(const ExpressionGraph&) = delete;

    Expression constant(double value);
    /// Adds inputs, which are numbered in the order in which they are added.
    Expression input();
    Expressions inputs(std::size_t count);
    /// Throws an InputError if the graph grows too large.
    Expression apply(Opcode opcode, std::span<const Expression> operands);

    const std::vector<Node>& nodes() const { return nodes_; }
    std::size_t input_count() const { return input_count_; }
    /// For each node, whether the results depend on it.
    std::vector<bool> needed_by(const Expressions& results) const;

private:
    struct NodeHash {
        std::size_t operator()(const Node& node) const;
    };

    Expression add(const Node& node);

    std::vector<Node> nodes_;
    std::unordered_map<Node, std::uint32_t, NodeHash> numbers_;
    std::size_t input_count_ = 0;
};

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FILIGREE_OF_ONE_EXPRESSION(name, opcode)              \
    inline Expression name(Expression a) {                    \
        return a.graph->apply(Opcode::opcode, std::array{a}); \
    }
#define FILIGREE_OF_TWO_EXPRESSIONS(name, opcode)                \
    inline Expression name(Expression a, Expression b) {         \
        return a.graph->apply(Opcode::opcode, std::array{a, b}); \
    }                                                            \
    inline Expression name(Expression a, double b) {             \
        return name(a, a.with(b));                               \
    }                                                            \
    inline Expression name(double a, Expression b) {             \
        return name(b.with(a), b);                               \
    }
// NOLINTEND(bugprone-macro-parentheses)

FILIGREE_OF_ONE_EXPRESSION(operator-, negate)
FILIGREE_OF_ONE_EXPRESSION(abs_of, abs)
FILIGREE_OF_ONE_EXPRESSION(sqrt_of, sqrt)
FILIGREE_OF_ONE_EXPRESSION(floor_of, floor)
FILIGREE_OF_ONE_EXPRESSION(sin_of, sin)
FILIGREE_OF_ONE_EXPRESSION(cos_of, cos)
FILIGREE_OF_ONE_EXPRESSION(exp_of, exp)
FILIGREE_OF_ONE_EXPRESSION(log_of, log)
FILIGREE_OF_ONE_EXPRESSION(atan_of, atan)
FILIGREE_OF_TWO_EXPRESSIONS(operator+, add)
FILIGREE_OF_TWO_EXPRESSIONS(operator-, subtract)
FILIGREE_OF_TWO_EXPRESSIONS(operator*, multiply)
FILIGREE_OF_TWO_EXPRESSIONS(operator/, divide)
FILIGREE_OF_TWO_EXPRESSIONS(min_of, min)
FILIGREE_OF_TWO_EXPRESSIONS(max_of, max)
FILIGREE_OF_TWO_EXPRESSIONS(is_less, less)
FILIGREE_OF_TWO_EXPRESSIONS(is_at_most, less_or_equal)
FILIGREE_OF_TWO_EXPRESSIONS(is_equal, equal)

#undef FILIGREE_OF_ONE_EXPRESSION
#undef FILIGREE_OF_TWO_EXPRESSIONS

inline Expression either(Expression condition, Expression yes, Expression no) {
    return condition.graph->apply(Opcode::select, std::array{condition, yes, no});
}

/// The sum of the products of two lists of the same length, which must not be empty.
Expression dot_product(const Expressions& a, const Expressions& b);

/// The derivative of each of `results` by one of the nodes that they are made from. A jump, as of `floor` or a
/// comparison, adds nothing to it.
Expressions derivatives(const Expressions& results, Expression input);

/// The results with each of `parts`, which must be in the graph's order, replaced by its like in `others`.
Expressions substituted(const Expressions& results, const Expressions& parts, const Expressions& others);

}  // namespace filigree
