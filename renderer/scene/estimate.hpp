// The memory that rendering a scene takes, as `info` reports it and `--slurm` asks for it.
#pragma once

#include "renderer/scene/props.hpp"

namespace filigree {

/// The libraries and their buffers, before any scene is loaded.
inline constexpr double program_bytes = 160e6;

/// Of a still, from its props.
double memory_to_render(const Description& scene, const std::vector<Prop>& props);

/// The same, for work that will run on another machine. It throws what rendering would for a faulty model or
/// sky, but generates nothing, and does not refuse a scene for being too large for this machine.
double memory_to_render_elsewhere(const Description& scene, const Warn& warn);

}  // namespace filigree
