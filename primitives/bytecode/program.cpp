#include "primitives/bytecode/program.hpp"

#include <algorithm>
#include <bit>
#include <memory>

namespace filigree {
namespace {

/// The instructions of the nodes that the results need, in order. Their operands and results are still numbers
/// of nodes.
std::vector<Instruction> select_instructions(const ExpressionGraph& graph, const Expressions& results) {
    const std::vector<ExpressionGraph::Node>& nodes = graph.nodes();
    const std::vector<bool> needed = graph.needed_by(results);
    std::vector<int> uses(nodes.size());
    for (const Expression result : results) ++uses[result.node];
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        for (int k = 0; needed[i] && k < operand_count(nodes[i].opcode); ++k) ++uses[nodes[i].operands[k]];
    }
    const auto is_constant = [&](std::uint32_t i) { return nodes[i].opcode == Opcode::constant; };
    const auto value_of = [&](std::uint32_t i) { return std::bit_cast<double>(nodes[i].bits); };
    // A product that only one sum uses becomes part of that sum's instruction.
    const auto is_lone_product = [&](std::uint32_t i) {
        return nodes[i].opcode == Opcode::multiply && uses[i] == 1;
    };
    std::vector<Instruction> code;
    std::vector<bool> merged(nodes.size());
    for (auto i = static_cast<std::uint32_t>(nodes.size()); i-- > 0;) {
        const Opcode opcode = nodes[i].opcode;
        auto [a, b, c] = nodes[i].operands;
        if (!needed[i] || merged[i] || operand_count(opcode) == 0) continue;
        if (opcode == Opcode::add && (is_lone_product(a) || is_lone_product(b))) {
            if (!is_lone_product(a)) std::swap(a, b);
            merged[a] = true;
            const std::uint32_t left = nodes[a].operands[0], right = nodes[a].operands[1];
            code.push_back(is_constant(left) ? Instruction{Opcode::scale_add, i, right, b, 0, value_of(left)}
                                             : Instruction{Opcode::multiply_add, i, left, right, b, 0});
        } else if ((opcode == Opcode::add || opcode == Opcode::multiply) && is_constant(a)) {
            code.push_back({opcode == Opcode::add ? Opcode::shift : Opcode::scale, i, b, 0, 0, value_of(a)});
        } else {
            code.push_back({opcode, i, a, b, c, 0});
        }
    }
    std::ranges::reverse(code);
    return code;
}

std::array<std::uint32_t*, 3> operands_of(Instruction& instruction) {
    return {&instruction.a, &instruction.b, &instruction.c};
}

void mark_sums(std::vector<Instruction>& code) {
    for (std::size_t head = 0; head < code.size(); head += 1 + code[head].more_terms) {
        if (code[head].opcode != Opcode::scale && code[head].opcode != Opcode::scale_add) continue;
        const std::uint32_t sum = code[head].result;
        for (const Instruction& next : std::span(code).subspan(head + 1)) {
            if (next.opcode != Opcode::scale_add || next.result != sum || next.b != sum || next.a == sum) break;
            ++code[head].more_terms;
        }
    }
}

}  // namespace

Program::Program(const Expressions& results)
    : inputs(results.at(0).graph->input_count()), outputs(results.size()), registers(inputs + outputs) {
    const std::vector<ExpressionGraph::Node>& nodes = results[0].graph->nodes();
    code = select_instructions(*results[0].graph, results);
    constexpr std::uint32_t none = ~0U;
    std::vector<std::uint32_t> homes(nodes.size(), none);
    const auto home_of = [&](std::uint32_t node) {
        if (nodes[node].opcode == Opcode::input) return static_cast<std::uint32_t>(nodes[node].bits);
        if (homes[node] == none) {
            homes[node] = static_cast<std::uint32_t>(registers++);
            constants.emplace_back(homes[node], std::bit_cast<double>(nodes[node].bits));
        }
        return homes[node];
    };
    // A result is computed in its own register, unless it is an input, a constant or an earlier result.
    std::vector<Instruction> copies;
    for (std::size_t k = 0; k < outputs; ++k) {
        const std::uint32_t node = results[k].node;
        const auto own = static_cast<std::uint32_t>(inputs + k);
        if (operand_count(nodes[node].opcode) > 0 && homes[node] == none) {
            homes[node] = own;
        } else {
            copies.push_back({Opcode::copy, own, home_of(node), 0, 0, 0});
        }
    }
    // For each working value, the last instruction that reads it. Its register is free from then on.
    std::vector<std::uint32_t> last_reader(nodes.size(), none), spare;
    for (std::uint32_t i = 0; i < code.size(); ++i) {
        for (int k = 0; k < operand_count(code[i].opcode); ++k) {
            const std::uint32_t node = *operands_of(code[i])[k];
            if (operand_count(nodes[node].opcode) > 0 && homes[node] == none) last_reader[node] = i;
        }
    }
    for (std::uint32_t i = 0; i < code.size(); ++i) {
        for (int k = 0; k < operand_count(code[i].opcode); ++k) {
            std::uint32_t& operand = *operands_of(code[i])[k];
            if (last_reader[operand] == i) {
                spare.push_back(homes[operand]);
                last_reader[operand] = none;
            }
            operand = home_of(operand);
        }
        std::uint32_t& home = homes[code[i].result];
        if (home == none) {
            if (spare.empty()) spare.push_back(static_cast<std::uint32_t>(registers++));
            home = spare.back();
            spare.pop_back();
        }
        code[i].result = home;
    }
    mark_sums(code);
    code.insert(code.end(), copies.begin(), copies.end());
}

Machine::Machine(const Program& program, std::size_t lanes)
    : program_(program),
      stride_(lanes == 1 ? 1 : (lanes + lane_group - 1) / lane_group * lane_group),
      only_copies_(lanes == 1 &&
                   std::ranges::all_of(program.code,
                                       [](const Instruction& each) { return each.opcode == Opcode::copy; })),
      storage_(program.registers * stride_ + lane_group) {
    void* start = storage_.data();
    std::size_t room = storage_.size() * sizeof(double);
    constexpr std::size_t cache_line = 64;
    registers_ = static_cast<double*>(std::align(cache_line, sizeof(double), start, room));
    for (const auto& [number, value] : program.constants) std::fill_n(input(number), stride_, value);
}

void Machine::feed_back(std::size_t count) {
    std::copy_n(output(0), count * stride_, input(0));
}

}  // namespace filigree
