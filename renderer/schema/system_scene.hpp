// Makes a scene of a system from the catalogue that is given on its own.
#pragma once

#include "primitives/dynamics/catalogue.hpp"
#include "renderer/keys/value.hpp"
#include "renderer/objects/object.hpp"

namespace filigree {

/// What an input begins with that names a system.
inline constexpr std::string_view system_prefix = "system:";

/// The system that an input names, as `system:rossler` does, and `rossler` where no file or bundled scene has
/// that name. Otherwise it returns null, or throws if the input has the prefix.
const NamedSystem* find_system_input(const std::string& input);

/// The values of a scene that has the system as object 0. Its keys give way to those that the user sets.
Value::Table system_scene(const NamedSystem& system, const SetsKey& sets);

}  // namespace filigree
