// Renders for the live view: carries out the actions from a ViewChannel, and publishes each picture to it.
#pragma once

#include "renderer/view/view_channel.hpp"

namespace filigree {

/// Returns when the channel is closed. Once the render is finished, it sleeps until the next action.
void render_live(AdjustedScene scene, ViewChannel& channel);

}  // namespace filigree
