#include "primitives/bytecode/expression.hpp"

#include <algorithm>
#include <bit>
#include "primitives/base/error.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

constexpr std::size_t max_graph_nodes = 4'000'000;

/// What an operation comes to if one of its operands settles it, as 1 does for a product.
std::optional<Expression> simplified(Opcode opcode, const Expression* operands) {
    const Expression a = operands[0], b = operand_count(opcode) > 1 ? operands[1] : a;
    const std::optional<double> first = a.constant(), second = b.constant();
    switch (opcode) {
        case Opcode::add:
            if (first == 0.0 || second == 0.0) return first == 0.0 ? b : a;
            break;
        case Opcode::subtract:
            if (first == 0.0 || second == 0.0) return second == 0.0 ? a : -b;
            break;
        case Opcode::multiply:
            if (first == 0.0 || second == 1.0) return a;
            if (first == 1.0 || second == 0.0) return b;
            break;
        case Opcode::divide:
            if (first == 0.0 || second == 1.0) return a;
            break;
        case Opcode::select:
            if (first || b.node == operands[2].node) return first == 0.0 ? operands[2] : b;
            break;
        default:
            break;
    }
    return std::nullopt;
}

/// The chain rule for one node. `x` are its operands, and `d` their derivatives.
Expression chain_rule(Opcode opcode, Expression self, const Expressions& x, const Expressions& d) {
    switch (opcode) {
        case Opcode::negate:
            return -d[0];
        case Opcode::abs:
            return either(is_less(x[0], 0), -d[0], d[0]);
        case Opcode::sqrt:
            return either(is_equal(self, 0), self.with(0), d[0] / (2 * self));
        case Opcode::sin:
            return cos_of(x[0]) * d[0];
        case Opcode::cos:
            return -(sin_of(x[0]) * d[0]);
        case Opcode::exp:
            return self * d[0];
        case Opcode::log:
            return d[0] / x[0];
        case Opcode::atan:
            return d[0] / (1 + x[0] * x[0]);
        case Opcode::add:
            return d[0] + d[1];
        case Opcode::subtract:
            return d[0] - d[1];
        case Opcode::multiply:
            return d[0] * x[1] + x[0] * d[1];
        case Opcode::divide:
            return (d[0] - self * d[1]) / x[1];
        case Opcode::min:
        case Opcode::max:
            return either(is_equal(self, x[0]), d[0], d[1]);
        case Opcode::select:
            return either(x[0], d[1], d[2]);
        default:
            return self.with(0);
    }
}

}  // namespace

std::optional<double> Expression::constant() const {
    const ExpressionGraph::Node& own = graph->nodes()[node];
    return own.opcode == Opcode::constant ? std::optional(std::bit_cast<double>(own.bits)) : std::nullopt;
}

Expression Expression::with(double value) const {
    return graph->constant(value);
}

std::size_t ExpressionGraph::NodeHash::operator()(const Node& node) const {
    return mix(node.bits + static_cast<std::uint64_t>(node.opcode) + (std::uint64_t{node.operands[0]} << 32U),
               std::uint64_t{node.operands[1]} << 32U | node.operands[2]);
}

Expression ExpressionGraph::add(const Node& node) {
    const auto [entry, added] = numbers_.try_emplace(node, nodes_.size());
    if (added) nodes_.push_back(node);
    if (nodes_.size() > max_graph_nodes)
        throw InputError("the equations and their derivatives are too long to compile");
    return {this, entry->second};
}

Expression ExpressionGraph::constant(double value) {
    return add({Opcode::constant, {}, std::bit_cast<std::uint64_t>(value)});
}

Expression ExpressionGraph::input() {
    return add({Opcode::input, {}, input_count_++});
}

Expressions ExpressionGraph::inputs(std::size_t count) {
    Expressions all;
    while (all.size() < count) all.push_back(input());
    return all;
}

Expression ExpressionGraph::apply(Opcode opcode, std::span<const Expression> operands) {
    if (std::ranges::all_of(operands, [](Expression each) { return each.constant().has_value(); })) {
        std::array<double, 4> registers{};
        std::ranges::transform(operands, registers.begin(), [](Expression each) { return *each.constant(); });
        run_instructions(std::array{Instruction{opcode, 3, 0, 1, 2, 0}}, registers.data(), 1, 1);
        return constant(registers[3]);
    }
    if (const std::optional<Expression> simpler = simplified(opcode, operands.data())) return *simpler;
    Node node{opcode};
    std::ranges::transform(operands, node.operands.begin(), &Expression::node);
    // A constant goes first, where the compiler looks for it.
    if ((opcode == Opcode::add || opcode == Opcode::multiply) && operands[1].constant())
        std::swap(node.operands[0], node.operands[1]);
    return add(node);
}

std::vector<bool> ExpressionGraph::needed_by(const Expressions& results) const {
    std::vector<bool> needed(nodes_.size());
    for (const Expression result : results) needed[result.node] = true;
    for (std::size_t i = nodes_.size(); i-- > 0;) {
        for (int k = 0; needed[i] && k < operand_count(nodes_[i].opcode); ++k)
            needed[nodes_[i].operands[k]] = true;
    }
    return needed;
}

Expression dot_product(const Expressions& a, const Expressions& b) {
    Expression sum = a[0] * b[0];
    for (std::size_t i = 1; i < a.size(); ++i) sum = a[i] * b[i] + sum;
    return sum;
}

Expressions derivatives(const Expressions& results, Expression input) {
    ExpressionGraph& graph = *input.graph;
    const std::vector<bool> needed = graph.needed_by(results);
    const Expression zero = graph.constant(0);
    Expressions slopes(needed.size(), zero), operands(3, zero), theirs(3, zero);
    slopes[input.node] = graph.constant(1);
    for (std::uint32_t i = input.node + 1; i < needed.size(); ++i) {
        if (!needed[i]) continue;
        const ExpressionGraph::Node node = graph.nodes()[i];
        bool varies = false;
        for (int k = 0; k < operand_count(node.opcode); ++k) {
            operands[k] = {&graph, node.operands[k]};
            theirs[k] = slopes[node.operands[k]];
            varies = varies || theirs[k].node != zero.node;
        }
        if (varies) slopes[i] = chain_rule(node.opcode, {&graph, i}, operands, theirs);
    }
    Expressions all;
    for (const Expression result : results) all.push_back(slopes[result.node]);
    return all;
}

Expressions substituted(const Expressions& results, const Expressions& parts, const Expressions& others) {
    ExpressionGraph& graph = *results.at(0).graph;
    const std::vector<bool> needed = graph.needed_by(results);
    Expressions images, operands;
    for (std::uint32_t i = 0, next = 0; i < needed.size(); ++i) {
        const ExpressionGraph::Node node = graph.nodes()[i];
        if (next < parts.size() && parts[next].node == i) {
            images.push_back(others[next++]);
            continue;
        }
        operands.clear();
        for (int k = 0; needed[i] && k < operand_count(node.opcode); ++k)
            operands.push_back(images[node.operands[k]]);
        images.push_back(operands.empty() ? Expression{&graph, i} : graph.apply(node.opcode, operands));
    }
    Expressions all;
    for (const Expression result : results) all.push_back(images[result.node]);
    return all;
}

}  // namespace filigree
