// The well-known flows and maps that have names.
#pragma once

#include "primitives/dynamics/survey.hpp"

namespace filigree {

struct NamedSystem {
    const char* name;
    SystemKind kind;
    const char* description;
    const char* source;
    std::vector<const char*> equations;
    std::vector<Parameter> parameters;
    State start;  ///< One from which the usual parameters give the usual orbit.
    /// The keys, with their values as text, that its picture has when the system is given in place of a scene.
    std::vector<std::pair<const char*, const char*>> portrait = {};
};

const std::vector<NamedSystem>& system_catalogue();

std::vector<std::string> system_names();

}  // namespace filigree
