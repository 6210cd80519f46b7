// The keys of an escape-time solid.
#pragma once

#include "primitives/escape/escape_system.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct EscapeKeys {
    enum class Named { mandelbulb, quaternion, mandelbox };

    std::optional<Named> named;
    std::vector<TypedFormula> equations;
    std::vector<Parameter> parameters;
    std::optional<std::vector<double>> constant;
    std::optional<int> iterations;
    std::optional<double> bailout;

    std::vector<Key> keys();
    void check(ObjectChecks& checks);
    Model load(const LoadOptions& loading) const;

private:
    EscapeSystem system() const;
};

}  // namespace filigree
