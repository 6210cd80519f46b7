// Renders for the live view: carries out the board's actions, and shows each picture on it.
#pragma once

#include "renderer/view/view_channel.hpp"

namespace filigree {

/// Returns when the board is closed. While the picture is clear and no action comes, it sleeps.
void render_live(AdjustedScene scene, ViewChannel& channel);

}  // namespace filigree
