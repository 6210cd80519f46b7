#include "primitives/curve/parametric.hpp"

#include <fmt/format.h>
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

class Expansion {
public:
    Expansion(ParametricRules rules, int order, double most, const Obey& obey)
        : rules_(std::move(rules)), values_(order + 2), most_(most), obey_(obey) {
        for (Production& production : rules_.productions) by_symbol_[production.symbol].push_back(&production);
        values_.back() = rules_.constants;
        follow(rules_.axiom, order, rules_.seed);
    }

    double visited = 0;

private:
    static double finite(double value, const char* what) {
        if (std::isfinite(value)) return value;
        throw InputError(fmt::format(
            "{} in the grammar has no finite value; look for a division by 0, or a root of a negative number",
            what));
    }

    void follow(std::vector<Module>& modules, int order, std::uint64_t ancestry) {
        std::vector<double>& own = values_[order];
        for (std::size_t k = 0; k < modules.size() && ++visited <= most_; ++k) {
            Module& module = modules[k];
            own.clear();
            for (Formula& argument : module.arguments)
                own.push_back(finite(argument(values_[order + 1]), "an argument"));
            const std::optional<double> first = own.empty() ? std::nullopt : std::optional(own[0]);
            const auto found = order > 0 ? by_symbol_.find(module.command.symbol) : by_symbol_.end();
            const std::uint64_t place = mix(ancestry, k);
            own.insert(own.end(), rules_.constants.begin(), rules_.constants.end());
            Production* const chosen = found != by_symbol_.end()
                                           ? choose(found->second, module.arguments.size(), own, place)
                                           : nullptr;
            chosen != nullptr ? follow(chosen->body, order - 1, place) : obey_(module.command, first);
        }
    }

    /// One of the rules that fit, by their weights; or null.
    static Production* choose(const std::vector<Production*>& productions, std::size_t arguments,
                              const std::vector<double>& values, std::uint64_t place) {
        Random random(place);
        Production* chosen = nullptr;
        double total = 0;
        for (Production* production : productions) {
            if (production->parameters != arguments ||
                (production->condition && finite((*production->condition)(values), "a condition") == 0))
                continue;
            const double weight = production->weight ? finite((*production->weight)(values), "a weight") : 1;
            if (weight < 0) throw InputError("a rule of the grammar has a negative weight");
            total += weight;
            if (random.uniform() * total < weight) chosen = production;
        }
        return chosen;
    }

    ParametricRules rules_;
    std::map<char32_t, std::vector<Production*>> by_symbol_;
    // For each order that is left, the arguments of the symbol that is being rewritten, and then the constants.
    std::vector<std::vector<double>> values_;
    double most_;
    const Obey& obey_;
};

}  // namespace

double expand(const ParametricRules& rules, int order, double most, const Obey& obey) {
    return Expansion(rules, order, most, obey).visited;
}

}  // namespace filigree
