// The table of materials. bsdf.hpp states what each offers.
#pragma once

#include <variant>

#include "renderer/materials/diffuse.hpp"
#include "renderer/materials/glass.hpp"
#include "renderer/materials/metal.hpp"
#include "renderer/materials/plastic.hpp"

namespace filigree {

/// An emitter's material. It emits uniformly on every side, and reflects nothing.
struct Emissive {};

using Material = std::variant<Diffuse, Plastic, Metal, Glass, Emissive>;

Material make_material(const MaterialSettings& settings);

}  // namespace filigree
